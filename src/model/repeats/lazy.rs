//! The lazy search: a match is taken only if the next places offer no better one.

use super::compare::{common_length, extend_back};
use super::history::{History, LONG_ENOUGH};
use super::sequence::{MIN_MATCH, Recent, Sequence};

/// Rough prices in bits: of a byte that no match covers, and of a match apart from its raw bits.
const BYTE_PRICE: isize = 4;
const MATCH_PRICE: isize = 6;

/// After `1 << SKIP_BITS` literals the search takes two bytes at a step, and so on.
const SKIP_BITS: usize = 8;

#[derive(Clone, Copy, Default)]
struct Match {
    length: usize,
    offset: usize,
    saving: isize,
}

#[inline(always)]
pub(super) fn parse(mut history: History, sequences: &mut Vec<Sequence>) {
    let (mut anchor, mut at, mut recent) = (0, 1, Recent::START);
    while at < history.end() {
        let mut best = best_at(&mut history, at, recent);
        if best.length == 0 {
            at += 1 + ((at - anchor) >> SKIP_BITS);
            continue;
        }
        while best.length < LONG_ENOUGH && at + 1 < history.end() {
            let next = best_at(&mut history, at + 1, recent);
            if next.saving <= best.saving + BYTE_PRICE / 2 {
                break;
            }
            (best, at) = (next, at + 1);
        }
        let (start, end) = (extend_back(history.bytes, anchor, at, best.offset), at + best.length);
        sequences.push(Sequence::new(start - anchor, end - start, best.offset));
        (anchor, at, recent) = (end, end, recent.after(best.offset as u32));
    }
}

#[inline(always)]
fn best_at(history: &mut History, at: usize, recent: Recent) -> Match {
    let mut best = Match::default();
    let mut consider = |length: usize, offset: usize, offset_bits: u32| {
        let saving = length as isize * BYTE_PRICE - MATCH_PRICE - offset_bits as isize;
        if length >= MIN_MATCH && saving > best.saving {
            best = Match { length, offset, saving };
        }
    };
    let mut longest = MIN_MATCH;
    for offset in recent.0.map(|offset| offset as usize).into_iter().filter(|&offset| offset <= at)
    {
        let length = common_length(history.bytes, at - offset, at);
        consider(length, offset, 0);
        longest = longest.max(length);
    }
    history
        .search(at, longest, |length, offset| consider(length, offset, offset.ilog2().max(2) - 2));
    best
}
