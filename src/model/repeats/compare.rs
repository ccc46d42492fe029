//! Hashing and comparing bytes, many at a time.

use crate::kernel::lanes::{chunk_at, equal_bytes};

/// So many bytes compared at a step end most matches in one, which the branch predictor can rely on.
const STEP: usize = 32;

/// No search starts nearer the end than this, so that it may read a step from a few bytes on.
pub(super) const MARGIN: usize = STEP + WORD;

/// A match this long is taken without looking for a better one.
pub(super) const LONG_ENOUGH: usize = 256;

pub(super) const WORD: usize = 8;

/// An odd number with no pattern in its bits: 2^64 over the golden ratio.
pub(in crate::model) const SCRAMBLER: u64 = 0x9e37_79b9_7f4a_7c15;

/// One byte of a table entry is more of its hash, and the rest is a place. A false candidate
/// then shows without a second wait for memory.
pub(super) const TAG_BITS: u32 = 8;

/// There must be a whole step from `at` on, so that one limit serves for every read.
#[inline(always)]
pub(super) fn word_at(bytes: &[u8], at: usize) -> u64 {
    let step = chunk_at::<STEP>(bytes, at).expect("searches keep their margin");
    u64::from_le_bytes(step.as_chunks().0[0])
}

/// A hash in `bits` bits of the first `length` bytes of `word`.
#[inline(always)]
pub(super) fn hash(word: u64, length: usize, bits: u32) -> usize {
    (word.wrapping_mul(SCRAMBLER << (64 - 8 * length)) >> (64 - bits)) as usize
}

/// How many bytes from `at` on equal those from the earlier place `from`.
#[inline(always)]
pub(super) fn common_length(bytes: &[u8], from: usize, at: usize) -> usize {
    let mut length = 0;
    while let (Some(a), Some(b)) = (chunk_at(bytes, from + length), chunk_at(bytes, at + length)) {
        let differing = !equal_bytes::<STEP>(a, b) as u32;
        if differing != 0 {
            return length + differing.trailing_zeros() as usize;
        }
        length += STEP;
    }
    length + common_tail(&bytes[from + length..], &bytes[at + length..])
}

#[cold]
fn common_tail(early: &[u8], late: &[u8]) -> usize {
    early.iter().zip(late).take_while(|(a, b)| a == b).count()
}

/// Where a match found at `at` really starts, but not before `floor`.
#[inline(always)]
pub(super) fn extend_back(bytes: &[u8], floor: usize, mut at: usize, offset: usize) -> usize {
    while at >= offset + WORD {
        let difference = word_at(bytes, at - WORD) ^ word_at(bytes, at - WORD - offset);
        let step = (difference.leading_zeros() as usize / 8).min(at - floor);
        at -= step;
        if step < WORD {
            return at;
        }
    }
    while at > floor.max(offset) && bytes[at - 1] == bytes[at - 1 - offset] {
        at -= 1;
    }
    at
}

/// How far to go on after a search that failed with so many `literals` before it, at `word`.
/// The steps grow by one every `1 << patience` literals, to get through noise quickly.
#[inline(always)]
pub(super) fn skip(literals: usize, patience: usize, word: u64) -> usize {
    const LONGEST: usize = 32;
    if literals >> patience == 0 {
        return 1;
    }
    std::hint::cold_path();
    match literals >> patience {
        skip @ ..LONGEST => 1 + skip,
        // Steps that depend on the bytes fall into the same track in a copy of them.
        _ => 1 + hash(word, 6, LONGEST.ilog2() + 1),
    }
}
