//! The parser of a level, with its hash tables and what it remembers of its block.

use super::compare::Text;
use super::history::History;
use super::prices::Prices;
use super::write::Sequences;
use super::{greedy, lazy, optimal};
use crate::model::shared::context::Settings;
use crate::model::shared::effort::Parser;
use crate::wire::aligned;

/// How much a symbol says, and so how many of them a match needs in order to pay.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::model) enum Alphabet {
    Usual,
    /// About two bits a byte, as in a genome. Short matches abound by chance, and would hide the
    /// long ones.
    Small,
}

/// Up to this many symbols, the greedy parser has smaller hash tables, which are quicker to clear.
const SHORT_BLOCK: usize = 128 << 10;

/// Under this many symbols, short matches are too few to crowd out the long ones.
const CROWDED: usize = 256 << 10;

/// The lazy parsers index one place in this many of a dictionary. They miss only short matches.
const DICTIONARY_STRIDE: usize = 7;

/// The optimal parser takes its first prices from a greedy parse of this many bytes.
const FIRST_PRICES: usize = 64 << 10;

#[derive(Debug, Default)]
pub(in crate::model) struct Matcher<const W: usize> {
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
    ) -> &Sequences<W> {
        let (kernel, parser, text) = (settings.kernel, settings.effort.parser, Text(block));
        let short = if self.block_size < CROWDED { 4 } else { 5 };
        // The symbols that each table hashes, for bytes and for words, and a table's size in MiB.
        let (for_bytes, for_words, table_size): (&[usize], &[usize], usize) = match parser {
            Parser::Greedy => (&[], &[], 0),
            Parser::Lazy => (&[short], &[3], 2),
            Parser::DeepLazy => (&[short, 12], &[2, 5], 4),
            Parser::Optimal => (&[short, 12], &[2, 4], 4),
            Parser::DeepOptimal => (&[4, 8, 16], &[2, 3, 6], 4),
            Parser::DeepestOptimal => (&[3, short, 8, 16], &[1, 2, 4, 8], 8),
        };
        let hashed = match alphabet {
            _ if W > 1 => for_words,
            Alphabet::Usual => for_bytes,
            Alphabet::Small => &[8, 10, 12, 16][4 - for_bytes.len()..],
        };
        let is_fresh = std::mem::take(&mut self.is_fresh);
        if parser == Parser::Greedy {
            self.parse_greedily(settings, text, start, alphabet, is_fresh);
            return &self.sequences;
        }
        if is_fresh && !matches!(parser, Parser::Lazy | Parser::DeepLazy) {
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
        let stride = if parser >= Parser::Optimal { 1 } else { DICTIONARY_STRIDE };
        sequences.begin(kernel, start, settings.effort.tries_contexts);
        // A row has a place in every four bytes. The bound on those keeps the time linear.
        macro_rules! search {
            ($parse:path, $row:literal, $tables:literal, $costs:expr) => {
                kernel.vectorized(
                    #[inline(always)]
                    || {
                        let mut history =
                            History::<W, $row, $tables>::new(text, start, hashed, rows);
                        history.prime(dictionary, stride);
                        $parse(history, start, $costs, sequences)
                    },
                )
            };
        }
        match (parser, prices) {
            (Parser::Optimal, Some(prices)) => search!(optimal::parse, 64, 2, prices),
            (Parser::DeepOptimal, Some(prices)) => search!(optimal::parse, 64, 3, prices),
            (Parser::DeepestOptimal, Some(prices)) => search!(optimal::parse, 64, 4, prices),
            (Parser::DeepLazy, _) => search!(lazy::parse, 64, 2, literal_bits),
            _ => search!(lazy::parse, 32, 1, literal_bits),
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
        let small_bits = [self.block_size.max(256).ilog2().min(14) + 1; 2];
        let usual_bits = if W > 1 { greedy::WORD_BITS } else { greedy::BYTE_BITS };
        if is_fresh {
            let [long, short] = if is_short { small_bits } else { usual_bits };
            entries.clear();
            entries.resize((1 << long) + (1 << short), 0);
        }
        sequences.begin(kernel, start, settings.effort.tries_contexts);
        macro_rules! search {
            ($long:literal, $short:literal, $bits:expr) => {
                kernel.vectorized(
                    #[inline(always)]
                    || greedy::parse::<W, $long, $short>((entries, $bits), text, start, sequences),
                )
            };
        }
        match (alphabet, is_short) {
            (_, true) if W > 1 => search!(6, 3, small_bits),
            (_, false) if W > 1 => search!(6, 3, greedy::WORD_BITS),
            (Alphabet::Usual, true) => search!(8, 5, small_bits),
            (Alphabet::Small, true) => search!(16, 14, small_bits),
            (Alphabet::Usual, false) => search!(8, 5, greedy::BYTE_BITS),
            (Alphabet::Small, false) => search!(16, 14, greedy::BYTE_BITS),
        }
        sequences.finish(text);
    }
}
