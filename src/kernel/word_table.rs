//! The hash table that gives each distinct token a number, in the order of first use.

use super::lanes::{list_places, padded, places_of};
use super::tokens::{Cutter, LONGEST_TOKEN};
use super::{Kernel, STEP, with_bit_instructions};
use crate::wire::scratch_of;

/// Text is cut and numbered this many bytes at a time, so that its edges stay in the fastest cache.
const BATCH: usize = 2048;

/// After this many full slots a token becomes a new word, though it may be known. That costs only
/// size, and keeps the time linear when hashes collide.
const MOST_PROBES: usize = 8;

/// The table starts with this many slots, and grows to keep this many for each word. A sparser one
/// would have fewer collisions, but more cache misses.
const FIRST_SLOTS: usize = 1 << 15;
const SLOTS_PER_WORD: usize = 3;

/// In most text a token has at least this many bytes on average.
const USUAL_TOKEN: usize = 3;

/// A word as two integers: its bytes, zeros, and its length in the last byte.
type Key = [u64; 2];

/// By a token's length: the bits of a key that its bytes fill, and the length in its place.
static MASKS: [[u64; LONGEST_TOKEN + 1]; 3] = {
    let (mut masks, mut length) = ([[0; LONGEST_TOKEN + 1]; 3], 0);
    while length <= LONGEST_TOKEN {
        let mask = (1u128 << (8 * length)) - 1;
        (masks[0][length], masks[1][length]) = (mask as u64, (mask >> 64) as u64);
        masks[2][length] = (length as u64) << 56;
        length += 1;
    }
    masks
};

#[inline(always)]
fn key_of(front: &[u8; 16], length: u32) -> Key {
    let (word, length) = (u128::from_le_bytes(*front), length as usize % (LONGEST_TOKEN + 1));
    [word as u64 & MASKS[0][length], (word >> 64) as u64 & MASKS[1][length] | MASKS[2][length]]
}

/// A key's first slot, in a table of `1 << (64 - shift)`.
#[inline(always)]
fn slot_of([low, high]: Key, shift: u32) -> usize {
    (high.rotate_left(29).wrapping_add(low).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> shift) as usize
}

/// For each token of a batch, whether it is in its first slot. Then a list of those that are not.
struct Misses {
    are_found: [u8; BATCH],
    tokens: [u32; BATCH + STEP],
}

#[derive(Debug, Default)]
pub(crate) struct WordTable {
    /// A power of two of them. Each is the place of a key, and 0 is a free slot.
    slots: Vec<u32>,
    keys: Vec<Key>,
}

impl WordTable {
    fn clear(&mut self) {
        self.keys.clear();
        self.keys.push([0; 2]);
        self.spread(FIRST_SLOTS);
    }

    /// The words from number 1 on: their bytes, zeros, and the length in the last byte.
    pub fn words(&self) -> impl ExactSizeIterator<Item = [u8; 16]> {
        let word = |&[low, high]: &Key| (u128::from(low) | u128::from(high) << 64).to_le_bytes();
        self.keys[1..].iter().map(word)
    }

    /// Starts afresh. Fills the front of `numbers` for the tokens of `text`, until those or the words
    /// are nearly the most allowed. Gives how many tokens there are, and their size.
    pub fn number(
        &mut self,
        kernel: Kernel,
        text: &[u8],
        [most_tokens, most_words]: [usize; 2],
        numbers: &mut Vec<[u8; 4]>,
    ) -> (usize, usize) {
        self.clear();
        scratch_of(numbers, most_tokens.min(text.len() / USUAL_TOKEN + BATCH));
        let (mut cutter, mut edges, mut tokens) = (Cutter::new(text), [0; BATCH + STEP + 1], 0);
        let misses = &mut Misses { are_found: [0; BATCH], tokens: [0; BATCH + STEP] };
        while (edges[0] as usize) < text.len()
            && tokens + BATCH < most_tokens
            && self.keys.len() + BATCH < most_words
        {
            let count = cutter.cut(kernel, BATCH, &mut edges[1..]);
            if numbers.len() < tokens + count {
                numbers.resize(most_tokens.min(2 * numbers.len()), [0; 4]);
            }
            let (batch, numbers) = (&edges[..=count], &mut numbers[tokens..][..count]);
            with_bit_instructions!(kernel, || self.number_batch(text, batch, numbers, misses));
            (edges[0], tokens) = (edges[count], tokens + count);
            if self.keys.len() * SLOTS_PER_WORD > self.slots.len() && self.slots.len() < most_words
            {
                self.spread(4 * self.slots.len());
            }
        }
        (tokens, edges[0] as usize)
    }

