//! A code set beside the weights of its symbols.

use std::cmp::Reverse;

use bitvec::prelude::BitVec;

use super::codewords::{Codewords, canonical_codewords};
use super::costs::Costs;
use super::error::{Error, Problem};
use super::names::meaning;
use super::shannon_fano::{ShannonFano, Split};
use super::symbol::{Symbol, digits, visible};
use super::weights::{Denominator, Weights, index_by_label};
use crate::huffman::table::Table;
use crate::huffman::tree::{self, Merge};

/// Bounds the depth of the recursion that draws a person's own code.
const LONGEST_CODEWORD: usize = 255;

/// Where the code being explained comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    Built(Codewords),
    Person,
    Table,
}

/// A code set beside the weights of its symbols, to be measured, drawn and tried out.
#[derive(Clone, Debug)]
pub struct Explanation {
    /// Every symbol that has a weight or a codeword, in order of label.
    pub(super) alphabet: Vec<Symbol>,
    pub(super) denominator: Denominator,
    pub(super) are_characters: bool,
    pub(super) origin: Origin,
}

impl Explanation {
    /// Explains the chosen code for `weights`, with no limit on its depth.
    ///
    /// A symbol of weight 0 gets no codeword, and a lone symbol gets `0`.
    pub fn new(weights: Weights, codewords: Codewords) -> Self {
        let mut explanation = Self::without_codewords(weights, Origin::Built(codewords));
        let codewords = codewords.assign(&explanation.occurring_weights());
        let occurring = explanation.alphabet.iter_mut().filter(|symbol| symbol.weight > 0);
        for (symbol, codeword) in occurring.zip(codewords) {
            symbol.codeword = codeword;
        }
        explanation
    }

    /// Explains the [canonical](Codewords::Canonical) Huffman code for `weights`.
    pub fn huffman(weights: Weights) -> Self {
        Self::new(weights, Codewords::Canonical)
    }

    /// Judges a code given as pairs of a label and its codeword, such as `("b", "101")`.
    ///
    /// The code need not be prefix-free, and `weights` may be empty.
    ///
    /// # Errors
    ///
    /// If the labels break the rules of [`Weights::new`], a codeword is not 1 to 255 `0`s and
    /// `1`s, or a symbol that occurs has no codeword.
    pub fn of_code(
        mut weights: Weights,
        code: impl IntoIterator<Item = (impl AsRef<[u8]>, impl AsRef<str>)>,
    ) -> Result<Self, Error> {
        let mut code = index_by_label(code)?;
        // One of the two may say `space` where the other has the character.
        for (label, _) in weights.by_label.iter().filter(|(_, weight)| **weight > 0) {
            if !code.contains_key(label) {
                let is_spare = |other: &Vec<u8>| !weights.by_label.contains_key(other);
                let mut alike = code
                    .extract_if(.., |other, _| meaning(other) == meaning(label) && is_spare(other));
                let uncoded = || Error(Problem::Uncoded { symbol: visible(label) });
                let (_, digits) = alike.next().ok_or_else(uncoded)?;
                drop(alike);
                code.insert(label.clone(), digits);
            }
        }
        for label in code.keys() {
            weights.by_label.entry(label.clone()).or_insert(0);
        }
        let mut explanation = Self::without_codewords(weights, Origin::Person);
        for symbol in &mut explanation.alphabet {
            if let Some(digits) = code.get(&symbol.label) {
                symbol.codeword = parse_codeword(&symbol.label, digits.as_ref())?;
            }
        }
        Ok(explanation)
    }

    /// Explains the code of a shared table. `weights` may be empty.
    ///
    /// # Errors
    ///
    /// If a symbol that occurs is neither a single byte nor the name of one, such as `space`.
    pub fn of_table(weights: Weights, table: &Table) -> Result<Self, Error> {
        let codewords = canonical_codewords(table.lengths());
        let code = (0..=u8::MAX).zip(codewords).map(|(byte, bits)| ([byte], digits(&bits)));
        Ok(Self { origin: Origin::Table, ..Self::of_code(weights, code)? })
    }

