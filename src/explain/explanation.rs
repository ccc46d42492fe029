//! A code set beside the weights of its symbols.

use std::cmp::Reverse;

use bitvec::prelude::BitVec;

use super::codewords::{Codewords, canonical_codewords, splits};
use super::error::Error;
use super::names::meaning;
use super::symbol::{Symbol, digits, visible};
use super::weights::{Weights, index_by_label};
use crate::huffman::table::Table;
use crate::huffman::tree::{self, Merge};

/// Bounds the depth of the recursion that draws a person's own code.
const MAX_CODEWORD: usize = 255;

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
    /// What weights, and the sums made of them, are divided by when they are shown.
    pub(super) denominator: u64,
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
        for (label, _) in weights.by_label.iter().filter(|(_, weight)| **weight > 0) {
            if !code.contains_key(label) {
                // One of the two may say `space` where the other has the character.
                let is_alike = |other: &Vec<u8>| {
                    meaning(other) == meaning(label) && !weights.by_label.contains_key(other)
                };
                let Some((_, digits)) = code.extract_if(.., |other, _| is_alike(other)).next()
                else {
                    let name = visible(label);
                    return Err(Error(format!(
                        "the code has no codeword for '{name}', which occurs in the input"
                    )));
                };
                code.insert(label.clone(), digits);
            }
        }
        for label in code.keys() {
            weights.by_label.entry(label.clone()).or_insert(0);
        }
        let mut explanation = Self::without_codewords(weights, Origin::Person);
        for symbol in &mut explanation.alphabet {
            if let Some(digits) = code.get(&symbol.label) {
                symbol.codeword = checked_codeword(&symbol.label, digits.as_ref())?;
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
        let code = (0..=u8::MAX).map(|byte| [byte]).zip(codewords.iter().map(|it| digits(it)));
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

    /// The weights of the two lightest nodes at each step of Huffman's algorithm.
    pub fn merges(&self) -> Vec<[u64; 2]> {
        let merges = self.huffman_merges();
        let leaves = self.occurring().map(Symbol::weight);
        let weights: Vec<u64> = leaves.chain(merges.iter().map(|merge| merge.weight)).collect();
        merges.iter().map(|merge| [weights[merge.lighter], weights[merge.heavier]]).collect()
    }

    /// The symbols that get a 0 and those that get a 1 at each step of the Shannon-Fano method.
    pub fn splits(&self) -> Vec<[Vec<&Symbol>; 2]> {
        let symbols: Vec<&Symbol> = self.occurring().collect();
        let side = |numbers: Vec<usize>| numbers.into_iter().map(|it| symbols[it]).collect();
        splits(&self.occurring_weights()).into_iter().map(|split| split.map(side)).collect()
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

    pub(super) fn occurring_weights(&self) -> Vec<u64> {
        self.occurring().map(Symbol::weight).collect()
    }

    pub(super) fn total_weight(&self) -> u64 {
        self.alphabet.iter().map(Symbol::weight).sum()
    }

    /// `amount` over the denominator, exactly: a decimal under a power of ten, otherwise a fraction.
    pub(super) fn show(&self, amount: impl Into<u128>) -> String {
        let (amount, denominator) = (amount.into(), u128::from(self.denominator));
        let (whole, rest, places) =
            (amount / denominator, amount % denominator, denominator.ilog10());
        if rest == 0 {
            whole.to_string()
        } else if denominator == 10u128.pow(places) {
            format!("{whole}.{rest:0width$}", width = places as usize)
                .trim_end_matches('0')
                .to_owned()
        } else {
            format!("{amount}/{denominator}")
        }
    }

    fn without_codewords(weights: Weights, origin: Origin) -> Self {
        let symbol = |(label, weight)| Symbol { label, weight, codeword: BitVec::new() };
        let Weights { by_label, denominator, are_characters } = weights;
        let alphabet = by_label.into_iter().map(symbol).collect();
        Self { alphabet, denominator: denominator.map_or(1, u64::from), are_characters, origin }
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

fn checked_codeword(label: &[u8], digits: &str) -> Result<BitVec, Error> {
    if digits.trim_matches(['0', '1']).is_empty() && (1..=MAX_CODEWORD).contains(&digits.len()) {
        return Ok(digits.bytes().map(|digit| digit == b'1').collect());
    }
    let name = visible(label);
    Err(Error(format!("the codeword of '{name}' must be 1 to {MAX_CODEWORD} bits, each 0 or 1")))
}