    /// Token `n` runs from `edges[n]` to `edges[n + 1]`.
    #[inline(always)]
    fn number_batch(
        &mut self,
        text: &[u8],
        edges: &[u32],
        numbers: &mut [[u8; 4]],
        misses: &mut Misses,
    ) {
        let Misses { are_found, tokens: missed } = misses;
        self.try_first_slots(text, edges, numbers, are_found);
        are_found[numbers.len()..numbers.len().next_multiple_of(STEP)].fill(1);
        let mut count = 0;
        for (step, first) in
            are_found.as_chunks::<STEP>().0.iter().zip((0..numbers.len()).step_by(STEP))
        {
            let misses = places_of(0, step);
            list_places(misses, first as u32, &mut missed[count..]);
            count += misses.count_ones() as usize;
        }
        for token in missed[..count].iter().map(|&token| token as usize) {
            let rest = &text[edges[token] as usize..];
            let front = rest.first_chunk().copied().unwrap_or_else(|| padded(rest));
            let key = key_of(&front, edges[token + 1] - edges[token]);
            numbers[token] = self.find_or_add(key).to_le_bytes();
        }
    }

    /// Gives each token the number in its first slot, and notes whether that is the right one. With
    /// no branch in the loop, its cache misses overlap.
    #[inline(always)]
    fn try_first_slots(
        &self,
        text: &[u8],
        edges: &[u32],
        numbers: &mut [[u8; 4]],
        are_found: &mut [u8],
    ) {
        let last_start = edges.iter().fold(0, |last, &edge| edge.max(last));
        if last_start as usize + size_of::<Key>() > text.len() {
            return are_found.fill(0);
        }
        let (slots, keys, shift) = (&self.slots[..], &self.keys[..], self.shift());
        for ((number, is_found), &[start, end]) in
            numbers.iter_mut().zip(are_found).zip(edges.array_windows())
        {
            // SAFETY: `text` has 16 bytes from every edge on. A slot has as many bits as the table's
            // size, and holds 0 or the place of a key. There is a key at 0 once there are slots.
            unsafe {
                let key =
                    key_of(&*text.as_ptr().add(start as usize).cast(), end.wrapping_sub(start));
                let found = *slots.get_unchecked(slot_of(key, shift));
                let known = keys.get_unchecked(found as usize);
                *number = found.to_le_bytes();
                *is_found = u8::from((known[0] ^ key[0]) | (known[1] ^ key[1]) == 0);
            }
        }
    }

    #[inline(always)]
    fn find_or_add(&mut self, key: Key) -> u32 {
        let mut slot = slot_of(key, self.shift());
        for _ in 0..MOST_PROBES {
            match self.slots[slot] {
                0 => break,
                known if self.keys[known as usize] == key => return known,
                _ => slot = (slot + 1) & (self.slots.len() - 1),
            }
        }
        self.keys.push(key);
        self.slots[slot] = self.keys.len() as u32 - 1;
        self.slots[slot]
    }

    #[inline(always)]
    fn shift(&self) -> u32 {
        u64::BITS - self.slots.len().ilog2()
    }

    /// Makes a new table of that size.
    fn spread(&mut self, size: usize) {
        self.slots.clear();
        self.slots.resize(size, 0);
        let shift = self.shift();
        for (&key, number) in self.keys.iter().zip(0..).skip(1) {
            let mut tried =
                (0..MOST_PROBES).map(|probe| (slot_of(key, shift) + probe) & (size - 1));
            if let Some(free) = tried.find(|&slot| self.slots[slot] == 0) {
                self.slots[free] = number;
            }
        }
    }
}
