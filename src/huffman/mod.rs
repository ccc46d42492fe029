//! The Huffman coder: counts, tree, code, and the bits of a segment.

pub(crate) mod canonical;
pub(crate) mod tree;
