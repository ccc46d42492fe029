//! The greedy parser: one earlier place for each long string, and one for each short one.
//!
//! The two hash tables are the idea of zstd's "double fast" search. Here the tags choose among the
//! candidates without a branch, so that only one of them is ever fetched.

use super::compare::{Hasher, TAG_BITS, Text};
use super::write::{Match, Sequences};
use crate::kernel::{Kernel, with_bit_instructions};
use crate::model::probe::hash::WORD;
use std::hint::select_unpredictable;

/// The entries of the two hash tables, as powers of two. Those for bytes about fill the second-level cache.
pub(super) const BYTE_BITS: [u32; 2] = [17, 15];
pub(super) const WORD_BITS: [u32; 2] = [15, 15];

/// See [`Text::skip`].
const PATIENCE: usize = 7;

/// A candidate is a place if it is below this, and otherwise had another tag.
const NO_PLACE: u32 = 1 << (u32::BITS - TAG_BITS);

/// Enters `place` under its first `LENGTH` symbols, and gives the candidate that was there.
#[inline(always)]
fn swap_in<const W: usize, const LENGTH: usize>(
    table: &mut [u32],
    text: Text<W>,
    place: usize,
) -> u32 {
    let (hasher, words) = (const { Hasher::of_bytes(LENGTH * W) }, (LENGTH * W).div_ceil(WORD));
    let hash = text.hash(place, hasher, words, table.len().ilog2() + TAG_BITS);
    let tag = (hash as u32).wrapping_mul(NO_PLACE);
    std::mem::replace(&mut table[hash >> TAG_BITS], tag | place as u32) ^ tag
}

/// Finds the matches from `start` on. The keys of the two tables have `LONG` and `SHORT` symbols.
/// Tables of the usual size get a copy of the loop in which that is a constant.
pub(super) fn parse<const W: usize, const LONG: usize, const SHORT: usize>(
    kernel: Kernel,
    (entries, small_bits): (&mut [u32], Option<[u32; 2]>),
    text: Text<W>,
    start: usize,
    sequences: &mut Sequences<W>,
) {
    with_bit_instructions!(kernel, || match small_bits {
        Some(bits) => search::<W, LONG, SHORT>((entries, bits), text, start, sequences),
        None if W > 1 => search::<W, LONG, SHORT>((entries, WORD_BITS), text, start, sequences),
        None => search::<W, LONG, SHORT>((entries, BYTE_BITS), text, start, sequences),
    });
}

#[inline(always)]
fn search<const W: usize, const LONG: usize, const SHORT: usize>(
    (entries, bits): (&mut [u32], [u32; 2]),
    text: Text<W>,
    start: usize,
    sequences: &mut Sequences<W>,
) {
    let (long, short) = entries[..(1 << bits[0]) + (1 << bits[1])].split_at_mut(1 << bits[0]);
    let (limit, shortest) = (text.limit(), SHORT - 1);
    let (mut anchor, mut at, mut recent) = (start, start.max(1), 1);
    while at < limit {
        let as_long = swap_in::<W, LONG>(long, text, at);
        let as_short = swap_in::<W, SHORT>(short, text, at);
        let is_recent = text.repeats(at + 1, recent, shortest.min(WORD / W));
        if select_unpredictable(is_recent, 0, as_long.min(as_short)) >= NO_PLACE {
            at += text.skip(at, at - anchor, PATIENCE);
            continue;
        }
        // From worst to best: short here, long one symbol on, long here, recent one symbol on.
        let as_next = swap_in::<W, LONG>(long, text, at + 1);
        let mut offset =
            select_unpredictable(as_next < NO_PLACE, as_next.wrapping_sub(1), as_short);
        offset = select_unpredictable(as_long < NO_PLACE, as_long, offset);
        let offset =
            select_unpredictable(is_recent, recent, (at as u32).wrapping_sub(offset) as usize);
        let found = at + usize::from(is_recent | (as_next < NO_PLACE) & (as_long >= NO_PLACE));
        let length = text.common_length(found - offset, found);
        if length < shortest {
            at += 2;
            continue;
        }
        let (first, end) = (text.extend_back(anchor, found, offset), found + length);
        sequences.push(text, Match::new(first, end - first, offset));
        if end >= limit {
            break;
        }
        // Only places before the next search may be entered.
        let inside = (at + 2).min(end - 1);
        swap_in::<W, LONG>(long, text, inside);
        swap_in::<W, SHORT>(short, text, inside);
        swap_in::<W, LONG>(long, text, end - 2);
        swap_in::<W, SHORT>(short, text, end - 1);
        (anchor, at, recent) = (end, end, offset);
    }
}
