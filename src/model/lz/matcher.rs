//! The parser of a level, with its hash tables and what it remembers of its block.

use super::compare::Text;
use super::history::{self, Finder};
use super::prices::Prices;
use super::write::Sequences;
use super::{greedy, lazy, optimal};
use crate::model::interface::{Guide, Settings};
use crate::model::levels::{Parser, Search};
use crate::wire::aligned;

/// How much a symbol says, and so how many of them a match needs in order to pay.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Alphabet {
    Usual,
    /// Text whose letters take two or three bytes each, such as Russian or Thai in UTF-8.
    Wide,
    /// About two bits a byte, as in a genome. Short matches abound by chance, and would hide the
    /// long ones.
    Small,
}

/// Under this many symbols, short matches are too few to crowd out the long ones, and a key of 5
/// bytes shrinks to 4.
const CROWDED: usize = 256 << 10;

/// In a piece of fewer bytes the greedy parser's key is a byte shorter, which saves 2% and takes a sixth longer.
const SHORT_PIECE: usize = 4 << 20;

/// The lazy parsers index one place in this many of a dictionary. They miss only short matches.
const DICTIONARY_STRIDE: usize = 7;

/// The optimal parser takes its first prices from a greedy parse of this many bytes.
const FIRST_PRICES: usize = 64 << 10;

/// The hash tables for a recurring dictionary suit a block of at least this many symbols.
const MIN_PREPARED: usize = 32 << 10;

/// The symbols at the front of a block that are in no part. Only the greedy parser ignores them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Dictionary {
    pub size: usize,
    /// Its checksum, if later blocks are likely to have it too.
    pub recurring: Option<u32>,
}

/// Hash tables that hold just a recurring dictionary. A search leaves the matcher's own equal to them.
#[derive(Debug)]
struct Prepared {
    dictionary: Dictionary,
    hashed: Vec<usize>,
    rows: Vec<u8>,
}

#[derive(Debug, Default)]
pub(crate) struct Matcher<const W: usize> {
    block_size: usize,
    dictionary: Dictionary,
    prepared: Option<Prepared>,
    /// Whether the hash tables have yet to be cleared for the block.
    is_fresh: bool,
    entries: Vec<u32>,
    rows: Vec<u8>,
    journal: Vec<u32>,
    prices: Option<Box<Prices<W>>>,
    sequences: Sequences<W>,
}

