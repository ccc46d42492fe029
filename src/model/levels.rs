//! The compression levels, and every rule that depends on one.

use super::id::{Id, Models};

/// How hard the encoder tries, from 1 to 9. The decoder needs no level.
///
/// | level | adds | suits |
/// | --- | --- | --- |
/// | 1 | plain Huffman coding | the greatest speed |
/// | 2 | adaptive codes, number planes | model weights, audio, images, sensor data |
/// | 3 | repeats, and a code for each column of a table | anything, fast |
/// | 4, the default | words, columns for the numbers in logs, machine code | anything |
/// | 5 to 9 | an ever deeper search for repeats | what is kept or sent many times |
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Level(u8);

impl Level {
    /// Level 1.
    pub const FAST: Level = Level(1);
    /// Level 4.
    pub const DEFAULT: Level = Level(4);
    /// Level 9.
    pub const BEST: Level = Level(9);

    /// The level of that number, if it is from 1 to 9.
    pub const fn new(number: u8) -> Option<Level> {
        if matches!(number, 1..=9) { Some(Level(number)) } else { None }
    }

    /// The level's number.
    pub const fn get(self) -> u8 {
        self.0
    }
}

impl Default for Level {
    fn default() -> Level {
        Level::DEFAULT
    }
}

/// What a level does.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Effort {
    /// The models that may bid.
    pub bidders: Models,
    /// The lowest level that is used with a base, which needs LZ77.
    pub with_base: Level,
    /// The most bytes in a block, unless the user chooses. More finds more repeats, and takes memory.
    pub block_size: usize,
    pub search: Search,
    /// Whether the greedy parser has a smaller hash table and a longer key. That is faster, and costs a few
    /// percent of size on binary data.
    pub has_small_table: bool,
    /// The greedy parser's hash table is too small to hold a dictionary from a base.
    pub small_base_search: Search,
    /// For the ranges of a large base, where the long matches count most.
    pub large_base_search: Search,
    /// Where two models' sizes may be within this multiple of each other, the contest writes both. A
    /// higher margin makes fewer wrong choices, and codes more data twice.
    pub margin: f32,
    /// Whether bytes and planes estimate their size, which only a later bidder needs.
    pub rates_bids: bool,
    /// Whether the bytes of a large block are counted by sample, which costs about 0.1% of size.
    pub counts_by_sample: bool,
    /// Whether segments end where the statistics change, rather than at even distances.
    pub adapts_codes: bool,
    /// Whether a large block gets fewer codes, and more of them from samples.
    pub has_coarse_codes: bool,
    /// Whether LZ77 is tried only where a probe finds copies: in input, and in a model's own symbols.
    pub probes_input: bool,
    pub probes_symbols: bool,
    /// Whether planes skip their slow search where another model will probably win.
    pub spares_planes: bool,
    /// Whether a column may take the pattern form.
    pub tries_patterns: bool,
    /// Whether words also bid for bytes that are nearly all zero.
    pub tries_sparse_words: bool,
    /// Whether literals may get a code for each context, which decodes at about half the speed.
    pub tries_contexts: bool,
    /// Whether each block is decoded again by default. Beside a slow search that costs little.
    pub verifies: bool,
}

const ONE: Effort = Effort {
    bidders: Models::NONE.with(&[Id::Bytes]),
    with_base: Level(3),
    block_size: 1 << 20,
    search: Search::GREEDY,
    has_small_table: false,
    small_base_search: Search::LAZY,
    large_base_search: Search::HASTY,
    margin: 1.0,
    rates_bids: false,
    counts_by_sample: true,
    adapts_codes: false,
    has_coarse_codes: false,
    probes_input: true,
    probes_symbols: true,
    spares_planes: false,
    tries_patterns: false,
    tries_sparse_words: false,
    tries_contexts: false,
    verifies: false,
};
const TWO: Effort = Effort { bidders: ONE.bidders.with(&[Id::Planes]), adapts_codes: true, ..ONE };
const THREE: Effort = Effort {
    bidders: TWO.bidders.with(&[Id::Repeats, Id::Fields, Id::Utf16, Id::BaseCopies, Id::Deltas]),
    block_size: 4 << 20,
    has_small_table: true,
    rates_bids: true,
    has_coarse_codes: true,
    spares_planes: true,
    ..TWO
};
const FOUR: Effort = Effort {
    bidders: THREE.bidders.with(&[Id::Words, Id::Slots, Id::MachineCode]),
    has_small_table: false,
    tries_patterns: true,
    ..THREE
};
const FIVE: Effort = Effort {
    block_size: 8 << 20,
    has_coarse_codes: false,
    probes_symbols: false,
    spares_planes: false,
    ..FOUR.searching(Search::LAZY, 1.35)
};
const SIX: Effort = FIVE.searching(Search::DEEP_LAZY, 1.7);
const SEVEN: Effort = Effort { verifies: true, ..SIX.searching(Search::OPTIMAL, 1.85) };
const EIGHT: Effort = SEVEN.searching(Search::DEEP_OPTIMAL, 1.95);
const NINE: Effort = Effort {
    counts_by_sample: false,
    probes_input: false,
    tries_sparse_words: true,
    tries_contexts: true,
    ..EIGHT.searching(Search::DEEPEST, 2.3)
};

impl Effort {
    pub fn of(level: Level) -> Effort {
        [ONE, TWO, THREE, FOUR, FIVE, SIX, SEVEN, EIGHT, NINE][usize::from(level.0 - 1)]
    }

    /// Whether the level spends time on choices that are probably right already.
    pub fn is_thorough(self) -> bool {
        self.margin > 1.0
    }

    /// For writing a sample, which every level does as quickly as the default.
    pub fn for_trial(self) -> Effort {
        let search = Search::GREEDY;
        Effort { search, margin: 1.0, probes_symbols: true, tries_contexts: false, ..self }
    }

    const fn searching(self, search: Search, margin: f32) -> Effort {
        Effort { search, small_base_search: search, large_base_search: search, margin, ..self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Parser {
    Greedy,
    Lazy,
    Optimal,
}

/// An LZ77 parser and its match finder. The greedy parser has a hash table of its own.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Search {
    pub parser: Parser,
    /// The key length of each hash table, in bytes and in words.
    pub byte_keys: Keys,
    pub word_keys: Keys,
    /// The most MiB in each hash table.
    pub table_size: usize,
    /// Of a long match, only this many places at each end enter the hash tables.
    pub entered: usize,
    /// The lazy parser takes a match that saves this many bits without a look at the next place.
    pub good_saving: i64,
}

impl Search {
    const GREEDY: Search = Search::new(Parser::Greedy, &[], &[], 0);
    const HASTY: Search =
        Search { entered: 3, good_saving: 0, ..Search::new(Parser::Lazy, &[7], &[3], 2) };
    const LAZY: Search = Search::new(Parser::Lazy, &[5], &[3], 2);
    const DEEP_LAZY: Search = Search::new(Parser::Lazy, &[5, 12], &[2, 5], 4);
    const OPTIMAL: Search = Search::new(Parser::Optimal, &[5, 12], &[2, 4], 4);
    const DEEP_OPTIMAL: Search = Search::new(Parser::Optimal, &[4, 8, 16], &[2, 3, 6], 4);
    const DEEPEST: Search = Search::new(Parser::Optimal, &[3, 5, 8, 16], &[1, 2, 4, 8], 8);

    const fn new(parser: Parser, byte_keys: Keys, word_keys: Keys, table_size: usize) -> Search {
        Search { parser, byte_keys, word_keys, table_size, entered: 32, good_saving: 256 }
    }
}

type Keys = &'static [usize];
