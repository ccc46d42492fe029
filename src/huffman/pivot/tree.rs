//! The tree that the pivot layout walks, which the code lengths alone fix.

use crate::huffman::Lengths;
use crate::huffman::used::{ByLength, LENGTHS};
use crate::kernel::MAX_INDEX_BITS;
use std::num::NonZero;

/// A byte's rank is its place among the leaves, from the left.
#[derive(Clone, Copy, Debug)]
pub(super) enum Node {
    /// Ranks from `threshold` up go to node `right`, and the others to the node after this one.
    Fork { threshold: u8, right: u8 },
    /// A complete subtree over `1 << width` ranks. It stores an index for each symbol, which is
    /// much faster than `width` levels of forks. One of width 0 is never a right child.
    Group { first: u8, width: u8 },
}

#[derive(Debug)]
pub(in crate::huffman) struct Tree {
    /// Each node before its left subtree, and that before its right one.
    pub(super) nodes: Vec<Node>,
    /// By rank, with room to take the largest group's worth from any rank on.
    symbols: [u8; 256 + MAX_GROUP],
    ranked: usize,
}

const MAX_GROUP: usize = 1 << MAX_INDEX_BITS;

/// The bytes that have no rank yet. A group is a power of two of them that have one code length.
struct Waiting<'a> {
    by_length: [&'a [u8]; LENGTHS],
    /// By depth: a 1 for each length whose next group belongs there.
    lengths_at: [u16; LENGTHS],
}

impl<'a> Waiting<'a> {
    fn offer(&mut self, length: usize) {
        if let Some(width) = self.by_length[length].len().min(MAX_GROUP).checked_ilog2() {
            self.lengths_at[length - width as usize] |= 1 << length;
        }
    }

    /// The shortest length goes first. So does a lone leaf, then, which makes it a left child.
    fn take(&mut self, depth: usize) -> Option<&'a [u8]> {
        let length = NonZero::new(self.lengths_at[depth])?.trailing_zeros() as usize;
        self.lengths_at[depth] ^= 1 << length;
        let group = self.by_length[length].split_off(..1 << (length - depth));
        self.offer(length);
        group
    }
}

impl Tree {
    pub fn new(lengths: &Lengths) -> Tree {
        let mut tree =
            Tree { nodes: Vec::with_capacity(128), symbols: [0; 256 + MAX_GROUP], ranked: 0 };
        ByLength::with(lengths, |sorted| {
            let by_length = std::array::from_fn(|length| sorted.row(length));
            let mut waiting = Waiting { by_length, lengths_at: [0; LENGTHS] };
            (1..LENGTHS).for_each(|length| waiting.offer(length));
            tree.grow(0, &mut waiting);
        });
        tree
    }

    /// Adds the next subtree at `depth`.
    fn grow(&mut self, depth: usize, waiting: &mut Waiting) {
        let (place, first) = (self.nodes.len(), self.ranked as u8);
        if let Some(group) = waiting.take(depth) {
            self.nodes.push(Node::Group { first, width: group.len().ilog2() as u8 });
            self.symbols[self.ranked..][..group.len()].copy_from_slice(group);
            self.ranked += group.len();
        } else {
            self.nodes.push(Node::Fork { threshold: 0, right: 0 });
            self.grow(depth + 1, waiting);
            self.nodes[place] =
                Node::Fork { threshold: self.ranked as u8, right: self.nodes.len() as u8 };
            self.grow(depth + 1, waiting);
        }
    }

    /// The rank of each byte.
    pub(super) fn ranks(&self) -> [u8; 256] {
        let mut ranks = [0; 256];
        for (rank, &byte) in self.symbols[..self.ranked].iter().enumerate() {
            ranks[usize::from(byte)] = rank as u8;
        }
        ranks
    }

    /// The bytes of the ranks from `first` on.
    pub(super) fn symbols_from(&self, first: u8) -> &[u8; MAX_GROUP] {
        self.symbols[usize::from(first)..].first_chunk().expect("there is room after every rank")
    }
}
