//! Hash chains: for each place, the earlier ones that may start with the same bytes.

use super::compare::{WORD, common_length, empty_table, hash, word_at};
use crate::wire::first_of;

const TABLE_BITS: u32 = 17;

/// A match this long ends a search.
pub(super) const LONG_ENOUGH: usize = 256;

pub(super) struct Chains<'a> {
    pub bytes: &'a [u8],
    depth: usize,
    hashed: usize,
    heads: &'a mut [u32],
    bits: u32,
    /// By place: the last one before it with the same hash. Place 0 ends every chain.
    links: &'a mut [u32],
    linked: usize,
}

impl<'a> Chains<'a> {
    pub fn new(
        bytes: &'a [u8],
        depth: usize,
        heads: &'a mut Vec<u32>,
        links: &'a mut Vec<u32>,
    ) -> Chains<'a> {
        let (heads, bits) = empty_table(heads, bytes.len(), TABLE_BITS);
        // A shallow search in much data does better to skip the many short matches.
        let hashed = if depth >= 64 || bytes.len() < 128 << 10 { 4 } else { 5 };
        Chains { bytes, depth, hashed, heads, bits, links: first_of(links, bytes.len()), linked: 0 }
    }

    /// The first place too near the end to search from.
    pub fn end(&self) -> usize {
        self.bytes.len().saturating_sub(WORD)
    }

    /// Calls `found(length, offset)` for ever longer and farther matches at `at`, all longer than
    /// `longest`, which is at least 3.
    #[inline(always)]
    pub fn search(&mut self, at: usize, mut longest: usize, mut found: impl FnMut(usize, usize)) {
        let bytes = self.bytes;
        for place in self.linked..=at {
            let head = &mut self.heads[hash(word_at(bytes, place), self.hashed, self.bits)];
            self.links[place] = std::mem::replace(head, place as u32);
        }
        self.linked = self.linked.max(at + 1);
        let mut from = at;
        for _ in 0..self.depth {
            if from == 0 || longest >= LONG_ENOUGH || at + longest >= bytes.len() {
                break;
            }
            from = self.links[from] as usize;
            // A longer match must agree where the longest so far ends.
            if bytes[from + longest - 3..][..4] == bytes[at + longest - 3..][..4] {
                let length = common_length(bytes, from, at);
                if length > longest {
                    longest = length;
                    found(length, at - from);
                }
            }
        }
    }
}
