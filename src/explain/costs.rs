//! What an input costs under each of several codes.

use super::codewords::Codewords;
use super::explanation::Explanation;
use super::symbol::Symbol;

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

impl Explanation {
    /// What the input costs under this code and others.
    pub fn costs(&self) -> Costs {
        let (mut weights, total) = (self.occurring_weights(), self.total_weight());
        weights.sort_unstable_by(|a, b| b.cmp(a));
        let with = |length: &dyn Fn(&Symbol) -> usize| {
            self.occurring().map(|it| u128::from(it.weight) * length(it) as u128).sum()
        };
        let built = |kind: Codewords| {
            let pairs = kind.assign(&weights).into_iter().zip(&weights);
            pairs.map(|(bits, &weight)| u128::from(weight) * bits.len() as u128).sum()
        };
        let information = |weight: u64| weight as f64 * (total as f64 / weight as f64).log2();
        Costs {
            bytes: match self.are_characters {
                true => Some(with(&|symbol| 8 * symbol.label.len())),
                false => (weights.len() <= 256).then(|| with(&|_| 8)),
            },
            fixed: with(&|_| weights.len().next_power_of_two().ilog2().max(1) as usize),
            shannon_fano: built(Codewords::ShannonFano),
            huffman: built(Codewords::Tree),
            explained: with(&|symbol| symbol.codeword.len()),
            entropy: weights.iter().fold(0.0, |sum, &weight| sum + information(weight)),
        }
    }
}
