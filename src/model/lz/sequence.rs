//! The symbols that stand for a sequence: a run of literals, and then a match.

use crate::wire::{MAX_COUNT, MAX_VARINT};
use std::hint::select_unpredictable;

/// The shortest match, in symbols of `width` bytes.
pub(crate) const fn min_match(width: usize) -> usize {
    if width == 1 { 3 } else { 1 }
}

/// The most bytes that a size or a long number takes: a varint's for bytes, a count's for words.
pub(super) const fn number_size(width: usize) -> usize {
    if width == 1 { MAX_VARINT } else { MAX_COUNT }
}

/// A token holds the number of literals in its low bits, and the match length in the rest.
pub(crate) const LITERAL_BITS: usize = 3;

/// The largest values of those fields. They say that a byte in another stream has the number.
pub(crate) const MANY_LITERALS: usize = (1 << LITERAL_BITS) - 1;
pub(crate) const LONG_MATCH: usize = 0xff >> LITERAL_BITS;

/// That byte, if the number is this or more, and so is a varint in yet another stream.
pub(crate) const VERY_LONG: usize = 255;

/// The classes below this one stand for the recent offsets.
pub(crate) const RECENT_CLASSES: usize = 2;

/// A class holds an offset's magnitude and this many of its lowest bits, which in tables of
/// records are far from random. The bits between are sent raw.
pub(crate) const CLASS_BITS: usize = 3;

/// Added to an offset so that even 1 has a bit above those.
pub(crate) const OFFSET_BIAS: usize = (1 << CLASS_BITS) - 1;

/// The most raw bits, enough for any offset in a block.
pub(crate) const MAX_RAW_BITS: usize = 20;

#[inline(always)]
pub(crate) fn token<const W: usize>(literals: u32, length: u32) -> u8 {
    let length = (length - min_match(W) as u32).min(LONG_MATCH as u32);
    (literals.min(MANY_LITERALS as u32) | length << LITERAL_BITS) as u8
}

/// An offset as it is sent.
#[derive(Clone, Copy)]
pub(crate) struct Coded {
    pub class: u8,
    pub raw: u32,
    pub raw_bits: u32,
}

/// The last two offsets, the latest first.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Recent(pub [u32; RECENT_CLASSES]);

impl Recent {
    pub const START: Recent = Recent([1, 2]);

    #[inline(always)]
    pub fn code(self, offset: u32) -> Coded {
        let biased = offset + OFFSET_BIAS as u32;
        // The exponent of a float is a logarithm that every vector unit can take.
        let raw_bits = (((biased >> CLASS_BITS) as i32 as f32).to_bits() >> 23) - 127;
        let class = RECENT_CLASSES as u32 + (raw_bits << CLASS_BITS) + biased % (1 << CLASS_BITS);
        let raw = (biased >> CLASS_BITS) - (1 << raw_bits);
        let is_new = (offset != self.0[0]) & (offset != self.0[1]);
        Coded {
            class: select_unpredictable(is_new, class as u8, u8::from(offset != self.0[0])),
            raw: select_unpredictable(is_new, raw, 0),
            raw_bits: select_unpredictable(is_new, raw_bits, 0),
        }
    }

    /// The state after a match at `offset`.
    #[inline(always)]
    pub fn after(self, offset: u32) -> Recent {
        Recent([offset, select_unpredictable(offset == self.0[0], self.0[1], self.0[0])])
    }
}
