//! The ways to give codewords to weights.

use std::cmp::Reverse;

use bitvec::prelude::BitVec;

use crate::huffman::canonical::first_codewords;
use crate::huffman::tree;

/// Which code an [`Explanation`](super::Explanation) makes for its weights.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Codewords {
    /// Huffman's lengths, with shorter codewords first and those of one length in order of label.
    /// Compression uses these.
    #[default]
    Canonical,
    /// Huffman's code as read off the merges, the lighter child getting 0.
    Tree,
    /// The Shannon-Fano code, the side with the heavier symbols getting 0.
    ShannonFano,
}

impl Codewords {
    /// A codeword for each weight. A lone symbol gets `0`.
    pub(super) fn assign(self, weights: &[u64]) -> Vec<BitVec> {
        match self {
            _ if weights.len() < 2 => vec![BitVec::repeat(false, 1); weights.len()],
            Self::Canonical => canonical_codewords(&tree::depths(&tree::merges(weights))),
            Self::Tree => paths_through_merges(weights),
            Self::ShannonFano => paths_through_splits(weights),
        }
    }
}

pub(super) fn canonical_codewords(lengths: &[u8]) -> Vec<BitVec> {
    let count = |length: u8| lengths.iter().filter(|&&it| it == length).count();
    let longest = lengths.iter().copied().fold(0, u8::max);
    let mut next = Vec::from_iter([0].into_iter().chain(first_codewords((1..=longest).map(count))));
    let codeword = |&length: &u8| {
        let value = next[usize::from(length)];
        next[usize::from(length)] += 1;
        (0..length).rev().map(|bit| value >> bit & 1 == 1).collect()
    };
    lengths.iter().map(codeword).collect()
}

fn paths_through_merges(weights: &[u64]) -> Vec<BitVec> {
    let merges = tree::merges(weights);
    let mut paths = vec![BitVec::new(); weights.len() + merges.len()];
    for merge in merges.iter().rev() {
        let parent = paths.pop().unwrap_or_default();
        (paths[merge.lighter], paths[merge.heavier]) = (parent.clone(), parent);
        paths[merge.lighter].push(false);
        paths[merge.heavier].push(true);
    }
    paths
}

fn paths_through_splits(weights: &[u64]) -> Vec<BitVec> {
    let mut paths = vec![BitVec::new(); weights.len()];
    for [zeros, ones] in splits(weights) {
        zeros.into_iter().for_each(|symbol| paths[symbol].push(false));
        ones.into_iter().for_each(|symbol| paths[symbol].push(true));
    }
    paths
}

/// The Shannon-Fano method: sort the symbols, and split them most evenly, again and again. Of two
/// equally even splits, the first is taken. Each has the symbols that get a 0 and those that get a 1.
pub(super) fn splits(weights: &[u64]) -> Vec<[Vec<usize>; 2]> {
    let mut order: Vec<usize> = (0..weights.len()).collect();
    order.sort_by_key(|&symbol| Reverse(weights[symbol]));
    let (mut splits, mut pending) = (Vec::new(), vec![&order[..]]);
    while let Some(group) = pending.pop() {
        let (total, mut before): (u64, u64) = (group.iter().map(|&it| weights[it]).sum(), 0);
        let most_even = (1..group.len()).min_by_key(|&middle| {
            before += weights[group[middle - 1]];
            before.abs_diff(total - before)
        });
        if let Some((zeros, ones)) = most_even.map(|middle| group.split_at(middle)) {
            splits.push([zeros.to_vec(), ones.to_vec()]);
            pending.extend([ones, zeros]);
        }
    }
    splits
}
