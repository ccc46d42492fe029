//! The Huffman coder: counts, tree, code, and the bits of a segment.

pub(crate) mod bits;
pub(crate) mod canonical;
mod code;
pub(crate) mod counts;
mod english;
pub(crate) mod entropy;
mod lengths;
mod limit;
mod pivot;
pub(crate) mod segment;
mod serial;
pub(crate) mod table;
#[cfg(test)]
mod tests;
pub(crate) mod tree;
mod used;

/// The longest codeword in an archive or a table, in bits.
pub(crate) const MAX_LENGTH: u8 = 15;

/// The length of each byte's codeword, or 0 if it has none.
type Lengths = [u8; 256];
