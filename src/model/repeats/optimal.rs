//! The slowest search: the cheapest path through all the matches found, at the prices that an
//! earlier parse suggests.

use super::compare::common_length;
use super::history::{History, LONG_ENOUGH};
use super::sequence::{LONG_MATCH, MANY_LITERALS, MIN_MATCH, Recent, Sequence, token};
use crate::model::estimate::log2;

/// The path is settled after this many bytes, which bounds the memory.
const WINDOW: usize = 32 << 10;

/// Prices count in parts of a bit, so many to the bit.
const BIT: u32 = 16;

/// The guessed price of the varint that lengthens a token.
const VARINT_PRICE: u32 = 6 * BIT;

/// The price of each symbol of each stream.
struct Prices {
    literals: [u32; 256],
    tokens: [u32; 256],
    classes: [u32; 256],
}

impl Prices {
    fn suggested_by(bytes: &[u8], sequences: &[Sequence]) -> Prices {
        let mut counts = [[0u32; 256]; 3];
        let [literals, tokens, classes] = &mut counts;
        let mut count_literals =
            |run: &[u8]| run.iter().for_each(|&byte| literals[usize::from(byte)] += 1);
        let (mut position, mut recent) = (0, Recent::START);
        for sequence in sequences {
            let (run, length) = (sequence.literals as usize, sequence.length as usize);
            count_literals(&bytes[position..position + run]);
            tokens[usize::from(token(run, length))] += 1;
            classes[usize::from(recent.code(sequence.offset).class)] += 1;
            (position, recent) = (position + run + length, recent.after(sequence.offset));
        }
        count_literals(&bytes[position..]);
        let [literals, tokens, classes] = counts.map(|counts| {
            let log_total = log2(counts.iter().sum::<u32>() as f32 + 64.0);
            let bits = |count: u32| (log_total - log2(count as f32 + 0.25)).clamp(1.0, 12.0);
            counts.map(|count| (bits(count) * BIT as f32) as u32)
        });
        Prices { literals, tokens, classes }
    }
}

/// The cheapest known way to a place: by a match, or by a literal if `length` is 0.
#[derive(Clone, Copy)]
struct Arrival {
    price: u32,
    length: u32,
    /// The literals since the last match.
    literals: u32,
    recent: Recent,
}

/// Replaces `sequences` with a cheaper parse.
#[inline(always)]
pub(super) fn improve(mut history: History, sequences: &mut Vec<Sequence>) {
    let prices = Prices::suggested_by(history.bytes, sequences);
    sequences.clear();
    let mut arrivals = Vec::new();
    let (mut start, mut origin) =
        (1, Arrival { price: 0, length: 0, literals: 1, recent: Recent::START });
    while start < history.end() {
        let size = WINDOW.min(history.end() - start);
        arrivals.clear();
        arrivals.push(Arrival { price: 0, length: 0, ..origin });
        let end = explore(&mut history, &prices, start, size, &mut arrivals);
        let (first, mut place) = (sequences.len(), end);
        origin = arrivals[end.min(arrivals.len() - 1)];
        while place > 0 {
            let Arrival { length, recent, .. } = arrivals[place.min(arrivals.len() - 1)];
            place -= length.max(1) as usize;
            if length > 0 {
                let literals = arrivals[place].literals;
                sequences.push(Sequence { literals, length, offset: recent.0[0] });
            }
        }
        sequences[first..].reverse();
        start += end;
    }
}

/// Fills `arrivals` for the places from `start` on, and gives how far it came: `size` places, or
/// to the end of a very long match. That one is taken unweighed, and its arrival stands last.
#[inline(always)]
fn explore(
    history: &mut History,
    prices: &Prices,
    start: usize,
    size: usize,
    arrivals: &mut Vec<Arrival>,
) -> usize {
    let bytes = history.bytes;
    for place in 0..size {
        let (at, here) = (start + place, arrivals[place]);
        arrivals.resize(place + LONG_ENOUGH, Arrival { price: u32::MAX, ..here });
        let ahead = &mut arrivals[place..];

        // Inside a good match the next place is as cheap to reach, and the search can wait for it.
        if ahead[1].price <= here.price {
            continue;
        }
        let literals = here.literals + 1;
        let lengthening = if literals as usize == MANY_LITERALS { VARINT_PRICE } else { 0 };
        let price = here.price + prices.literals[usize::from(bytes[at])] + lengthening;
        if price < ahead[1].price {
            ahead[1] = Arrival { price, length: 0, literals, ..here };
        }

        let (mut longest, mut very_long) = (MIN_MATCH - 1, None);
        let mut offer = |length: usize, offset: usize| {
            let (coded, recent) =
                (here.recent.code(offset as u32), here.recent.after(offset as u32));
            let arrival = |price, length: usize| Arrival {
                price,
                length: length as u32,
                literals: 0,
                recent,
            };
            if length >= LONG_ENOUGH {
                very_long = Some(arrival(0, length));
                return LONG_ENOUGH;
            }
            let base =
                here.price + prices.classes[usize::from(coded.class)] + coded.raw_bits as u32 * BIT;
            for (length, known) in ahead[..=length].iter_mut().enumerate().skip(longest + 1) {
                let lengthening = if length >= MIN_MATCH + LONG_MATCH { VARINT_PRICE } else { 0 };
                let price = base
                    + prices.tokens[usize::from(token(here.literals as usize, length))]
                    + lengthening;
                if price < known.price {
                    *known = arrival(price, length);
                }
            }
            longest = longest.max(length);
            longest
        };
        let mut covered = MIN_MATCH;
        for offset in here.recent.0.map(|offset| offset as usize) {
            if offset <= at && covered < LONG_ENOUGH {
                covered = covered.max(offer(common_length(bytes, at - offset, at), offset));
            }
        }
        history.search(at, covered, |length, offset| _ = offer(length, offset));
        if let Some(arrival) = very_long {
            arrivals.truncate(place + 1);
            arrivals.push(arrival);
            return place + arrival.length as usize;
        }
    }
    size
}
