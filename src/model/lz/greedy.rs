//! The greedy parser: a hash table has one earlier place for each string, and the first match wins.
//!
//! It is zstd's "fast" search with tags, and two steps that undo its worst choices. A match that
//! reaches back over the last one replaces it. In a short block, a match must also beat the next
//! place's. A second table of longer strings would save 2% of size and take a third longer.
//! Each kind of match has a branch of its own, which is faster than choosing without one, since the
//! CPU then fetches the candidate before the choice is known.

use super::compare::{Hasher, TAG_BITS, Text};
use super::sequence::Recent;
use super::write::{Match, Sequences};
use crate::kernel::{Kernel, with_bit_instructions};
use crate::model::probe::hash::{WORD, hash};
use std::hint::select_unpredictable;

/// See [`Text::skip`].
const PATIENCE: usize = 6;

/// A candidate is a place if it is below this, and otherwise had another tag.
const NO_PLACE: u32 = 1 << (u32::BITS - TAG_BITS);

/// A match replaces the last one if that leaves at most this many more bytes as literals.
const MAX_UNCOVERED: usize = 2;

/// Finds the matches from `start` on. The table has `1 << BITS` entries, and keys of `KEY` symbols.
/// `COMPARES` measures a second candidate for each match, which saves 1% and takes a tenth longer.
pub(super) fn parse<const W: usize, const KEY: usize, const BITS: u32, const COMPARES: bool>(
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
    with_bit_instructions!(kernel, || search::<W, KEY, BITS, COMPARES>(
        entries, text, start, sequences
    ));
}

#[inline(always)]
fn search<const W: usize, const KEY: usize, const BITS: u32, const COMPARES: bool>(
    table: &mut [u32],
    text: Text<W>,
    start: usize,
    sequences: &mut Sequences<W>,
) {
    let (table, words) = (&mut table[..1 << BITS], (KEY * W).div_ceil(WORD));
    // Enters a place, and gives the candidate that was there.
    let mut swap_in = |place: usize| {
        let hash = match words {
            1 => hash(text.word(place), KEY * W, BITS + TAG_BITS),
            _ => text.hash(place, const { Hasher::of_bytes(KEY * W) }, words, BITS + TAG_BITS),
        };
        let tag = (hash as u32).wrapping_mul(NO_PLACE);
        std::mem::replace(&mut table[hash >> TAG_BITS], tag | place as u32) ^ tag
    };
    // A key of one word lets the search go nearly to the end, which counts in a short block.
    let limit = if words == 1 { text.len().saturating_sub(WORD + 2) } else { text.limit() };
    // A match at a recent offset is cheaper, and so may be shorter than a key.
    let shortest = if W > 1 || KEY > WORD { WORD / W } else { (KEY - 1).min(4) };
    let (mut anchor, mut at, mut recent) = (start, start.max(2), Recent::START);
    // Where the literals before the last match start, and before which place a match must start to replace it.
    let (mut last_anchor, mut replacing) = (start, 0);
    while at < limit {
        let [latest, earlier] = recent.0.map(|offset| offset as usize);
        // The second candidate comes with its place, and with how much further it must reach.
        let ((mut found, mut offset), (other, candidate, lead)) =
            if text.repeats(at, earlier, shortest) {
                ((at, earlier), (at, swap_in(at) | NO_PLACE, 0))
            } else {
                loop {
                    let (here, next) = (swap_in(at), swap_in(at + 1));
                    if text.repeats(at + 1, latest, shortest) {
                        break ((at + 1, latest), (at, here, 3 / W));
                    } else if here < NO_PLACE {
                        break ((at, at - here as usize), (at + 1, next, 1 / W));
                    } else if next < NO_PLACE {
                        let third = if COMPARES && W == 1 { swap_in(at + 2) } else { NO_PLACE };
                        break ((at + 1, at + 1 - next as usize), (at + 2, third, 1));
                    }
                    at += 1 + text.skip(at, at - anchor, PATIENCE);
                    if at >= limit {
                        return;
                    }
                }
            };
        let mut end = found + text.common_length(found - offset, found);
        if end < found + shortest {
            std::hint::cold_path();
            at += 3;
            continue;
        }
        if COMPARES && candidate < NO_PLACE {
            let other_end = other + text.common_length(candidate as usize, other);
            let is_better = other_end > end + lead;
            found = select_unpredictable(is_better, other, found);
            offset = select_unpredictable(is_better, other - candidate as usize, offset);
            end = select_unpredictable(is_better, other_end, end);
        }
        let first = text.extend_back(last_anchor, found, offset);
        // `recent` keeps the offset of a replaced match. Waiting to know would take 4% of the time.
        sequences.pop_if(first < replacing);
        last_anchor = select_unpredictable(first < replacing, last_anchor, anchor);
        let first = first.max(last_anchor);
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
        replacing = first + MAX_UNCOVERED / W + 1;
    }
}
