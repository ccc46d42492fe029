//! Hashing and comparing bytes a word at a time.

/// The bytes that a word takes. No search starts nearer the end than this.
pub(super) const WORD: usize = 8;

/// A table entry holds a place below more bits of its hash. A false candidate then shows without a
/// second wait for memory.
pub(super) const PLACE_BITS: u32 = 20;
pub(super) const TAG_BITS: u32 = u32::BITS - PLACE_BITS;

#[inline(always)]
pub(super) fn word_at(bytes: &[u8], at: usize) -> u64 {
    let mut word = [0; WORD];
    word.copy_from_slice(&bytes[at..at + WORD]);
    u64::from_le_bytes(word)
}

/// A hash in `bits` bits of the first `length` bytes of `word`.
#[inline(always)]
pub(super) fn hash(word: u64, length: usize, bits: u32) -> usize {
    const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
    ((word << (64 - 8 * length)).wrapping_mul(GOLDEN_RATIO) >> (64 - bits)) as usize
}

/// An empty hash table for `size` bytes of input, and the bits of its index.
pub(super) fn empty_table(table: &mut Vec<u32>, size: usize, most_bits: u32) -> (&mut [u32], u32) {
    let bits = (size.max(1).ilog2() + 2).min(most_bits);
    table.clear();
    table.resize(1 << bits, 0);
    (table, bits)
}

/// How many bytes from `at` on equal those from the earlier place `from`.
#[inline(always)]
pub(super) fn common_length(bytes: &[u8], from: usize, at: usize) -> usize {
    // Two words at a step end most matches in one, which the branch predictor can rely on.
    const STEP: usize = 2 * WORD;
    let (mut early, mut late) = (&bytes[from..], &bytes[at..]);
    while let (Some(a), Some(b)) = (early.first_chunk::<STEP>(), late.first_chunk::<STEP>()) {
        let difference = u128::from_le_bytes(*a) ^ u128::from_le_bytes(*b);
        if difference != 0 {
            return bytes.len() - at - late.len() + difference.trailing_zeros() as usize / 8;
        }
        (early, late) = (&early[STEP..], &late[STEP..]);
    }
    bytes.len() - at - late.len() + early.iter().zip(late).take_while(|(a, b)| a == b).count()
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
