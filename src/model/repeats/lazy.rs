//! The lazy search: a match is taken only if the next place offers no better one.

use super::compare::{common_length, extend_back, skip, word_at};
use super::history::History;
use super::sequence::{MIN_MATCH, Recent};
use super::write::{Match, Streams};

/// Rough prices in bits: of a byte that no match covers, of a match at a recent offset, and of any
/// other apart from the bits of its offset.
const BYTE_PRICE: i64 = 4;
const RECENT_PRICE: i64 = 6;
const MATCH_PRICE: i64 = 4;

/// A match that saves this much is taken without a look at the next place.
const GOOD_SAVING: i64 = 256;

const PATIENCE: usize = 8;

/// The bits that a match is likely to save, above its inverted offset. Being one number, the best
/// of many is found without a branch.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Offer(i64);

impl Offer {
    const NONE: Offer = Offer(0);

    #[inline(always)]
    fn new(length: usize, offset: usize, price: i64) -> Offer {
        Offer((length as i64 * BYTE_PRICE - price) << 32 | i64::from(!(offset as u32)))
    }

    #[inline(always)]
    fn saving(self) -> i64 {
        self.0 >> 32
    }

    #[inline(always)]
    fn offset(self) -> usize {
        !(self.0 as u32) as usize
    }
}

#[inline(always)]
pub(super) fn parse<const ROW: usize, const TABLES: usize>(
    mut history: History<ROW, TABLES>,
    start: usize,
    streams: &mut Streams,
) {
    let block = history.block;
    let (mut anchor, mut at, mut recent) = (start, start.max(2), Recent::START);
    while at < history.end() {
        let mut best = best_at(&mut history, at, recent);
        if best.saving() <= 0 {
            at += skip(at - anchor, PATIENCE, word_at(block, at));
            continue;
        }
        while best.saving() < GOOD_SAVING && at + 1 < history.end() {
            let next = best_at(&mut history, at + 1, recent);
            if next.saving() <= best.saving() + BYTE_PRICE / 2 {
                break;
            }
            (best, at) = (next, at + 1);
        }
        let offset = best.offset();
        let first = extend_back(block, anchor, at, offset);
        let end = at + common_length(block, at - offset, at);
        streams.push(block, Match::new(first, end - first, offset));
        (anchor, at, recent) = (end, end, recent.after(offset as u32));
    }
}

#[inline(always)]
fn best_at<const ROW: usize, const TABLES: usize>(
    history: &mut History<ROW, TABLES>,
    at: usize,
    recent: Recent,
) -> Offer {
    let (block, mut best) = (history.block, Offer::NONE);
    let word = word_at(block, at);
    for offset in recent.0.map(|offset| offset as usize) {
        if (word ^ word_at(block, at - offset)) << (64 - 8 * MIN_MATCH) == 0 {
            best =
                best.max(Offer::new(common_length(block, at - offset, at), offset, RECENT_PRICE));
        }
    }
    history.search(
        at,
        #[inline(always)]
        |from| {
            let (length, offset) = (common_length(block, from, at), at - from);
            let price = MATCH_PRICE + i64::from((offset | 256).ilog2());
            best = best.max(Offer::new(length, offset, price));
        },
    );
    best
}
