//! The pivot layout: the bits of the codewords grouped by tree node, so that vectors can code
//! many symbols at once. The idea is from M. Żukowski, "PivCo-Huffman", arXiv:2606.05765.
//!
//! A fork stores one bit for each symbol that passes through it. Encoding partitions the symbols
//! by those bits, and decoding merges them again.

mod decode;
mod encode;
mod tree;

pub(super) use decode::decode;
pub(super) use encode::encode;
pub(super) use tree::Tree;

use crate::kernel::STEP;

/// Symbols go through the tree this many at a time, so that they stay in the cache.
const CHUNK: usize = 32 << 10;

/// `count` symbols, rounded up to the kernels' step.
fn padded(count: usize) -> usize {
    count.next_multiple_of(STEP)
}
