//! Giving each distinct token a number, in the order of first use.

use super::{MAX_TOKENS, MAX_WORDS, NUMBER, Word};
use crate::kernel::tokens::Cutter;
use crate::kernel::word_keys::{Key, key_at, look_up_words, slot_of};
use crate::kernel::{Kernel, vectorized};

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

#[derive(Debug, Default)]
pub(super) struct Vocabulary {
    /// A hash table of numbers. 0 is a free slot, so the words count from 1.
    slots: Vec<u32>,
    keys: Vec<Key>,
    numbers: Vec<[u8; NUMBER]>,
    tokens: usize,
    missed: Vec<u16>,
}

impl Vocabulary {
    /// Numbers the tokens at the front of `text`, as many as one part may have. Gives their size.
    pub fn number(&mut self, kernel: Kernel, text: &[u8]) -> usize {
        let most_tokens = (text.len() / BYTES_PER_TOKEN + ALLOWANCE).min(MAX_TOKENS);
        let most_words = (text.len() / BYTES_PER_WORD + ALLOWANCE).min(MAX_WORDS);
        self.slots.clear();
        self.slots.resize(FIRST_SLOTS, 0);
        self.keys.clear();

        self.keys.push((0, 0));
        scratch_of(&mut self.numbers, most_tokens);
        self.tokens = 0;
        scratch_of(&mut self.missed, BATCH + 1);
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
        let Vocabulary { slots, keys, numbers, tokens, .. } = self;
        let numbers = &mut numbers[*tokens..][..edges.len() - 1];
        *tokens += numbers.len();
        // Tokens that are not in their first slot are only listed at first. With no branch in that
        // loop, its cache misses overlap.
        let missed = &mut self.missed[..];
        let count = look_up_words(text, edges, slots, keys, numbers, missed);
        for &token in &missed[..count] {
            let token = usize::from(token);
            let key = key_at(text, edges[token], edges[token + 1]);
            numbers[token] = find_or_add(slots, keys, key).to_le_bytes();
        }
    }
}

#[inline(always)]
fn find_or_add(slots: &mut [u32], keys: &mut Vec<Key>, key: Key) -> u32 {
    let mut slot = slot_of(key) & (slots.len() - 1);
    for _ in 0..MOST_PROBES {
        match slots[slot] {
            0 => break,
            known if keys[known as usize] == key => return known,
            _ => slot = (slot + 1) & (slots.len() - 1),
        }
    }
    slots[slot] = keys.len() as u32;
    keys.push(key);
    slots[slot]
}