impl<const W: usize> Matcher<W> {
    /// Forgets the last block, for one of `size` symbols.
    pub fn begin_block(&mut self, size: usize, dictionary: Dictionary) {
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
        let Search { parser, byte_keys, word_keys, table_size, entered: ends, good_saving } =
            settings.effort.search;
        let is_prepared = self.dictionary.recurring.is_some();
        let is_roomy = self.block_size < CROWDED && !is_prepared;
        let shortened = |&key: &usize| if key == 5 && is_roomy { 4 } else { key };
        let hashed: &[usize] = match alphabet {
            _ if W > 1 => word_keys,
            Alphabet::Wide => byte_keys,
            Alphabet::Usual => &Vec::from_iter(byte_keys.iter().map(shortened)),
            Alphabet::Small => &[8, 10, 12, 16][4 - byte_keys.len()..],
        };
        self.sequences.dictionary = self.dictionary.size;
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
        let prepared_symbols = self.dictionary.size.max(MIN_PREPARED) / 2;
        let symbols = if is_prepared { prepared_symbols } else { self.block_size.max(64) };
        let table_size = (16 << symbols.ilog2()).min(table_size << 20);
        let rows = aligned(&mut self.rows, hashed.len() * table_size);
        let literal_bits = match alphabet {
            _ if W > 1 => 9,
            Alphabet::Usual | Alphabet::Wide => 4,
            Alphabet::Small => 2,
        };
        let (sequences, mut prices) =
            (&mut self.sequences, self.prices.as_deref_mut().filter(|_| parser == Parser::Optimal));
        let stride = if parser == Parser::Optimal || is_prepared { 1 } else { DICTIONARY_STRIDE };
        let mut search = |text, start, dictionary, rows: &mut [u8]| {
            sequences.begin(kernel, start, settings.effort.tries_contexts);
            let finder = Finder {
                kernel,
                text,
                start,
                hashed,
                rows,
                dictionary,
                stride,
                ends,
                good_saving,
                guides,
                journal: &mut self.journal,
            };
            match (prices.as_deref_mut(), hashed.len()) {
                (Some(prices), 2) => optimal::parse::<W, 2>(finder, prices, sequences),
                (Some(prices), 3) => optimal::parse::<W, 3>(finder, prices, sequences),
                (Some(prices), _) => optimal::parse::<W, 4>(finder, prices, sequences),
                (None, 2) => lazy::parse::<W, 64, 2>(finder, literal_bits, sequences),
                (None, _) => lazy::parse::<W, 32, 1>(finder, literal_bits, sequences),
            }
            sequences.finish(text);
        };
        let dictionary = self.dictionary;
        if is_prepared {
            let fits = |it: &Prepared| it.dictionary == dictionary && it.hashed == hashed;
            let prepared = self.prepared.take().filter(fits).unwrap_or_else(|| {
                rows.fill(0);
                search(Text(&block[..dictionary.size * W]), dictionary.size, dictionary.size, rows);
                Prepared { dictionary, hashed: hashed.to_vec(), rows: rows.to_vec() }
            });
            search(text, start, 0, rows);
            let undo = if hashed.len() == 1 { history::undo::<32> } else { history::undo::<64> };
            undo(&self.journal, rows, &prepared.rows);
            debug_assert!(*rows == *prepared.rows);
            self.prepared = Some(prepared);
        } else {
            self.prepared = None;
            if is_fresh {
                rows.fill(0);
            }
            search(text, start, if is_fresh { dictionary.size } else { 0 }, rows);
        }
        &self.sequences
    }

    fn parse_greedily(
        &mut self,
        settings: Settings,
        text: Text<W>,
        start: usize,
        alphabet: Alphabet,
        is_fresh: bool,
    ) {
        let (kernel, Matcher { entries, sequences, block_size, .. }) = (settings.kernel, self);
        sequences.begin(kernel, start, settings.effort.tries_contexts);
        // The fewer KiB of symbols, the shorter the matches that pay, and the less time there is to
        // clear a table. The largest table about fills the second-level cache.
        let (is_short, has_small_table) =
            (settings.piece_size < SHORT_PIECE, settings.effort.has_small_table);
        let parse = match (alphabet, *block_size >> 10) {
            (_, ..64) if const { W > 1 } => greedy::parse::<W, 2, 14, true>,
            (_, ..256) if const { W > 1 } => greedy::parse::<W, 3, 15, true>,
            _ if const { W > 1 } => greedy::parse::<W, 3, 15, false>,
            (Alphabet::Usual, ..2) => greedy::parse::<W, 4, 11, true>,
            (Alphabet::Usual, ..32) => greedy::parse::<W, 4, 13, true>,
            (Alphabet::Usual, ..256) => greedy::parse::<W, 4, 15, true>,
            (Alphabet::Wide, ..256) => greedy::parse::<W, 5, 15, true>,
            (Alphabet::Usual, _) if has_small_table && !is_short => {
                greedy::parse::<W, 7, 16, false>
            }
            (Alphabet::Usual, _) if !has_small_table && is_short => greedy::parse::<W, 5, 17, true>,
            (Alphabet::Usual | Alphabet::Wide, _) => greedy::parse::<W, 6, 17, false>,
            (Alphabet::Small, ..128) => greedy::parse::<W, 16, 14, false>,
            (Alphabet::Small, _) => greedy::parse::<W, 16, 17, false>,
        };
        parse(kernel, (entries, is_fresh), text, start, sequences);
        sequences.finish(text);
    }
}
