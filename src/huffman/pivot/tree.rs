//! The tree that the pivot layout walks, which the code lengths alone fix.

use crate::huffman::{Lengths, MAX_LENGTH};
use crate::kernel::MAX_INDEX_BITS;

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
    /// By byte.
    pub(super) ranks: [u8; 256],
    /// By rank, with room to take the largest group's worth from any rank on.
    symbols: [u8; 256 + MAX_GROUP],
    ranked: usize,
}

const MAX_GROUP: usize = 1 << MAX_INDEX_BITS;

/// Bytes of one code length, a power of two of them, that share a subtree at `depth`.
struct Group<'a> {
    depth: u8,
    members: &'a [u8],
}

impl Tree {
    pub fn new(lengths: &Lengths) -> Tree {
        let mut by_length = [[0; 256]; MAX_LENGTH as usize + 1];
        let mut counts = [0; MAX_LENGTH as usize + 1];
        for (byte, &length) in lengths.iter().enumerate().filter(|&(_, &length)| length > 0) {
            let length = usize::from(length);
            by_length[length][counts[length]] = byte as u8;
            counts[length] += 1;
        }
        let mut groups = Vec::with_capacity(64);
        for (length, (bytes, count)) in by_length.iter().zip(counts).enumerate() {
            let mut rest = &bytes[..count];
            while let Some(width) = rest.len().min(MAX_GROUP).checked_ilog2() {
                let members;
                (members, rest) = rest.split_at(1 << width);
                groups.push(Group { depth: length as u8 - width as u8, members });
            }
        }
        // The sort is stable, so at each depth a lone leaf comes first, and that is a left child.
        groups.sort_by_key(|group| group.depth);
        let nodes = Vec::with_capacity(2 * groups.len());
        let mut tree = Tree { nodes, ranks: [0; 256], symbols: [0; 256 + MAX_GROUP], ranked: 0 };
        tree.grow(0, &mut &groups[..]);
        tree
    }

    /// Adds the subtree at `depth` that starts with the next of `groups`.
    fn grow(&mut self, depth: u8, groups: &mut &[Group]) {
        let (place, members) = (self.nodes.len(), groups[0].members);
        self.nodes
            .push(Node::Group { first: self.ranked as u8, width: members.len().ilog2() as u8 });
        if groups[0].depth == depth {
            for &byte in members {
                self.ranks[usize::from(byte)] = self.ranked as u8;
                self.symbols[self.ranked] = byte;
                self.ranked += 1;
            }
            *groups = &groups[1..];
        } else {
            self.grow(depth + 1, groups);
            let (threshold, right) = (self.ranked as u8, self.nodes.len() as u8);
            self.nodes[place] = Node::Fork { threshold, right };
            self.grow(depth + 1, groups);
        }
    }

    /// The bytes of the ranks from `first` on.
    pub(super) fn symbols_from(&self, first: u8) -> &[u8; MAX_GROUP] {
        self.symbols[usize::from(first)..].first_chunk().expect("there is room after every rank")
    }
}
