//! What an input costs under each of several codes.

use super::codewords::Codewords;
use super::symbol::Symbol;
use crate::huffman::tree;

/// The bits that the whole input takes, before any [division](super::Weights::divided_by).
///
/// Only codewords are counted, not the table that describes them. Every code spends at least one
/// bit on a symbol.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Costs {
    /// At 8 bits a symbol. `None` if more than 256 symbols occur.
    /// For [characters](super::Weights::of_characters), always at 8 bits for each of their bytes.
    pub bytes: Option<u128>,
    /// With the shortest codewords that are all of one length.
    pub fixed: u128,
    /// With the code made by sorting the symbols and splitting them most evenly, again and again.
    pub shannon_fano: u128,
    /// With a Huffman code, which no prefix code beats.
    pub huffman: u128,
    /// With the code being explained.
    pub explained: u128,
    /// The entropy: the bound for any coding of independent symbols.
    pub entropy: f64,
}

impl Costs {
    pub(super) fn of(symbols: &[Symbol], are_characters: bool) -> Self {
        let mut weights: Vec<u64> = symbols.iter().map(Symbol::weight).collect();
        weights.retain(|&weight| weight > 0);
        weights.sort_unstable_by(|a, b| b.cmp(a));
        let total: u64 = weights.iter().sum();
        let at_length = |length: u32| u128::from(total) * u128::from(length);
        // Each merge adds one bit to every symbol beneath it.
        let huffman: u128 = tree::merges(&weights).iter().map(|m| u128::from(m.weight)).sum();
        let fano = Codewords::ShannonFano.assign(&weights).into_iter().zip(&weights);
        let spent = |symbol: &Symbol| u128::from(symbol.weight) * symbol.codeword.len() as u128;
        let spelled = |symbol: &Symbol| u128::from(symbol.weight) * 8 * symbol.label.len() as u128;
        let information = |weight: u64| weight as f64 * (total as f64 / weight as f64).log2();
        Self {
            bytes: if are_characters {
                Some(symbols.iter().map(spelled).sum())
            } else {
                (weights.len() <= 256).then_some(at_length(8))
            },
            fixed: at_length(weights.len().next_power_of_two().ilog2().max(1)),
            shannon_fano: fano.map(|(bits, &weight)| u128::from(weight) * bits.len() as u128).sum(),
            huffman: huffman.max(at_length(1)),
            explained: symbols.iter().map(spent).sum(),
            entropy: weights.iter().fold(0.0, |sum, &weight| sum + information(weight)),
        }
    }
}
