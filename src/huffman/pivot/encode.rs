//! Writing the pivot layout: partitioning ranks down the tree.

use super::tree::{Node, Tree};
use super::{CHUNK, padded};
use crate::huffman::MAX_LENGTH;
use crate::kernel::{Kernel, packed_room};
use crate::wire::{Sink, aligned};

/// Adds `symbols`, which must all be in the tree, to `out`.
pub(in crate::huffman) fn encode(
    kernel: Kernel,
    tree: &Tree,
    symbols: &[u8],
    scratch: &mut Vec<u8>,
    out: &mut Sink,
) {
    // Each level may set a whole chunk aside, but few touch much of their share.
    let scratch = aligned(scratch, (usize::from(MAX_LENGTH) + 1) * CHUNK);
    let (mut walk, table) = (Walk { kernel, tree, out }, tree.ranks());
    for chunk in symbols.chunks(CHUNK) {
        let (ranks, spare) = scratch.split_at_mut(padded(chunk.len()));
        kernel.map(&table, chunk, ranks);
        walk.write(0, ranks, chunk.len(), spare);
    }
}

struct Walk<'a> {
    kernel: Kernel,
    tree: &'a Tree,
    out: &'a mut Sink,
}

impl Walk<'_> {
    /// Writes the subtree at `node` for the first `count` of `ranks`.
    fn write(&mut self, node: usize, ranks: &mut [u8], count: usize, spare: &mut [u8]) {
        let ranks = &mut ranks[..padded(count)];
        match self.tree.nodes[node] {
            _ if count == 0 => {}
            Node::Group { width: 0, .. } => {}
            Node::Group { first, width } => {
                // The padding, here and below, is the rank that gives 0 bits.
                ranks[count..].fill(first);
                let width = usize::from(width);
                let room = self.out.room(packed_room(ranks.len(), width));
                self.kernel.pack(ranks, first, width, room);
                self.out.advance((count * width).div_ceil(8));
            }
            Node::Fork { threshold, right } => {
                ranks[count..].fill(0);
                let keep_left = !matches!(self.tree.nodes[node + 1], Node::Group { width: 0, .. });
                let bits = self.out.room(ranks.len() / 8);
                let rights = self.kernel.partition(ranks, threshold, keep_left, spare, bits);
                self.out.advance(count.div_ceil(8));
                let (right_ranks, spare) = spare.split_at_mut(padded(rights));
                self.write(node + 1, ranks, count - rights, spare);
                self.write(right.into(), right_ranks, rights, spare);
            }
        }
    }
}
