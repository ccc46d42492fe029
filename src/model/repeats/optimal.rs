//! The slowest search: the cheapest path through all the matches found.

use super::compare::{LONG_ENOUGH, common_length, word_at};
use super::history::History;
use super::prices::{BIT, Prices, surcharge};
use super::sequence::{MIN_MATCH, Recent};
use super::write::{Match, Streams};
use crate::kernel::lanes::fetch;

/// The path is settled after this many bytes, and the prices then learn from it.
const WINDOW: usize = 8 << 10;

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

#[inline(always)]
pub(super) fn parse<const ROW: usize, const TABLES: usize>(
    mut history: History<ROW, TABLES>,
    first: usize,
    prices: &mut Prices,
    streams: &mut Streams,
) {
    let block = history.block;
    let mut start = first.max(2);
    let origin = Arrival { length: 0, literals: (start - first) as u32, recent: Recent::START };
    let room = WINDOW.min(block.len() - first) + 2 * LONG_ENOUGH + 1;
    let mut paths = Paths { prices: vec![u32::MAX; room], arrivals: vec![origin; room] };
    let (mut matches, mut anchor) = (Vec::new(), first);
    while start < history.end() {
        let (end, very_long) = explore(&mut history, prices, start, &mut paths);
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
            prices.count(&block[anchor..found.start as usize], found, recent);
            streams.push(block, found);
            (anchor, recent) = (found.end(), recent.after(found.offset));
        }
        let next = anchor.max(start + end);
        prices.learn(next - start);
        start = next;
        paths.arrivals[0] = Arrival { length: 0, literals: (start - anchor) as u32, recent };
        paths.prices[..room.min(end + LONG_ENOUGH)].fill(u32::MAX);
    }
}

/// Finds the paths from `start` on, and gives how many places it came: about a window, or to a
/// very long match. That one is taken unweighed.
#[inline(always)]
fn explore<const ROW: usize, const TABLES: usize>(
    history: &mut History<ROW, TABLES>,
    prices: &Prices,
    start: usize,
    paths: &mut Paths,
) -> (usize, Option<Match>) {
    let block = history.block;
    let size = (WINDOW + LONG_ENOUGH).min(history.end() - start);
    paths.prices[0] = 0;
    let (mut reach, mut candidates) = (0, [0; 64]);
    for place in 0..size {
        // Where no match is under way, all paths meet.
        if place >= WINDOW && reach <= place {
            return (place, None);
        }
        let (at, here, paid) = (start + place, paths.arrivals[place], paths.prices[place]);
        let (known, arrivals) = (&mut paths.prices[place..], &mut paths.arrivals[place..]);
        let literals = here.literals + 1;
        let price = paid + prices.literal(block[at], literals);
        // Inside a good match the next place is as cheap to reach, and the search can wait for it.
        let can_wait = known[1] <= paid + BIT / 2;
        if price < known[1] {
            (known[1], arrivals[1]) = (price, Arrival { length: 0, literals, ..here });
        }
        if can_wait {
            continue;
        }

        let mut count = 0;
        history.search(
            at,
            #[inline(always)]
            |from| {
                fetch(block.as_ptr().wrapping_add(from));
                candidates[count % 64] = from as u32;
                count += 1;
            },
        );
        let (mut longest, mut very_long) = (MIN_MATCH - 1, None);
        let by_length = prices.lengths(here.literals);
        let mut offer = |length: usize, offset: usize| {
            if length >= LONG_ENOUGH {
                very_long = Some(Match::new(at, length, offset));
                return length;
            }
            let base =
                paid + surcharge(here.literals) + prices.offset(here.recent.code(offset as u32));
            let recent = here.recent.after(offset as u32);
            for length in longest + 1..length + 1 {
                let price = base + by_length[length];
                if price < known[length] {
                    known[length] = price;
                    arrivals[length] = Arrival { length: length as u32, literals: 0, recent };
                }
            }
            longest = longest.max(length);
            longest
        };
        let (word, mut covered) = (word_at(block, at), MIN_MATCH - 1);
        for offset in here.recent.0.map(|offset| offset as usize) {
            let differing = word ^ word_at(block, at - offset);
            if differing << (64 - 8 * MIN_MATCH) == 0 && covered < LONG_ENOUGH {
                covered = offer(common_length(block, at - offset, at), offset);
            }
        }
        for &from in &candidates[..count] {
            if covered >= LONG_ENOUGH {
                break;
            }
            let length = common_length(block, from as usize, at);
            if length > covered {
                covered = offer(length, at - from as usize);
            }
        }
        if very_long.is_some() {
            return (place, very_long);
        }
        reach = reach.max(place + longest);
    }
    // At the end of the block, a match may go on past the last place that is searched.
    let end = if size == history.end() - start { size.max(reach) } else { size };
    (if paths.prices[end] < u32::MAX { end } else { size }, None)
}
