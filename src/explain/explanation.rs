//! A code set beside the weights of its symbols.

use std::cmp::Reverse;

use bitvec::prelude::BitVec;

use super::costs::Costs;
use super::error::{Error, Problem};
use super::symbol::{Symbol, digits, visible};
use super::weights::{Denominator, Weights, index_by_label};
use crate::huffman::table::Table;
use crate::huffman::tree::Merge;
use crate::huffman::{canonical, tree};

/// Bounds the depth of the recursion that draws a person's own code.
const LONGEST_CODEWORD: usize = 255;

/// Where the code being explained comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    Huffman,
    Person,
    Table,
}

/// A code set beside the weights of its symbols, to be measured, drawn and tried out.
#[derive(Clone, Debug)]
pub struct Explanation {
    /// Every symbol that has a weight or a codeword, in order of label.
    pub(super) alphabet: Vec<Symbol>,
    pub(super) denominator: Denominator,
    pub(super) origin: Origin,
}

impl Explanation {
    /// Explains the canonical Huffman code for `weights`, with no limit on its depth.
    ///
    /// A symbol of weight 0 gets no codeword, and a lone symbol gets `0`.
    pub fn huffman(weights: Weights) -> Self {
        let mut explanation = Self::without_codewords(weights, Origin::Huffman);
        let mut lengths = tree::depths(&explanation.huffman_merges());
        lengths[0] = lengths[0].max(1);
        let occurring = explanation.alphabet.iter_mut().filter(|symbol| symbol.weight > 0);
        for (symbol, codeword) in occurring.zip(canonical_codewords(&lengths)) {
            symbol.codeword = codeword;
        }
        explanation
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
        let code = index_by_label(code)?;
        for label in code.keys() {
            weights.by_label.entry(label.clone()).or_insert(0);
        }
        let mut explanation = Self::without_codewords(weights, Origin::Person);
        for symbol in &mut explanation.alphabet {
            if let Some(digits) = code.get(&symbol.label) {
                symbol.codeword = parse_codeword(&symbol.label, digits.as_ref())?;
            } else if symbol.weight > 0 {
                return Err(Error(Problem::Uncoded { symbol: symbol.name() }));
            }
        }
        Ok(explanation)
    }

    /// Explains the code of a shared table. `weights` may be empty.
    ///
    /// # Errors
    ///
    /// If a symbol that occurs is not a single byte.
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
        Costs::of(&self.alphabet)
    }

    /// The weights of the two lightest nodes at each step of Huffman's algorithm.
    pub fn merges(&self) -> Vec<[u64; 2]> {
        let merges = self.huffman_merges();
        let leaves = self.occurring().map(Symbol::weight);
        let weights: Vec<u64> = leaves.chain(merges.iter().map(|merge| merge.weight)).collect();
        merges.iter().map(|merge| [weights[merge.lighter], weights[merge.heavier]]).collect()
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
        tree::merges(&self.occurring().map(Symbol::weight).collect::<Vec<u64>>())
    }

    pub(super) fn total_weight(&self) -> u64 {
        self.alphabet.iter().map(Symbol::weight).sum()
    }

    fn without_codewords(weights: Weights, origin: Origin) -> Self {
        let symbol = |(label, weight)| Symbol { label, weight, codeword: BitVec::new() };
        let alphabet = weights.by_label.into_iter().map(symbol).collect();
        Self { alphabet, denominator: weights.denominator, origin }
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

fn canonical_codewords(lengths: &[u8]) -> Vec<BitVec> {
    let mut codewords = vec![BitVec::new(); lengths.len()];
    canonical::assign(lengths, |symbol, value| {
        codewords[symbol] = (0..lengths[symbol]).rev().map(|bit| value >> bit & 1 == 1).collect();
    });
    codewords
}

fn parse_codeword(label: &[u8], digits: &str) -> Result<BitVec, Error> {
    let is_binary = digits.bytes().all(|digit| matches!(digit, b'0' | b'1'));
    if !is_binary || !(1..=LONGEST_CODEWORD).contains(&digits.len()) {
        let symbol = visible(label);
        return Err(Error(Problem::BadCodeword { symbol, most: LONGEST_CODEWORD }));
    }
    Ok(digits.bytes().map(|digit| digit == b'1').collect())
}
