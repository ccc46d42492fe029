//! Huffman's algorithm: keep the nodes in a heap, and merge the two lightest until one is left.

use std::hint::select_unpredictable;

/// One step of the algorithm.
///
/// With `n` symbols, nodes `0..n` are the symbols and merge `i` makes node `n + i`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Merge {
    pub lighter: usize,
    pub heavier: usize,
    pub weight: u64,
}

/// A node in one word, with its weight above its number, so that one comparison orders two nodes.
///
/// Of equal weights the lower-numbered node goes first. That puts symbols before merged nodes,
/// which gives the shallowest of the optimal trees.
pub(super) trait Node: Copy + Ord {
    /// Heavier than any node. It fills the heap's free places.
    const NONE: Self;
    fn new(weight: u64, number: usize) -> Self;
    fn weight(self) -> u64;
    fn number(self) -> usize;
}

macro_rules! node {
    ($word:ty, $number_bits:literal) => {
        impl Node for $word {
            const NONE: $word = <$word>::MAX;
            fn new(weight: u64, number: usize) -> $word {
                <$word>::from(weight) << $number_bits | number as $word
            }
            fn weight(self) -> u64 {
                (self >> $number_bits) as u64
            }
            fn number(self) -> usize {
                (self & ((1 << $number_bits) - 1)) as usize
            }
        }
    };
}

// For up to 256 symbols whose weights sum to under 2^55, and for any.
node!(u64, 9);
node!(u128, 64);

/// Fills in the merges that build the tree for `weights`, which are one more than the merges.
///
/// `heap` is all [`Node::NONE`], with room for four times the weights. Its root is at 1, and the children
/// of place `i` are at `2i` and `2i + 1`.
#[inline(always)]
pub(super) fn build<N: Node>(weights: &[u64], heap: &mut [N], merges: &mut [Merge]) {
    let mut size = weights.len();
    for place in (1..=size).rev() {
        sift_down(heap, size, place, N::new(weights[place - 1], place - 1));
    }
    for (merge, number) in merges.iter_mut().zip(weights.len()..) {
        // The lightest node is popped. The next stays at the root until their parent replaces it.
        let (lighter, last) = (heap[1], std::mem::replace(&mut heap[size], N::NONE));
        size -= 1;
        sift_down(heap, size, 1, last);
        let heavier = heap[1];
        let weight = lighter.weight() + heavier.weight();
        sift_down(heap, size, 1, N::new(weight, number));
        *merge = Merge { lighter: lighter.number(), heavier: heavier.number(), weight };
    }
}

/// Puts `node` at `place` and restores the heap's order below it.
///
/// It always goes to the bottom, leaving the lighter of two nodes at each level and carrying the
/// other on. Stopping early would take a branch that no CPU can predict. The grandchildren are read
/// before the child is chosen, so that no level waits for memory.
#[inline(always)]
fn sift_down<N: Node>(heap: &mut [N], size: usize, mut place: usize, mut node: N) {
    let [mut left, mut right] = heap.as_chunks().0[place];
    for _ in place.ilog2()..size.ilog2() {
        let [a, b, c, d] = heap.as_chunks().0[place];
        let (child, goes_right) = (left.min(right), right < left);
        (heap[place], node) = (node.min(child), node.max(child));
        place = 2 * place + usize::from(goes_right);
        (left, right) =
            (select_unpredictable(goes_right, c, a), select_unpredictable(goes_right, d, b));
    }
    heap[place] = node;
}

/// The merges for any number of weights, which must sum to at most `u64::MAX`.
pub(crate) fn merges(weights: &[u64]) -> Vec<Merge> {
    let mut merges = vec![Merge::default(); weights.len().saturating_sub(1)];
    build(weights, &mut vec![u128::NONE; 4 * weights.len()], &mut merges);
    merges
}

/// Fills in the depth of every node in the tree that `merges` built. The root's must be 0.
pub(super) fn fill_depths(merges: &[Merge], depths: &mut [u8]) {
    for (step, merge) in merges.iter().enumerate().rev() {
        let below = depths[merges.len() + 1 + step] + 1;
        (depths[merge.lighter], depths[merge.heavier]) = (below, below);
    }
}

/// The depth of each symbol. A lone symbol has depth 0.
pub(crate) fn depths(merges: &[Merge]) -> Vec<u8> {
    let mut depths = vec![0; 2 * merges.len() + 1];
    fill_depths(merges, &mut depths);
    depths.truncate(merges.len() + 1);
    depths
}
