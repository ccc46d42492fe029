//! The words of a part: a hash table gives each distinct token a number, in the order of first use.

use super::tokens::{MAX_TOKEN, Tokenizer};
use super::{MAX_TOKENS, MAX_WORDS, NUMBER, Word};
use crate::kernel::lanes::{chunk_at, list_places, padded, places_of};
use crate::kernel::{Kernel, STEP, with_bit_instructions};
use crate::wire::scratch_of;

/// A part ends at one token for each 2 bytes or one word for each 16, which bounds the memory.
/// Text stays well under both. A short part is allowed this many more of each.
const BYTES_PER_TOKEN: usize = 2;
const BYTES_PER_WORD: usize = 16;
const ALLOWANCE: usize = 16 << 10;

/// Text is cut and numbered this many bytes at a time, so that its edges stay in the fastest cache.
const BATCH: usize = 2048;

/// After this many full slots a token becomes a new word, though it may be known. That costs only
/// size, and keeps the time linear when hashes collide.
const MAX_PROBES: usize = 8;

/// The table starts with a slot for so many bytes of text, and grows to keep so many for each word.
/// A sparser one would have fewer collisions, but more cache misses.
const BYTES_PER_SLOT: usize = 32;
const FIRST_SLOTS: [usize; 2] = [1 << 13, 1 << 17];
const SLOTS_PER_WORD: usize = 3;

/// In most text a token has at least this many bytes on average.
const USUAL_TOKEN: usize = 3;

/// A word as two integers: its bytes, zeros, and its length in the last byte.
type Key = [u64; 2];

/// By a token's length: the bits of a key that its bytes fill, and the length in its place.
static MASKS: [[u64; MAX_TOKEN + 1]; 3] = {
    let (mut masks, mut length) = ([[0; MAX_TOKEN + 1]; 3], 0);
    while length <= MAX_TOKEN {
        let mask = (1u128 << (8 * length)) - 1;
        (masks[0][length], masks[1][length]) = (mask as u64, (mask >> 64) as u64);
        masks[2][length] = (length as u64) << 56;
        length += 1;
    }
    masks
};

#[inline(always)]
fn key_of(front: &[u8; 16], length: u32) -> Key {
    let (word, length) = (u128::from_le_bytes(*front), length as usize % (MAX_TOKEN + 1));
    [word as u64 & MASKS[0][length], (word >> 64) as u64 & MASKS[1][length] | MASKS[2][length]]
}

/// A key's first slot, in a table of `1 << (64 - shift)`.
#[inline(always)]
fn slot_of([low, high]: Key, shift: u32) -> usize {
    (high.rotate_left(29).wrapping_add(low).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> shift) as usize
}

/// For each token of a batch, its key and whether that is in its first slot. Then a list of those that are not.
struct Batch {
    keys: [Key; BATCH],
    are_found: [u8; BATCH],
    missed: [u32; BATCH + STEP],
}

#[derive(Debug, Default)]
pub(super) struct Vocabulary {
    /// A power of two of them. Each is the place of a key, and 0 is a free slot.
    slots: Vec<u32>,
    keys: Vec<Key>,
    numbers: Vec<[u8; NUMBER]>,
    tokens: usize,
}

impl Vocabulary {
    /// The number of each token, little-endian.
    pub fn numbers(&self) -> &[u8] {
        self.numbers[..self.tokens].as_flattened()
    }

    /// The words, from number 1 on.
    pub fn words(&self) -> impl ExactSizeIterator<Item = Word> {
        let word = |&[low, high]: &Key| (u128::from(low) | u128::from(high) << 64).to_le_bytes();
        self.keys[1..].iter().map(word)
    }

