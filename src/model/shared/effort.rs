//! What each level does. No other file has a rule about levels, but for the registry.

use super::level::Level;
use crate::version::Version;

const MIB: usize = 1 << 20;

/// The LZ77 parsers, fastest first. `lz/matcher.rs` has the hash tables of each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::model) enum Parser {
    Greedy,
    Lazy,
    DeepLazy,
    Optimal,
    DeepOptimal,
    DeepestOptimal,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Effort {
    /// The registry gives each model the first level that uses it.
    pub(in crate::model) level: u8,
    /// The earliest format that has all those models.
    pub version: Version,
    /// The most bytes in a block, unless the user chooses. Larger blocks find more repeats, and
    /// take more memory.
    pub block_size: usize,
    pub(in crate::model) parser: Parser,
    /// The contest also writes the runner-up if its estimate is under this multiple of the
    /// winner's real size. A higher margin makes fewer wrong choices, and codes more data twice.
    pub(in crate::model) margin: f32,
    /// Whether the bytes of a large block are counted by sample, which costs about 0.1% of size.
    pub(in crate::model) samples: bool,
    /// Whether segments end where the statistics change, rather than at even distances.
    pub(in crate::model) adapts_codes: bool,
    /// Whether literals may get a code for each context, which decodes at about half the speed.
    pub(in crate::model) tries_contexts: bool,
}

impl Effort {
    pub const fn of(level: Level) -> Effort {
        use {Parser::*, Version::*};
        let level = level.get();
        let (version, block_size, parser, margin, samples, adapts_codes) = match level {
            1 => (First, MIB, Greedy, 1.0, true, false),
            2 => (First, MIB, Greedy, 1.0, true, true),
            3 => (Second, 4 * MIB, Greedy, 1.0, true, true),
            4 => (Third, 4 * MIB, Greedy, 1.0, true, true),
            5 => (Third, 8 * MIB, Lazy, 1.1, true, true),
            6 => (Third, 8 * MIB, DeepLazy, 1.2, true, true),
            7 => (Third, 8 * MIB, Optimal, 1.5, true, true),
            8 => (Third, 8 * MIB, DeepOptimal, 1.6, true, true),
            _ => (Third, 8 * MIB, DeepestOptimal, 2.0, false, true),
        };
        Effort {
            level,
            version,
            block_size,
            parser,
            margin,
            samples,
            adapts_codes,
            tries_contexts: level == 9,
        }
    }
}
