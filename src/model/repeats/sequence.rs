//! A sequence, and the symbols that stand for it in the streams.

/// The shortest match.
pub(super) const MIN_MATCH: usize = 3;

/// A token holds the number of literals in its low bits, and the match length in the rest.
pub(super) const LITERAL_BITS: usize = 3;

/// The largest values of those fields. They say that a varint adds to them.
pub(super) const MANY_LITERALS: usize = (1 << LITERAL_BITS) - 1;
pub(super) const LONG_MATCH: usize = 0xff >> LITERAL_BITS;

/// The classes below this one stand for the recent offsets.
pub(super) const RECENT_CLASSES: usize = 2;

/// A class holds an offset's magnitude and this many of its lowest bits, which in tables of
/// records are far from random. The bits between are sent raw.
pub(super) const CLASS_BITS: usize = 3;

/// Added to an offset so that even 1 has a bit above those.
pub(super) const OFFSET_BIAS: usize = (1 << CLASS_BITS) - 1;

/// The most raw bits, enough for any offset in a block.
pub(super) const MAX_RAW_BITS: usize = 17;

/// Some literals, and then a copy of `length` bytes from `offset` bytes back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::model) struct Sequence {
    pub literals: u32,
    pub length: u32,
    pub offset: u32,
}

impl Sequence {
    #[inline(always)]
    pub(super) fn new(literals: usize, length: usize, offset: usize) -> Sequence {
        Sequence { literals: literals as u32, length: length as u32, offset: offset as u32 }
    }
}

#[inline(always)]
pub(super) fn token(literals: usize, length: usize) -> u8 {
    (literals.min(MANY_LITERALS) | (length - MIN_MATCH).min(LONG_MATCH) << LITERAL_BITS) as u8
}

/// An offset as it is sent.
#[derive(Clone, Copy)]
pub(super) struct Coded {
    pub class: u8,
    pub raw: u32,
    pub raw_bits: usize,
}

/// The last two offsets, the latest first.
#[derive(Clone, Copy, Debug)]
pub(super) struct Recent(pub [u32; RECENT_CLASSES]);

impl Recent {
    pub const START: Recent = Recent([1, 2]);

    #[inline(always)]
    pub fn code(self, offset: u32) -> Coded {
        let biased = offset + OFFSET_BIAS as u32;
        let raw_bits = (biased >> CLASS_BITS | 1).ilog2() as usize;
        let class = RECENT_CLASSES + (raw_bits << CLASS_BITS) + biased as usize % (1 << CLASS_BITS);
        let raw = (biased >> CLASS_BITS) - (1 << raw_bits);
        if self.0.contains(&offset) {
            Coded { class: u8::from(offset != self.0[0]), raw: 0, raw_bits: 0 }
        } else {
            Coded { class: class as u8, raw, raw_bits }
        }
    }

    /// The state after a match at `offset`.
    #[inline(always)]
    pub fn after(self, offset: u32) -> Recent {
        Recent([offset, if offset == self.0[0] { self.0[1] } else { self.0[0] }])
    }
}
