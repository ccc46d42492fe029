//! The greedy parser: a hash table has one earlier place for each string, and the first match wins.
//!
//! It is zstd's "fast" search with tags. A second table of longer strings would save 1% of size and
//! take half as long again. Each kind of match has a branch of its own, which is faster than choosing
//! without one, since the CPU then fetches the candidate before the choice is known.

use super::compare::{Hasher, TAG_BITS, Text};
use super::sequence::Recent;
use super::write::{Match, Sequences};
use crate::kernel::{Kernel, with_bit_instructions};
use crate::model::probe::hash::WORD;

/// See [`Text::skip`].
const PATIENCE: usize = 5;

/// A candidate is a place if it is below this, and otherwise had another tag.
const NO_PLACE: u32 = 1 << (u32::BITS - TAG_BITS);

/// Finds the matches from `start` on. The table has `1 << BITS` entries, and keys of `KEY` symbols.
pub(super) fn parse<const W: usize, const KEY: usize, const BITS: u32>(
    kernel: Kernel,
    (entries, is_fresh): (&mut Vec<u32>, bool),
    text: Text<W>,
    start: usize,
    sequences: &mut Sequences<W>,
) {
    if is_fresh {
        entries.clear();
    }
    entries.resize(entries.len().max(1 << BITS), 0);
    with_bit_instructions!(kernel, || search::<W, KEY, BITS>(entries, text, start, sequences));
}

#[inline(always)]
fn search<const W: usize, const KEY: usize, const BITS: u32>(
    table: &mut [u32],
    text: Text<W>,
    start: usize,
    sequences: &mut Sequences<W>,
) {
    let table = &mut table[..1 << BITS];
    // Enters a place, and gives the candidate that was there.
    let mut swap_in = |place: usize| {
        let (hasher, words) = (const { Hasher::of_bytes(KEY * W) }, (KEY * W).div_ceil(WORD));
        let hash = text.hash(place, hasher, words, BITS + TAG_BITS);
        let tag = (hash as u32).wrapping_mul(NO_PLACE);
        std::mem::replace(&mut table[hash >> TAG_BITS], tag | place as u32) ^ tag
    };
    // A match at a recent offset is cheaper, and so may be shorter than a key.
    let (limit, shortest) =
        (text.limit(), (KEY - 1).min(if KEY > WORD { WORD } else { 4 }).min(WORD / W));
    let (mut anchor, mut at, mut recent) = (start, start.max(2), Recent::START);
    while at < limit {
        let [latest, earlier] = recent.0.map(|offset| offset as usize);
        let (found, offset) = if text.repeats(at, earlier, shortest) {
            swap_in(at);
            (at, earlier)
        } else {
            loop {
                let (here, next) = (swap_in(at), swap_in(at + 1));
                if text.repeats(at + 1, latest, shortest) {
                    break (at + 1, latest);
                } else if here < NO_PLACE {
                    break (at, at - here as usize);
                } else if next < NO_PLACE {
                    break (at + 1, at + 1 - next as usize);
                }
                at += 1 + text.skip(at, at - anchor, PATIENCE);
                if at >= limit {
                    return;
                }
            }
        };
        let length = text.common_length(found - offset, found);
        if length < shortest {
            std::hint::cold_path();
            at += 2;
            continue;
        }
        let (first, end) = (text.extend_back(anchor, found, offset), found + length);
        sequences.push(text, Match::new(first, end - first, offset));
        if end >= limit {
            break;
        }
        // Only places before the next search may be entered.
        if W == 1 {
            swap_in((at + 2).min(end - 1));
        }
        swap_in(end - 2);
        swap_in(end - 1);
        (anchor, at, recent) = (end, end, recent.after(offset as u32));
    }
}