    /// The symbols, heaviest first. Of a shared table, only those that occur, if any do.
    pub fn symbols(&self) -> Vec<&Symbol> {
        let skip_unused = self.origin == Origin::Table && self.total_weight() > 0;
        let mut symbols: Vec<&Symbol> =
            self.alphabet.iter().filter(|symbol| symbol.weight > 0 || !skip_unused).collect();
        symbols.sort_by_key(|symbol| (Reverse(symbol.weight), symbol.codeword.len()));
        symbols
    }

    /// What the input costs under this code and others.
    pub fn costs(&self) -> Costs {
        Costs::of(&self.alphabet, self.are_characters)
    }

    /// The weights of the two lightest nodes at each step of Huffman's algorithm.
    pub fn merges(&self) -> Vec<[u64; 2]> {
        let merges = self.huffman_merges();
        let leaves = self.occurring().map(Symbol::weight);
        let weights: Vec<u64> = leaves.chain(merges.iter().map(|merge| merge.weight)).collect();
        merges.iter().map(|merge| [weights[merge.lighter], weights[merge.heavier]]).collect()
    }

    /// The symbols that get a 0 and those that get a 1 at each step of the Shannon-Fano method.
    pub fn splits(&self) -> Vec<[Vec<&Symbol>; 2]> {
        let ShannonFano { order, splits } = ShannonFano::of(&self.occurring_weights());
        let symbols: Vec<&Symbol> = self.occurring().collect();
        let sorted: Vec<&Symbol> = order.into_iter().map(|number| symbols[number]).collect();
        splits.into_iter().map(|split: Split| split.map(|side| sorted[side].to_vec())).collect()
    }

    /// Two symbols, the first's codeword being the start of the second's, or `None` if the code
    /// is prefix-free.
    pub fn clash(&self) -> Option<[&Symbol; 2]> {
        // In dictionary order, a codeword comes right before those that start with it.
        let sorted = in_codeword_order(&self.alphabet);
        let mut neighbours = sorted.windows(2).map(|pair| [pair[0], pair[1]]);
        neighbours.find(|[first, second]| second.codeword.starts_with(&first.codeword))
    }

    /// The leaves of Huffman's tree, in the order that the merges number them.
    pub(super) fn occurring(&self) -> impl Iterator<Item = &Symbol> {
        self.alphabet.iter().filter(|symbol| symbol.weight > 0)
    }

    pub(super) fn huffman_merges(&self) -> Vec<Merge> {
        tree::merges(&self.occurring_weights())
    }

    fn occurring_weights(&self) -> Vec<u64> {
        self.occurring().map(Symbol::weight).collect()
    }

    pub(super) fn total_weight(&self) -> u64 {
        self.alphabet.iter().map(Symbol::weight).sum()
    }

    fn without_codewords(weights: Weights, origin: Origin) -> Self {
        let symbol = |(label, weight)| Symbol { label, weight, codeword: BitVec::new() };
        let Weights { by_label, denominator, are_characters } = weights;
        let alphabet = by_label.into_iter().map(symbol).collect();
        Self { alphabet, denominator, are_characters, origin }
    }
}

/// The symbols that have a codeword, as the leaves of the tree stand from left to right.
pub(super) fn in_codeword_order<'a>(
    symbols: impl IntoIterator<Item = &'a Symbol>,
) -> Vec<&'a Symbol> {
    let mut coded: Vec<&Symbol> = symbols.into_iter().filter(|s| !s.codeword.is_empty()).collect();
    coded.sort_by(|a, b| a.codeword.cmp(&b.codeword));
    coded
}

fn parse_codeword(label: &[u8], digits: &str) -> Result<BitVec, Error> {
    let is_binary = digits.bytes().all(|digit| matches!(digit, b'0' | b'1'));
    if !is_binary || !(1..=LONGEST_CODEWORD).contains(&digits.len()) {
        let symbol = visible(label);
        return Err(Error(Problem::BadCodeword { symbol, most: LONGEST_CODEWORD }));
    }
    Ok(digits.bytes().map(|digit| digit == b'1').collect())
}
