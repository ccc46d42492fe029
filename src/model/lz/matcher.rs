//! The parser of a level, with its hash tables and what it remembers of its block.

use super::compare::Text;
use super::history::Finder;
use super::prices::Prices;
use super::write::Sequences;
use super::{greedy, lazy, optimal};
use crate::model::interface::Guide;
use crate::model::interface::Settings;
use crate::model::levels::{Parser, Search};
use crate::wire::aligned;

/// How much a symbol says, and so how many of them a match needs in order to pay.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Alphabet {
    Usual,
    /// About two bits a byte, as in a genome. Short matches abound by chance, and would hide the
    /// long ones.
    Small,
}

/// Up to this many symbols, the greedy parser has a smaller hash table, which is quicker to clear.
const SHORT_BLOCK: usize = 128 << 10;

/// Under this many symbols, short matches are too few to crowd out the long ones, and a key of 5
/// bytes shrinks to 4.
const CROWDED: usize = 256 << 10;

/// The lazy parsers index one place in this many of a dictionary. They miss only short matches.
const DICTIONARY_STRIDE: usize = 7;

/// The optimal parser takes its first prices from a greedy parse of this many bytes.
const FIRST_PRICES: usize = 64 << 10;

#[derive(Debug, Default)]
pub(crate) struct Matcher<const W: usize> {
    block_size: usize,
    dictionary: usize,
    /// Whether the hash tables have yet to be cleared for the block.
    is_fresh: bool,
    entries: Vec<u32>,
    rows: Vec<u8>,
    prices: Option<Box<Prices<W>>>,
    sequences: Sequences<W>,
}

impl<const W: usize> Matcher<W> {
    /// Forgets the last block, for one of `size` symbols. The first `dictionary` of them are in no
    /// part, and only the greedy parser ignores them.
    pub fn begin_block(&mut self, size: usize, dictionary: usize) {
        (self.block_size, self.dictionary, self.is_fresh) = (size, dictionary, true);
    }

    /// Finds the sequences from symbol `start` to the end of `block`.
    pub fn parse(
        &mut self,
        settings: Settings,
        block: &[u8],
        start: usize,
        alphabet: Alphabet,
        guides: &[Guide],
    ) -> &Sequences<W> {
        let (kernel, text) = (settings.kernel, Text(block));
        let Search { parser, byte_keys, word_keys, table_size } = settings.effort.search;
        let shortened = |&key: &usize| if key == 5 && self.block_size < CROWDED { 4 } else { key };
        let hashed: &[usize] = match alphabet {
            _ if W > 1 => word_keys,
            Alphabet::Usual => &Vec::from_iter(byte_keys.iter().map(shortened)),
            Alphabet::Small => &[8, 10, 12, 16][4 - byte_keys.len()..],
        };
        self.sequences.dictionary = self.dictionary;
        let is_fresh = std::mem::take(&mut self.is_fresh);
        if parser == Parser::Greedy {
            self.parse_greedily(settings, text, start, alphabet, is_fresh);
            return &self.sequences;
        }
        if is_fresh && parser == Parser::Optimal {
            // Words have a price each, which only the whole text can tell.
            let end = if W == 1 { block.len().min(start + FIRST_PRICES) } else { block.len() };
            self.parse_greedily(settings, Text(&block[..end]), start, alphabet, true);
            self.prices = Some(Box::new(Prices::suggested_by(self.sequences.streams())));
        }
        let table_size = (16 << self.block_size.max(64).ilog2()).min(table_size << 20);
        let rows = aligned(&mut self.rows, hashed.len() * table_size);
        if is_fresh {
            rows.fill(0);
        }
        let (sequences, prices) = (&mut self.sequences, self.prices.as_deref_mut());
        let literal_bits = match alphabet {
            _ if W > 1 => 9,
            Alphabet::Usual => 4,
            Alphabet::Small => 2,
        };
        let dictionary = if is_fresh { self.dictionary } else { 0 };
        let stride = if parser == Parser::Optimal { 1 } else { DICTIONARY_STRIDE };
        sequences.begin(kernel, start, settings.effort.tries_contexts);

        let finder = Finder { kernel, text, start, hashed, rows, dictionary, stride, guides };
        match (prices.filter(|_| parser == Parser::Optimal), hashed.len()) {
            (Some(prices), 2) => optimal::parse::<W, 2>(finder, prices, sequences),
            (Some(prices), 3) => optimal::parse::<W, 3>(finder, prices, sequences),
            (Some(prices), _) => optimal::parse::<W, 4>(finder, prices, sequences),
            (None, 2) => lazy::parse::<W, 64, 2>(finder, literal_bits, sequences),
            (None, _) => lazy::parse::<W, 32, 1>(finder, literal_bits, sequences),
        }
        sequences.finish(text);
        sequences
    }

    fn parse_greedily(
        &mut self,
        settings: Settings,
        text: Text<W>,
        start: usize,
        alphabet: Alphabet,
        is_fresh: bool,
    ) {
        let (kernel, is_short) = (settings.kernel, self.block_size <= SHORT_BLOCK);
        let Matcher { entries, sequences, .. } = self;
        sequences.begin(kernel, start, settings.effort.tries_contexts);
        // The table for a long block about fills the second-level cache.
        let parse = match alphabet {
            _ if const { W > 1 } && is_short => greedy::parse::<W, 3, 14>,
            _ if const { W > 1 } => greedy::parse::<W, 3, 16>,
            Alphabet::Usual if is_short => greedy::parse::<W, 5, 14>,
            Alphabet::Usual => greedy::parse::<W, 6, 17>,
            Alphabet::Small if is_short => greedy::parse::<W, 16, 14>,
            Alphabet::Small => greedy::parse::<W, 16, 17>,
        };
        parse(kernel, (entries, is_fresh), text, start, sequences);
        sequences.finish(text);
    }
}
