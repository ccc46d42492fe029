//! The ways to give codewords to weights.

use bitvec::prelude::BitVec;

use super::shannon_fano::ShannonFano;
use crate::huffman::{canonical, tree};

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
            Self::ShannonFano => ShannonFano::of(weights).codewords(),
        }
    }
}

pub(super) fn canonical_codewords(lengths: &[u8]) -> Vec<BitVec> {
    let mut codewords = vec![BitVec::new(); lengths.len()];
    canonical::assign(
        lengths.iter().copied().enumerate().filter(|&(_, length)| length > 0),
        |symbol, value| {
            codewords[symbol] =
                (0..lengths[symbol]).rev().map(|bit| value >> bit & 1 == 1).collect();
        },
    );
    codewords
}

fn paths_through_merges(weights: &[u64]) -> Vec<BitVec> {
    let merges = tree::merges(weights);
    let mut paths = vec![BitVec::new(); weights.len() + merges.len()];
    for (step, merge) in merges.iter().enumerate().rev() {
        for (child, bit) in [(merge.lighter, false), (merge.heavier, true)] {
            paths[child] = paths[weights.len() + step].clone();
            paths[child].push(bit);
        }
    }
    paths.truncate(weights.len());
    paths
}
