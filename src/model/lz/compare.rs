//! Hashing and comparing symbols, many at a time.

use crate::kernel::lanes::{chunk_at, equal_bytes};
use crate::model::probe::hash::{SCRAMBLER, WORD, hash};

/// Comparing this many bytes at once ends most matches in one step, which the branch predictor
/// can rely on.
const STEP: usize = 32;

/// No search starts this many symbols or fewer from the end, so that it may read ahead freely.
pub(super) const MARGIN: usize = STEP + WORD;

/// One byte of a hash table's entry is a tag, which is more of the hash, and the rest is a place.
/// A false candidate then shows without a second wait for memory.
pub(super) const TAG_BITS: u32 = 8;

/// There must be a whole step from `at` on, so that one bounds check serves for every read.
#[inline(always)]
fn words_at(bytes: &[u8], at: usize) -> [u64; STEP / WORD] {
    let step = chunk_at::<STEP>(bytes, at).expect("searches keep their margin");
    std::array::from_fn(|word| u64::from_le_bytes(step.as_chunks().0[word]))
}

/// What the words at a place are multiplied by, to hash its first bytes. A shifted factor pushes
/// the unwanted bytes out of the product.
#[derive(Clone, Copy)]
pub(super) struct Hasher([u64; STEP / WORD]);

impl Hasher {
    #[inline(always)]
    pub const fn of_bytes(length: usize) -> Hasher {
        let (mut factors, mut word) = ([0; STEP / WORD], 0);
        while word < factors.len() && word * WORD < length {
            let unwanted = ((word + 1) * WORD).saturating_sub(length);
            factors[word] = (SCRAMBLER.rotate_left(23 * word as u32) | 1) << (8 * unwanted);
            word += 1;
        }
        Hasher(factors)
    }
}

/// The symbols being searched, of `W` bytes each.
#[derive(Clone, Copy)]
pub(super) struct Text<'a, const W: usize>(pub &'a [u8]);

impl<const W: usize> Text<'_, W> {
    #[inline(always)]
    pub fn len(self) -> usize {
        self.0.len() / W
    }

    /// The first place too near the end to search from.
    #[inline(always)]
    pub fn limit(self) -> usize {
        self.len().saturating_sub(MARGIN)
    }

    #[inline(always)]
    pub fn word(self, at: usize) -> u64 {
        u64::from_le_bytes(*chunk_at(self.0, at * W).expect("searches keep their margin"))
    }

    /// A hash in `bits` bits of what `hasher` covers of the first `words` words at a place.
    #[inline(always)]
    pub fn hash(self, at: usize, hasher: Hasher, words: usize, bits: u32) -> usize {
        let (values, mut sum) = (words_at(self.0, at * W), 0u64);
        for (value, &factor) in values.iter().zip(&hasher.0).take(words) {
            sum = sum.wrapping_add(value.wrapping_mul(factor));
        }
        (sum >> (64 - bits)) as usize
    }

    /// Whether `count` symbols, of at most a word together, repeat those `offset` earlier.
    #[inline(always)]
    pub fn repeats(self, at: usize, offset: usize, count: usize) -> bool {
        (self.word(at) ^ self.word(at - offset)) << (64 - 8 * W * count) == 0
    }

    /// How many symbols from `at` on equal those from the earlier place `from`.
    #[inline(always)]
    pub fn common_length(self, from: usize, at: usize) -> usize {
        let (bytes, from, at, mut length) = (self.0, from * W, at * W, 0);
        while let (Some(a), Some(b)) =
            (chunk_at(bytes, from + length), chunk_at(bytes, at + length))
        {
            let differing = !equal_bytes::<STEP>(a, b) as u32;
            if differing != 0 {
                return (length + differing.trailing_zeros() as usize) / W;
            }
            length += STEP;
        }
        (length + common_tail(&bytes[from + length..], &bytes[at + length..])) / W
    }

    /// Where a match found at `at` really starts, but not before `floor`.
    #[inline(always)]
    pub fn extend_back(self, floor: usize, mut at: usize, offset: usize) -> usize {
        let step_before = |at: usize| chunk_at::<STEP>(self.0, (at * W).wrapping_sub(STEP));
        while let (Some(early), Some(late)) = (step_before(at - offset), step_before(at)) {
            let step =
                ((equal_bytes(early, late) as u32).leading_ones() as usize / W).min(at - floor);
            at -= step;
            if step < STEP / W {
                return at;
            }
        }
        while at > floor.max(offset) && self.repeats(at - 1, offset, 1) {
            at -= 1;
        }
        at
    }

    /// How far to go on after a failed search at `at`, with that many `literals` before it. The
    /// steps grow by one every `1 << patience` literals, to get through noise quickly.
    #[inline(always)]
    pub fn skip(self, at: usize, literals: usize, patience: usize) -> usize {
        const MAX_SKIP: usize = 32;
        if literals >> patience == 0 {
            return 1;
        }
        std::hint::cold_path();
        match literals >> patience {
            skip @ ..MAX_SKIP => 1 + skip,
            // Steps that depend on the data fall into the same track in a copy of it.
            _ => 1 + hash(self.word(at), 6, MAX_SKIP.ilog2() + 1),
        }
    }
}

#[cold]
fn common_tail(early: &[u8], late: &[u8]) -> usize {
    early.iter().zip(late).take_while(|(a, b)| a == b).count()
}
