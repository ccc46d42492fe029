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
    // A key is a node's weight above its number, so one comparison orders the heap and breaks
    // ties. For the counts of a block it fits a machine word, which is twice as fast.
    if weights.len() <= 1 << 15 && weights.iter().sum::<u64>() < 1 << 48 {
        merge_by(
            weights,
            |weight, node| weight << 16 | node as u64,
            |key| (key >> 16, key as u16 as usize),
        )
    } else {
        merge_by(weights, |weight, node| (weight, node), |key| key)
    }
}

fn merge_by<Key: Copy + Ord>(
    weights: &[u64],
    key: impl Fn(u64, usize) -> Key,
    weight_and_node: impl Fn(Key) -> (u64, usize),
) -> Vec<Merge> {
    let leaves = weights.iter().enumerate().map(|(node, &weight)| Reverse(key(weight, node)));
    let mut heap: BinaryHeap<Reverse<Key>> = leaves.collect();
    let mut merges = Vec::with_capacity(weights.len());
    while let (Some(Reverse(first)), Some(Reverse(second))) = (heap.pop(), heap.pop()) {
        let (lighter_weight, lighter) = weight_and_node(first);
        let (heavier_weight, heavier) = weight_and_node(second);
        let weight = lighter_weight + heavier_weight;
        heap.push(Reverse(key(weight, weights.len() + merges.len())));
        merges.push(Merge { lighter, heavier, weight });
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
