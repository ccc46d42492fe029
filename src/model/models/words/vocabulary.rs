//! Giving each distinct token a number, in the order of first use.

use super::{LENGTH, MAX_TOKENS, MAX_WORDS, NUMBER, Word};
use crate::kernel::lanes::chunk_at;
use crate::kernel::tokens::{Cutter, LONGEST_TOKEN};
use crate::kernel::{Kernel, vectorized};
use crate::model::probe::hash::SCRAMBLER;
use crate::wire::scratch_of;

/// Text is cut and numbered this many bytes at a time, so that the keys stay in the fastest cache.
const BATCH: usize = 1024;

/// After this many full slots a token becomes a new word, though it may be known. That costs only
/// size, and keeps the time linear when hashes collide.
const MOST_PROBES: usize = 8;

/// The hash table starts with this many slots, and grows to keep this many for each word. A sparser
/// one would have fewer collisions, but more cache misses.
const FIRST_SLOTS: usize = 1 << 14;
const SLOTS_PER_WORD: usize = 2;

/// A part ends at one token for each 2 bytes or one word for each 16, which bounds the memory.
/// Text stays well under both. A short part is allowed this many more of each.
const BYTES_PER_TOKEN: usize = 2;
const BYTES_PER_WORD: usize = 16;
const ALLOWANCE: usize = 16 << 10;

/// A word as two integers: its bytes, zeros, and its length in the last byte. Unlike an array, a
/// pair is passed in registers.
type Key = (u64, u64);

/// By a token's length, the bits of a key that its bytes fill.
static MASKS: [Key; LONGEST_TOKEN + 1] = {
    let (mut masks, mut length) = ([(0, 0); LONGEST_TOKEN + 1], 0);
    while length <= LONGEST_TOKEN {
        let mask = (1u128 << (8 * length)) - 1;
        masks[length] = (mask as u64, (mask >> 64) as u64);
        length += 1;
    }
    masks
};

#[derive(Debug, Default)]
pub(super) struct Vocabulary {
    /// A hash table of numbers. 0 is a free slot, so the words count from 1.
    slots: Vec<u32>,
    keys: Vec<Key>,
    numbers: Vec<[u8; NUMBER]>,
    tokens: usize,
}

impl Vocabulary {
    /// Numbers the tokens at the front of `text`, as many as one part may have. Gives their size.
    pub fn number(&mut self, kernel: Kernel, text: &[u8]) -> usize {
        let most_tokens = (text.len() / BYTES_PER_TOKEN + ALLOWANCE).min(MAX_TOKENS);
        let most_words = (text.len() / BYTES_PER_WORD + ALLOWANCE).min(MAX_WORDS);
        self.slots.clear();
        self.slots.resize(FIRST_SLOTS, 0);
        self.keys.clear();
        self.keys.reserve(most_words + 1);
        self.keys.push((0, 0));
        scratch_of(&mut self.numbers, most_tokens);
        self.tokens = 0;
        let (mut cutter, mut edges) = (Cutter::new(text), [0; BATCH + Cutter::SLACK + 1]);
        let fits =
            |this: &Self| this.tokens + BATCH < most_tokens && this.keys.len() + BATCH < most_words;
        while (edges[0] as usize) < text.len() && fits(self) {
            let count = cutter.cut(kernel, BATCH, &mut edges[1..]);
            vectorized!(kernel, || self.number_batch(text, &edges[..=count]));
            edges[0] = edges[count];
            if self.keys.len() * SLOTS_PER_WORD > self.slots.len() && self.slots.len() < most_words
            {
                self.grow();
            }
        }
        edges[0] as usize
    }

    /// The number of each token, little-endian.
    pub fn numbers(&self) -> &[u8] {
        self.numbers[..self.tokens].as_flattened()
    }

    /// The words, from number 1 on.
    pub fn words(&self) -> impl ExactSizeIterator<Item = Word> {
        let word = |&(low, high): &Key| (u128::from(low) | u128::from(high) << 64).to_le_bytes();
        self.keys[1..].iter().map(word)
    }

    fn grow(&mut self) {
        let size = 4 * self.slots.len();
        self.slots.clear();
        self.slots.resize(size, 0);
        for (&key, number) in self.keys.iter().zip(0..).skip(1) {
            let mut tried = (0..MOST_PROBES).map(|probe| (slot_of(key) + probe) & (size - 1));
            if let Some(free) = tried.find(|&slot| self.slots[slot] == 0) {
                self.slots[free] = number;
            }
        }
    }

    /// Token `n` runs from `edges[n]` to `edges[n + 1]`.
    #[inline(always)]
    fn number_batch(&mut self, text: &[u8], edges: &[u32]) {
        let Vocabulary { slots, keys, numbers, tokens } = self;
        let numbers = &mut numbers[*tokens..][..edges.len() - 1];
        let (mask, slots) = (slots.len() - 1, &mut slots[..]);
        *tokens += numbers.len();
        let mut known = &keys[..];
        for (number, &[start, end]) in numbers.iter_mut().zip(edges.array_windows()) {
            let key = key_at(text, start, end);
            let slot = slot_of(key) & mask;
            let mut found = slots[slot];
            if !are_equal(known[found as usize], key) {
                found = find_or_add(slots, keys, key, slot);
                known = keys;
            }
            *number = found.to_le_bytes();
        }
    }
}

#[inline(never)]
fn find_or_add(slots: &mut [u32], keys: &mut Vec<Key>, key: Key, mut slot: usize) -> u32 {
    for _ in 0..MOST_PROBES {
        match slots[slot] {
            0 => break,
            known if are_equal(keys[known as usize], key) => return known,
            _ => slot = (slot + 1) & (slots.len() - 1),
        }
    }
    slots[slot] = keys.len() as u32;
    keys.push(key);
    slots[slot]
}

#[inline(always)]
fn are_equal(a: Key, b: Key) -> bool {
    (a.0 ^ b.0) | (a.1 ^ b.1) == 0
}

#[inline(always)]
fn slot_of((low, high): Key) -> usize {
    ((low ^ high.wrapping_mul(SCRAMBLER)).wrapping_mul(SCRAMBLER) >> 40) as usize
}

#[inline(always)]
fn key_at(text: &[u8], start: u32, end: u32) -> Key {
    let word = match chunk_at(text, start as usize) {
        Some(&word) => u128::from_le_bytes(word),
        None => last_word(text, start),
    };
    let length = (end - start) as usize % MASKS.len();
    let (low, high) = MASKS[length];
    (word as u64 & low, (word >> 64) as u64 & high | (length as u64) << (8 * (LENGTH - 8)))
}

#[cold]
fn last_word(text: &[u8], start: u32) -> u128 {
    text[start as usize..].iter().rev().fold(0, |word, &byte| word << 8 | u128::from(byte))
}
