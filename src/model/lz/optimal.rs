//! The optimal parser: the cheapest path through all the matches found.

use super::history::{Finder, History};
use super::prices::{BIT, LONG_ENOUGH, Prices, surcharge};
use super::sequence::{Recent, min_match};
use super::tail;
use super::write::{Match, Sequences};
use crate::kernel::lanes::prefetch;
use crate::kernel::with_bit_instructions;

/// The path is settled after this many symbols, and the prices then learn from it.
const WINDOW: usize = 8 << 10;

/// See [`Text::skip`](super::compare::Text::skip).
const PATIENCE: usize = 11;

/// The cheapest known way to a place: by a match, or by a literal if `length` is 0.
#[derive(Clone, Copy)]
struct Arrival {
    length: u32,
    /// The literals since the last match.
    literals: u32,
    recent: Recent,
}

/// The places of a window, from its start.
struct Paths {
    prices: Vec<u32>,
    arrivals: Vec<Arrival>,
}

pub(super) fn parse<const W: usize, const TABLES: usize>(
    finder: Finder<W>,
    prices: &mut Prices<W>,
    sequences: &mut Sequences<W>,
) {
    with_bit_instructions!(finder.kernel, || search::<W, TABLES>(finder, prices, sequences));
}

#[inline(always)]
fn search<const W: usize, const TABLES: usize>(
    finder: Finder<W>,
    prices: &mut Prices<W>,
    sequences: &mut Sequences<W>,
) {
    let (text, first, mut history) = (finder.text, finder.start, History::new(finder));
    let mut start = first.max(2);
    let origin = Arrival { length: 0, literals: (start - first) as u32, recent: Recent::START };
    let room = WINDOW.min(text.len() - first) + LONG_ENOUGH + 1;
    let mut paths = Paths { prices: vec![u32::MAX; room], arrivals: vec![origin; room] };
    let (mut matches, mut anchor) = (Vec::new(), first);
    while start < text.limit() {
        let (end, very_long) = explore::<W, TABLES>(&mut history, prices, start, &mut paths);
        matches.clear();
        matches.extend(very_long);
        let mut place = end;
        while place > 0 {
            let Arrival { length, recent, .. } = paths.arrivals[place];
            place -= length.max(1) as usize;
            if length > 0 {
                matches.push(Match { start: (start + place) as u32, length, offset: recent.0[0] });
            }
        }
        let mut recent = paths.arrivals[0].recent;
        for &found in matches.iter().rev() {
            prices.count(&text.0[anchor * W..found.start as usize * W], found, recent);
            sequences.push(text, found);
            (anchor, recent) = (found.end(), recent.after(found.offset));
        }
        let next = anchor.max(start + end);
        prices.learn(next - start);
        start = next;
        paths.arrivals[0] = Arrival { length: 0, literals: (start - anchor) as u32, recent };
        paths.prices[..room.min(end + LONG_ENOUGH)].fill(u32::MAX);
    }
    tail::parse(&history, anchor, sequences);
}

/// Finds the paths from `start` on, and gives how many places it came: a window, or to a
/// very long match. That one is taken unweighed.
#[inline(always)]
fn explore<const W: usize, const TABLES: usize>(
    history: &mut History<W, 64, TABLES>,
    prices: &Prices<W>,
    start: usize,
    paths: &mut Paths,
) -> (usize, Option<Match>) {
    let text = history.text;
    let size = WINDOW.min(text.limit() - start);
    paths.prices[0] = 0;
    let (mut reach, mut next_search, mut candidates) =
        (0, history.next().saturating_sub(start), [0; 64]);
    // The offset of a very long match that waits for the end of the match under way.
    let mut put_off = None;
    for place in 0..size {
        let (at, here, paid) = (start + place, paths.arrivals[place], paths.prices[place]);
        let (known, arrivals) = (&mut paths.prices[place..], &mut paths.arrivals[place..]);
        let literals = here.literals + 1;
        let price = paid + prices.literal(text.word(at), literals);
        // Inside a good match the next place is as cheap to reach, and the search can wait for it.
        let can_wait = known[1] <= paid + BIT / 2;
        if price < known[1] {
            (known[1], arrivals[1]) = (price, Arrival { length: 0, literals, ..here });
        }
        if place < next_search || can_wait && put_off.is_none() {
            continue;
        }
        next_search = place + text.skip(at, here.literals as usize, PATIENCE);

        let mut count = 0;
        history.search(
            at,
            #[inline(always)]
            |from| {
                prefetch(text.0.as_ptr().wrapping_add(from * W));
                candidates[count % 64] = from as u32;
                count += 1;
            },
        );
        if next_search > place + 1 {
            history.skip_to(start + next_search);
        }
        let (mut longest, mut very_long) = (min_match(W) - 1, None);
        let by_length = prices.lengths(here.literals);
        let mut offer = |length: usize, offset: usize| {
            if length >= LONG_ENOUGH {
                very_long = Some(Match::new(at, length, offset));
                return length;
            }
            let before_length =
                paid + surcharge(here.literals) + prices.offset(here.recent.code(offset as u32));
            let recent = here.recent.after(offset as u32);
            for length in longest + 1..length + 1 {
                let price = before_length + by_length[length];
                if price < known[length] {
                    known[length] = price;
                    arrivals[length] = Arrival { length: length as u32, literals: 0, recent };
                }
            }
            longest = longest.max(length);
            longest
        };
        let mut covered = min_match(W) - 1;
        for offset in here.recent.0.into_iter().chain(put_off.take()).map(|offset| offset as usize)
        {
            let is_match = text.repeats(at, offset, min_match(W));
            let length = if is_match { text.common_length(at - offset, at) } else { 0 };
            if length > covered {
                covered = offer(length, offset);
            }
        }
        for &from in &candidates[..count] {
            let length = text.common_length(from as usize, at);
            if length > covered {
                covered = offer(length, at - from as usize);
            }
        }
        if let Some(found) = very_long {
            // Where the match under way ends, one that goes much further may start.
            if place < reach && reach < size {
                (put_off, next_search) = (Some(found.offset), reach);
                continue;
            }
            // The match starts at the cheapest place that it can be extended back to.
            let earliest = text.extend_back(start, at, found.offset as usize) - start;
            let first =
                (earliest..=place).min_by_key(|&first| paths.prices[first]).unwrap_or(place);
            let length = found.end() - start - first;
            paths.prices[first + 1..place + LONG_ENOUGH].fill(u32::MAX);
            return (first, Some(Match::new(start + first, length, found.offset as usize)));
        }
        reach = reach.max(place + longest);
    }
    // At the end of the block, a match may go on past the last place that is searched.
    let end = if size == text.limit() - start { size.max(reach) } else { size };
    (if paths.prices[end] < u32::MAX { end } else { size }, None)
}
