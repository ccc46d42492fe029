//! Finding out cheaply whether a search for repeats could pay.

use super::compare::{MARGIN, SCRAMBLER, WORD, hash, word_at};
use crate::kernel::lanes::fetch;

/// A sample has so many bytes, and there is one in each stretch of `SPACING`.
const SAMPLE: usize = 1 << 10;
const SPACING: usize = 128 << 10;
const FEWEST_SAMPLES: usize = 4;

const SEEN_BITS: u32 = 12;

/// Whether one place in `share` of some samples starts `length` bytes that they have shown before.
/// Runs of one byte do not count, since they cost little without any search.
pub(in crate::model) fn sees_near_copies(bytes: &[u8], length: usize, share: usize) -> bool {
    let samples = (bytes.len() / SPACING).max(FEWEST_SAMPLES);
    let (mut seen, mut copies) = ([0u32; 1 << SEEN_BITS], 0);
    for stretch in bytes.chunks_exact((bytes.len() / samples).max(1)) {
        // Padding says nothing of the data around it.
        let is_data = |&at: &usize| {
            stretch[at..].first_chunk::<WORD>().is_some_and(|word| *word != [word[0]; WORD])
        };
        let middle = stretch.len().saturating_sub(SAMPLE) / 2;
        let start = (middle..stretch.len())
            .step_by(SAMPLE / 4)
            .chain((0..middle).step_by(SAMPLE / 4))
            .find(is_data);
        let sample = &stretch[start.unwrap_or(stretch.len())..];
        for window in sample.array_windows::<WORD>().take(SAMPLE) {
            let word = u64::from_le_bytes(*window);
            let hash = hash(word, length, SEEN_BITS + 24);
            let earlier = std::mem::replace(&mut seen[hash >> 24], hash as u32);
            copies += usize::from((earlier == hash as u32) & (word != word.rotate_left(8)));
        }
        if copies * share >= samples * SAMPLE {
            return true;
        }
    }
    false
}

/// Roughly how many of `bytes` lie in copies of at least `length` bytes, however far apart.
/// `length` is at least a word. Runs of one byte do not count. The answer goes in so many `steps`
/// up to all of them, and the time with the square root of that.
pub(in crate::model) fn far_copies(bytes: &[u8], length: usize, steps: usize) -> usize {
    // Places are noted at every `gap` and looked up at every `gap - 1`. The two have no common
    // factor, so they meet once in every `gap * (gap - 1)` bytes of a copy.
    let gap = (bytes.len() / steps).isqrt().max(2);
    let bits = (bytes.len() / gap).max(1).ilog2() + 1;
    let mut table = vec![0u32; 1 << bits];
    let last = length - WORD;
    let hash_at = |at: usize| {
        fetch(bytes.as_ptr().wrapping_add(at + 16 * gap));
        let words = [0, last / 3, last * 2 / 3, last].map(|place| word_at(bytes, at + place));
        let hash = hash(
            words.into_iter().fold(0, |mix: u64, word| mix.wrapping_mul(SCRAMBLER) ^ word),
            8,
            bits + 8,
        );
        (hash >> 8, hash as u8)
    };
    let (period, mut noted, mut copied, mut counted_to) = (gap * (gap - 1), 0, 0, 0);
    for at in (gap - 1..bytes.len().saturating_sub(length + MARGIN)).step_by(gap - 1) {
        while noted < at {
            let (slot, tag) = hash_at(noted);
            table[slot] = (noted as u32) << 8 | u32::from(tag);
            noted += gap;
        }
        let (slot, tag) = hash_at(at);
        let from = (table[slot] >> 8) as usize;
        let is_copy = at >= counted_to
            && table[slot] as u8 == tag
            && bytes[from..from + length] == bytes[at..at + length]
            && bytes[at + 1..at + length] != bytes[at..at + length - 1];
        if is_copy {
            (copied, counted_to) = (copied + period, at + period);
        }
    }
    copied
}
