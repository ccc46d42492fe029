//! Estimating, from a few probes, how much of some data is a copy of earlier data.

use super::hash::{SCRAMBLER, WORD, hash};
use super::sampler::windows;
use crate::huffman::entropy::log2;
use crate::kernel::lanes::{chunk_at, prefetch};
use std::cell::OnceCell;

/// Near copies are sought in windows of up to this many bytes, one for each `SPACING`. They cover at most half.
const WINDOW: usize = 1 << 10;
const SPACING: usize = 128 << 10;
const MIN_WINDOWS: usize = 4;

const SEEN_BITS: u32 = 12;

/// Whether `share` of the places in some windows start `length` bytes that the windows have shown
/// before. Runs of one byte do not count, since they cost little without any search.
pub(crate) fn near_share_is_over(bytes: &[u8], length: usize, share: f32) -> bool {
    let windows = (bytes.len() / SPACING).max(MIN_WINDOWS);
    let size = WINDOW.min(bytes.len() / windows / 2);
    let (mut seen, mut copies) = ([0u32; 1 << SEEN_BITS], 0);
    bytes.chunks_exact((bytes.len() / windows).max(1)).any(|chunk| {
        // Padding says nothing of the data around it.
        let is_data = |&at: &usize| {
            chunk[at..].first_chunk::<WORD>().is_some_and(|word| *word != [word[0]; WORD])
        };
        let middle = chunk.len().saturating_sub(size) / 2;
        let mut starts = (middle..chunk.len()).chain(0..middle).step_by(WINDOW / 4);
        let window = &chunk[starts.find(is_data).unwrap_or(chunk.len())..];
        for word in window.array_windows::<WORD>().take(size) {
            let word = u64::from_le_bytes(*word);
            let hash = hash(word, length, SEEN_BITS + 24);
            let earlier = std::mem::replace(&mut seen[hash >> 24], hash as u32);
            copies += usize::from((earlier == hash as u32) & (word != word.rotate_left(8)));
        }
        copies as f32 >= share * (windows * size) as f32
    })
}

/// Whether several of the aligned 8-byte words in a short `sample` occur twice.
pub(crate) fn has_near_copies(sample: &[u8]) -> bool {
    let mut seen = [0; 256];
    let words = sample.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word));
    let again =
        words.filter(|&word| std::mem::replace(&mut seen[hash(word, WORD, 8)], word) == word);
    again.count() * 16 >= sample.len() / WORD
}

/// The bits that an index into a pool of the 4-byte values in `bytes` would take. Two values from a
/// pool of N are equal once in N times. Gives nothing if too few pairs are.
pub(crate) fn pool_bits(bytes: &[u8]) -> Option<f32> {
    const PICKS: usize = 512;
    let (values, mut seen, mut pairs) = (bytes.as_chunks::<4>().0, [0u32; 1 << SEEN_BITS], 0);
    for value in windows(0..values.len(), PICKS / 16, 16).flat_map(|window| &values[window]) {
        let value = u32::from_le_bytes(*value);
        let slot = &mut seen[hash(value.into(), 4, SEEN_BITS)];
        pairs += usize::from((std::mem::replace(slot, value) == value) & (value != 0));
    }
    (pairs >= 8).then(|| log2((PICKS * PICKS / 2 / pairs) as f32))
}

/// The lengths of copy that are told apart, in bytes.
const LENGTHS: [usize; 7] = [8, 12, 16, 24, 40, 64, LONG_COPY];

/// No sample can show copies of this many bytes that lie far apart.
pub(crate) const LONG_COPY: usize = 256;

/// This many probes may hit a long copy by luck, and do not count.
const LUCKY_HITS: usize = 1;

/// A share is known to within about 1/N. The time grows with the square root of N.
const RESOLUTION: usize = 24;

/// The copies in some bytes, however far apart. Each length is counted once, when first asked for.
pub(crate) struct CopyProbe<'a> {
    bytes: &'a [u8],
    /// For each length, the places of the copies that probes found, and of their sources.
    found: [OnceCell<Vec<[usize; 2]>>; LENGTHS.len()],
}

