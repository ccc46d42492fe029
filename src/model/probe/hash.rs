//! Multiplicative hashing.

pub(crate) const WORD: usize = 8;

/// An odd number with no pattern in its bits: 2^64 over the golden ratio.
pub(crate) const SCRAMBLER: u64 = 0x9e37_79b9_7f4a_7c15;

/// A hash in `bits` bits of the first `length` bytes of `word`.
#[inline(always)]
pub(crate) fn hash(word: u64, length: usize, bits: u32) -> usize {
    (word.wrapping_mul(SCRAMBLER << (64 - 8 * length)) >> (64 - bits)) as usize
}
