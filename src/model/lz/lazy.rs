//! The lazy parser: a match is taken only if the next place offers no better one.

use super::history::{Finder, History};
use super::sequence::{Recent, min_match};
use super::tail;
use super::write::{Match, Sequences};
use crate::kernel::with_bit_instructions;
use crate::model::interface::Guide;

/// Rough prices in bits: of a match at a recent offset, and of any other apart from its offset.
const RECENT_PRICE: i64 = 6;
const MATCH_PRICE: i64 = 4;

/// The most bytes that are passed over to stay at one offset in a dictionary.
const MAX_CHANGE: usize = 5;

/// The first words of a match are priced one by one. Two or three common words cost less than a match.
const PRICED_WORDS: usize = 4;

/// See [`Text::skip`](super::compare::Text::skip).
const PATIENCE: usize = 8;

/// The bits that a match is likely to save, above its inverted offset. Being one number, the best
/// of many is found without a branch.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Offer(i64);

impl Offer {
    const NONE: Offer = Offer(0);

    #[inline(always)]
    fn new(saving: i64, offset: usize) -> Offer {
        Offer(saving << 32 | i64::from(!(offset as u32)))
    }

    /// For a match at an offset that is not recent, in place of literals that take that many `bits`.
    #[inline(always)]
    fn far(bits: i64, offset: usize) -> Offer {
        Offer::new(bits - MATCH_PRICE - i64::from((offset | 256).ilog2()), offset)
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

/// A symbol that no match covers is taken to cost `literal_bits`.
pub(super) fn parse<const W: usize, const ROW: usize, const TABLES: usize>(
    finder: Finder<W>,
    literal_bits: i64,
    sequences: &mut Sequences<W>,
) {
    with_bit_instructions!(finder.kernel, || search::<W, ROW, TABLES>(
        finder,
        literal_bits,
        sequences
    ));
}

#[inline(always)]
fn search<const W: usize, const ROW: usize, const TABLES: usize>(
    finder: Finder<W>,
    literal_bits: i64,
    sequences: &mut Sequences<W>,
) {
    let (mut guides, good_saving) = (finder.guides, finder.good_saving);
    let (text, start, mut history) =
        (finder.text, finder.start, History::<W, ROW, TABLES>::new(finder));
    let (mut anchor, mut at, mut recent) = (start, start.max(2), Recent::START);
    while at < text.limit() {
        while let [_, next, ..] = guides
            && next.at <= at
        {
            guides = &guides[1..];
        }
        let guides = &guides[..guides.len().min(2)];
        let mut best = best_at(&mut history, at, (recent, guides), literal_bits);
        if best.saving() <= 0 {
            at += text.skip(at, at - anchor, PATIENCE);
            history.skip_to(at);
            continue;
        }
        let mut searched = at;
        while best.saving() < good_saving && at + 1 < text.limit() {
            searched = at + 1;
            let next = best_at(&mut history, searched, (recent, guides), literal_bits);
            if next.saving() <= best.saving() + literal_bits / 2 {
                break;
            }
            (best, at) = (next, searched);
        }
        // Where a number has changed, the last match goes on a few bytes later.
        let latest = recent.0[0] as usize;
        if W == 1
            && at < anchor + MAX_CHANGE
            && best.offset() != latest
            && sequences.dictionary > 0
            && let Some(later) = (at + 2..text.limit().min(at + MAX_CHANGE))
                .find(|&later| text.repeats(later, latest, 4))
        {
            let resumed = Offer::new(
                text.common_length(later - latest, later) as i64 * literal_bits - RECENT_PRICE,
                latest,
            );
            if resumed > best {
                (best, at) = (resumed, later);
            }
        }
        let offset = best.offset();
        let first = text.extend_back(anchor, at, offset);
        let end = at + text.common_length(at - offset, at);
        sequences.push(text, Match::new(first, end - first, offset));
        (anchor, at, recent) = (end, end.max(searched + 1), recent.after(offset as u32));
    }
    tail::parse(&history, anchor, sequences);
}

#[inline(always)]
fn best_at<const W: usize, const ROW: usize, const TABLES: usize>(
    history: &mut History<W, ROW, TABLES>,
    at: usize,
    (recent, guides): (Recent, &[Guide]),
    literal_bits: i64,
) -> Offer {
    let (text, mut best) = (history.text, Offer::NONE);
    let mut sums = [0; PRICED_WORDS + 1];
    for word in 0..if W > 1 { PRICED_WORDS } else { 0 } {
        sums[word + 1] = sums[word] + word_bits(text.word(at + word) as u32);
    }
    let as_literals = |length: usize| {
        let priced = if W > 1 { length.min(PRICED_WORDS) } else { 0 };
        sums[priced] + (length - priced) as i64 * literal_bits
    };
    for offset in recent.0.map(|offset| offset as usize) {
        if text.repeats(at, offset, min_match(W)) {
            let length = text.common_length(at - offset, at);
            best = best.max(Offer::new(as_literals(length) - RECENT_PRICE, offset));
        }
    }
    for guide in guides
        .iter()
        .filter(|guide| guide.offset <= at && text.repeats(at, guide.offset, min_match(W)))
    {
        best = best
            .max(Offer::far(as_literals(text.common_length(at - guide.offset, at)), guide.offset));
    }
    history.search(
        at,
        #[inline(always)]
        |from| best = best.max(Offer::far(as_literals(text.common_length(from, at)), at - from)),
    );
    best
}

/// A guess at the price of a word as a literal. Numbers go by first use, so common words have low ones.
#[inline(always)]
fn word_bits(number: u32) -> i64 {
    (number + 16).ilog2().into()
}
