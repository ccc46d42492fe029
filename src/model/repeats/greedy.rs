//! The fastest search: one earlier place for each long string, and one for each short one.
//!
//! The two tables are the idea of zstd's "double fast" search. Here the tags choose among the
//! candidates without a branch, so that only one of them is ever fetched.

use super::compare::{MARGIN, TAG_BITS, common_length, extend_back, hash, skip, word_at};
use super::write::{Match, Streams};
use crate::kernel::Kernel;
use std::hint::select_unpredictable;

const LONG: usize = 8;
const SHORT: usize = 5;

/// The entries in each table. A short block has smaller ones, which are quicker to clear.
const LONG_ENTRIES: usize = 1 << 17;
const SHORT_ENTRIES: usize = 1 << 15;
const FEW_ENTRIES: usize = 1 << 13;
const SHORT_BLOCK: usize = 32 << 10;

/// A shorter match is a tag that agreed by chance.
const SHORTEST: usize = 4;

const PATIENCE: usize = 7;

#[derive(Debug, Default)]
pub(super) struct Greedy {
    entries: Vec<u32>,
    is_small: bool,
}

impl Greedy {
    /// Forgets all places, for a block of `size` bytes.
    pub fn reset(&mut self, size: usize) {
        self.is_small = size <= SHORT_BLOCK;
        self.entries.clear();
        self.entries
            .resize(if self.is_small { 2 * FEW_ENTRIES } else { LONG_ENTRIES + SHORT_ENTRIES }, 0);
    }

    /// Finds the matches from `start` to the end of `block`.
    pub fn parse(&mut self, kernel: Kernel, block: &[u8], start: usize, streams: &mut Streams) {
        let entries = &mut self.entries[..];
        if self.is_small {
            kernel.vectorized(
                #[inline(always)]
                || parse::<FEW_ENTRIES, FEW_ENTRIES>(entries, block, start, streams),
            );
        } else {
            kernel.vectorized(
                #[inline(always)]
                || parse::<LONG_ENTRIES, SHORT_ENTRIES>(entries, block, start, streams),
            );
        }
    }
}

/// A candidate is a place if it is below this, and otherwise had another tag.
const NO_PLACE: u32 = 1 << (u32::BITS - TAG_BITS);

/// Enters `place` for the first `length` bytes of `word`, and gives the candidate that was there.
#[inline(always)]
fn swap_in(table: &mut [u32], word: u64, length: usize, place: usize) -> u32 {
    let hash = hash(word, length, table.len().ilog2() + TAG_BITS);
    let tag = (hash as u32).wrapping_mul(NO_PLACE);
    std::mem::replace(&mut table[hash >> TAG_BITS], tag | place as u32) ^ tag
}

#[inline(always)]
fn parse<const LONGS: usize, const SHORTS: usize>(
    entries: &mut [u32],
    block: &[u8],
    start: usize,
    streams: &mut Streams,
) {
    let (long, short) = entries[..LONGS + SHORTS].split_at_mut(LONGS);
    let limit = block.len().saturating_sub(MARGIN);
    let (mut anchor, mut at, mut recent) = (start, start.max(1), 1);
    while at < limit {
        let word = word_at(block, at);
        let (as_long, as_short) = (swap_in(long, word, LONG, at), swap_in(short, word, SHORT, at));
        let is_recent = ((word ^ word_at(block, at - recent)) >> 8) as u32 == 0;
        if select_unpredictable(is_recent, 0, as_long.min(as_short)) >= NO_PLACE {
            at += skip(at - anchor, PATIENCE, word);
            continue;
        }
        // From worst to best: short here, long one byte on, long here, recent one byte on.
        let as_next = swap_in(long, word_at(block, at + 1), LONG, at + 1);
        let mut offset =
            select_unpredictable(as_next < NO_PLACE, as_next.wrapping_sub(1), as_short);
        offset = select_unpredictable(as_long < NO_PLACE, as_long, offset);
        let offset =
            select_unpredictable(is_recent, recent, (at as u32).wrapping_sub(offset) as usize);
        let found = at + usize::from(is_recent | (as_next < NO_PLACE) & (as_long >= NO_PLACE));
        let length = common_length(block, found - offset, found);
        if length < SHORTEST {
            at += 2;
            continue;
        }
        let (first, end) = (extend_back(block, anchor, found, offset), found + length);
        streams.push(block, Match::new(first, end - first, offset));
        if end >= limit {
            break;
        }
        swap_in(long, word_at(block, at + 2), LONG, at + 2);
        swap_in(short, word_at(block, at + 2), SHORT, at + 2);
        swap_in(long, word_at(block, end - 2), LONG, end - 2);
        swap_in(short, word_at(block, end - 1), SHORT, end - 1);
        (anchor, at, recent) = (end, end, offset);
    }
}
