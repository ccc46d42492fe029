//! Huffman's algorithm: merge the two lightest nodes until one is left.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// One step of the algorithm.
///
/// With `n` symbols, nodes `0..n` are the symbols and merge `i` makes node `n + i`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Merge {
    pub lighter: usize,
    pub heavier: usize,
    pub weight: u64,
}

/// The merges that build the tree, in order. The weights must sum to at most `u64::MAX`.
///
/// Of equal weights the lower-numbered node goes first. That puts symbols before merged nodes,
/// which gives the shallowest of the optimal trees.
pub(crate) fn merges(weights: &[u64]) -> Vec<Merge> {
    let mut heap: BinaryHeap<_> = weights.iter().copied().zip(0..).map(Reverse).collect();
    let mut merges = Vec::with_capacity(weights.len());
    while let (Some(Reverse(first)), Some(Reverse(second))) = (heap.pop(), heap.pop()) {
        let weight = first.0 + second.0;
        heap.push(Reverse((weight, weights.len() + merges.len())));
        merges.push(Merge { lighter: first.1, heavier: second.1, weight });
    }
    merges
}

/// The depth of each symbol in the tree that `merges` built. A lone symbol has depth 0.
pub(crate) fn depths(merges: &[Merge]) -> Vec<u8> {
    let symbols = merges.len() + 1;
    let mut depths = vec![0; symbols + merges.len()];
    for (step, merge) in merges.iter().enumerate().rev() {
        let below = depths[symbols + step] + 1;
        depths[merge.lighter] = below;
        depths[merge.heavier] = below;
    }
    depths.truncate(symbols);
    depths
}

/// The same [`depths`] for 2 to 256 weights that come lightest first, several times as fast.
///
/// Merged nodes come out in order too, so two queues do for the heap (van Leeuwen, 1976).
pub(super) fn depths_in_order(weights: &[u64], depths: &mut [u8]) {
    // Each queue ends in nodes too heavy to be taken, and light enough to be added.
    let (mut symbols, mut merged) = ([u64::MAX / 2; 256 + 2], [u64::MAX / 2; 256 + 2]);
    symbols[..weights.len()].copy_from_slice(weights);
    // How many merged nodes have been taken before each merge.
    let mut taken = [0u8; 256];
    let (root, mut next) = (weights.len() - 2, 0);
    for merge in 0..=root {
        let (a, b) = (symbols[2 * merge - next], symbols[2 * merge - next + 1]);
        let (c, d) = (merged[next], merged[next + 1]);
        merged[merge] = (a + b).min(a + c).min(c + d);
        next += usize::from(c < b) + usize::from(d < a);
        taken[merge + 1] = next as u8;
    }
    // The merges of one depth are neighbours, and so are the symbols that they take.
    let (mut level, mut depth) = (root..root + 1, 1);
    while !level.is_empty() {
        let below = usize::from(taken[level.start])..usize::from(taken[level.end]);
        depths[2 * level.start - below.start..2 * level.end - below.end].fill(depth);
        (level, depth) = (below, depth + 1);
    }
}