impl CopyProbe<'_> {
    pub fn of(bytes: &[u8]) -> CopyProbe<'_> {
        CopyProbe { bytes, found: Default::default() }
    }

    /// Roughly the share of the bytes, from 0 to 1, that lie in copies of about `length` bytes or
    /// more. Runs of one byte do not count.
    pub fn share(&self, length: usize) -> f32 {
        self.share_of(self.copies(length).len(), self.bytes)
    }

    /// As [`CopyProbe::share`], for a slice of the bytes. Sources count too, since they come first.
    pub fn share_in(&self, slice: &[u8], length: usize) -> f32 {
        self.share_of(
            self.ends_in(slice, length).filter(|ends| ends.contains(&true)).count(),
            slice,
        )
    }

    /// The shares of a slice that surely lie in copies of `length` bytes: with both ends inside it, and with one.
    pub fn sure_shares(&self, slice: &[u8], length: usize) -> [f32; 2] {
        [2, 1].map(|inside| {
            let ends = self.ends_in(slice, length);
            let copies = ends.filter(|&[copy, source]| u8::from(copy) + u8::from(source) == inside);
            self.share_of(copies.count().saturating_sub(LUCKY_HITS), slice)
        })
    }

    /// Whether the bytes are many, and nearly all in long copies. A look at their middle mostly tells.
    pub fn is_nearly_all(&self) -> bool {
        let middle = || CopyProbe::of(&self.bytes[self.bytes.len() / 2..][..32 << 10]);
        self.bytes.len() >= 1 << 20
            && middle().share(LONG_COPY) > 0.75
            && self.share(LONG_COPY) > 0.87
    }

    fn ends_in(&self, slice: &[u8], length: usize) -> impl Iterator<Item = [bool; 2]> {
        let start = slice.as_ptr().addr() - self.bytes.as_ptr().addr();
        let range = start..start + slice.len();
        self.copies(length).iter().map(move |ends| ends.map(|place| range.contains(&place)))
    }

    fn share_of(&self, copies: usize, slice: &[u8]) -> f32 {
        let gap = gap(self.bytes);
        ((copies * gap * (gap - 1)) as f32 / slice.len().max(1) as f32).min(1.0)
    }

    fn copies(&self, length: usize) -> &[[usize; 2]] {
        let class = LENGTHS.partition_point(|&known| known < length).min(LENGTHS.len() - 1);
        self.found[class].get_or_init(|| find_copies(self.bytes, LENGTHS[class]))
    }
}

/// Places are noted at every `gap` and looked up at every `gap - 1`. The two have no common factor,
/// so they meet once in every `gap * (gap - 1)` bytes of a copy.
fn gap(bytes: &[u8]) -> usize {
    (bytes.len() / RESOLUTION).isqrt().max(2)
}

fn find_copies(bytes: &[u8], length: usize) -> Vec<[usize; 2]> {
    let gap = gap(bytes);
    let bits = (bytes.len() / gap).max(1).ilog2() + 1;
    let mut table = vec![0u32; 1 << bits];
    let (last, word_at) =
        (length - WORD, |at| chunk_at(bytes, at).map_or(0, |&word| u64::from_le_bytes(word)));
    let hash_at = |at: usize| {
        prefetch(bytes.as_ptr().wrapping_add(at + 16 * gap));
        let words =
            [word_at(at), word_at(at + last / 3), word_at(at + last * 2 / 3), word_at(at + last)];
        let mixed = words.into_iter().fold(0, |mix: u64, word| mix.wrapping_mul(SCRAMBLER) ^ word);
        let hash = hash(mixed, WORD, bits + 8);
        (hash >> 8, hash as u8)
    };
    let (period, mut noted, mut found, mut counted_to) = (gap * (gap - 1), 0, Vec::new(), 0);
    for at in (gap - 1..bytes.len().saturating_sub(length + 5 * WORD)).step_by(gap - 1) {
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
            found.push([at, from]);
            counted_to = at + period;
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::CopyProbe;

    #[test]
    fn a_few_probes_tell_how_much_is_copied() {
        let mut rng = fastrand::Rng::with_seed(3);
        let noise: Vec<u8> = (0..600_001).map(|_| rng.u8(..)).collect();
        let share = |bytes: &[u8]| CopyProbe::of(bytes).share(32);
        assert_eq!([share(&noise), share(&[0; 100_000])], [0.0; 2]);
        assert!((0.25..=0.55).contains(&share(&noise.repeat(2))));
        assert!(share(&[&noise[..], &b"period".repeat(5000)].concat()) <= 0.1);
    }
}
