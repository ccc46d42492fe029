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

/// A node's weight above its number, so that one comparison orders the heap and breaks ties.
type Key = Reverse<u128>;

fn key(weight: u64, node: usize) -> Key {
    Reverse(u128::from(weight) << 64 | node as u128)
}

fn weight_and_node(Reverse(key): Key) -> (u64, usize) {
    ((key >> 64) as u64, key as usize)
}

/// The merges that build the tree, in order. The weights must sum to at most `u64::MAX`.
///
/// Of equal weights the lower-numbered node goes first. That puts symbols before merged nodes,
/// which gives the shallowest of the optimal trees.
pub(crate) fn merges(weights: &[u64]) -> Vec<Merge> {
    let leaves = weights.iter().enumerate();
    let mut heap: BinaryHeap<Key> = leaves.map(|(node, &weight)| key(weight, node)).collect();
    let mut merges = Vec::with_capacity(weights.len());
    while let Some(first) = heap.pop()
        && let Some(mut second) = heap.peek_mut()
    {
        let (lighter_weight, lighter) = weight_and_node(first);
        let (heavier_weight, heavier) = weight_and_node(*second);
        let weight = lighter_weight + heavier_weight;
        *second = key(weight, weights.len() + merges.len());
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