    /// Numbers the tokens at the front of `text`, as many as one part may have. Gives their size.
    pub fn number(&mut self, kernel: Kernel, text: &[u8]) -> usize {
        let most_tokens = (text.len() / BYTES_PER_TOKEN + ALLOWANCE).min(MAX_TOKENS);
        let most_words = (text.len() / BYTES_PER_WORD + ALLOWANCE).min(MAX_WORDS);
        self.keys.clear();
        self.keys.push([0; 2]);
        let slots = (text.len() / BYTES_PER_SLOT).next_power_of_two();
        self.spread(slots.clamp(FIRST_SLOTS[0], FIRST_SLOTS[1]));
        let mut numbers = std::mem::take(&mut self.numbers);
        scratch_of(&mut numbers, most_tokens.min(text.len() / USUAL_TOKEN + BATCH));
        let (mut tokenizer, mut edges, mut tokens) =
            (Tokenizer::new(text), [0; BATCH + STEP + 1], 0);
        let batch =
            &mut Batch { keys: [[0; 2]; BATCH], are_found: [0; BATCH], missed: [0; BATCH + STEP] };
        while (edges[0] as usize) < text.len()
            && tokens + BATCH < most_tokens
            && self.keys.len() + BATCH < most_words
        {
            let count = tokenizer.cut(kernel, BATCH, &mut edges[1..]);
            if numbers.len() < tokens + count {
                numbers.resize(most_tokens.min(2 * numbers.len()), [0; 4]);
            }
            let (listed, numbers) = (&edges[..=count], &mut numbers[tokens..][..count]);
            with_bit_instructions!(kernel, || self.number_batch(text, listed, numbers, batch));
            (edges[0], tokens) = (edges[count], tokens + count);
            if self.keys.len() * SLOTS_PER_WORD > self.slots.len() && self.slots.len() < most_words
            {
                self.spread(2 * self.slots.len());
            }
        }
        (self.numbers, self.tokens) = (numbers, tokens);
        edges[0] as usize
    }

    /// Token `n` runs from `edges[n]` to `edges[n + 1]`.
    #[inline(always)]
    fn number_batch(
        &mut self,
        text: &[u8],
        edges: &[u32],
        numbers: &mut [[u8; 4]],
        batch: &mut Batch,
    ) {
        let Batch { keys, are_found, missed } = batch;
        self.read_first_slots(text, edges, keys, numbers);
        // With no branch in these two loops, and one load to wait for in each, their cache misses overlap.
        let known = &self.keys[..];
        for ((is_found, key), number) in are_found.iter_mut().zip(&*keys).zip(&*numbers) {
            *is_found = u8::from(known[u32::from_le_bytes(*number) as usize] == *key);
        }
        are_found[numbers.len()..numbers.len().next_multiple_of(STEP)].fill(1);
        let mut count = 0;
        for (step, first) in
            are_found.as_chunks::<STEP>().0.iter().zip((0..numbers.len()).step_by(STEP))
        {
            count += list_places(places_of(0, step), first as u32, &mut missed[count..]);
        }
        for token in missed[..count].iter().map(|&token| token as usize) {
            numbers[token] = self.find_or_add(keys[token]).to_le_bytes();
        }
    }

    /// Gives each token its key, and the number in its first slot.
    #[inline(always)]
    fn read_first_slots(
        &self,
        text: &[u8],
        edges: &[u32],
        keys: &mut [Key; BATCH],
        numbers: &mut [[u8; 4]],
    ) {
        let (slots, shift) = (&self.slots[..], self.shift());
        assert!(edges.len() == numbers.len() + 1 && numbers.len() <= BATCH);
        for ((key, number), &[start, end]) in
            keys.iter_mut().zip(numbers).zip(edges.array_windows())
        {
            let (start, length) = (start as usize, end.wrapping_sub(start));
            let found = match chunk_at(text, start) {
                Some(front) => key_of(front, length),
                None => key_of(&padded(&text[start..]), length),
            };
            (*key, *number) = (found, slots[slot_of(found, shift)].to_le_bytes());
        }
    }

    #[inline(always)]
    fn find_or_add(&mut self, key: Key) -> u32 {
        let mut slot = slot_of(key, self.shift());
        for _ in 0..MAX_PROBES {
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
            let mut tried = (0..MAX_PROBES).map(|probe| (slot_of(key, shift) + probe) & (size - 1));
            if let Some(free) = tried.find(|&slot| self.slots[slot] == 0) {
                self.slots[free] = number;
            }
        }
    }
}
