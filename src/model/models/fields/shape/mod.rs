//! The first step: finding the tables in a block, and the shape of each.

mod layout;
mod lines;
mod prices;
mod width;

use super::split::{Cutting, Dialect};
use crate::kernel::{Kernel, vectorized};
use crate::model::columns::decimal_bits;
use crate::model::interface::{Bid, Confidence, Estimate, Kind, Scratch, Survey};
use crate::model::probe::sampler::spread;
use std::ops::Range;

/// The bytes between probes. Only every fourth looks for binary records, which takes longer.
const SPACING: usize = 256 << 10;
const BINARY_EVERY: usize = 4;

/// A probe first counts `GLIMPSE` bytes. With `NOISY` different ones among them, they are no records.
const GLIMPSE: usize = 512;
const NOISY: usize = 205;

/// A block of this many bytes gets at least three probes, since a table may fill only a part of it.
const PROBED_THRICE: usize = 64 << 10;

/// A table's edges are found to within this many bytes.
const EDGE: usize = 256;

/// Other bytes up to about this length may be part of a table: a heading, or a tar's header.
const GAP: usize = 4 << 10;

/// The fewest bytes in a table that is a whole block, and in one among other data. A shorter table
/// cannot pay for the code tables of its columns.
const MIN_ALONE: usize = 2 << 10;
const MIN_AMID_OTHERS: usize = 256 << 10;

/// The columns of a table under this size seldom pay for their codes, unless they are numbers or
/// other short values.
const MIN_WITH_TEXT: usize = 6 << 10;
/// Columns seldom pay in a log under this size whose lines have different numbers of words.
const MIN_RAGGED: usize = 18 << 10;

/// Binary records have more columns, and the search for those takes long. It needs this many bytes and rows.
const MIN_BINARY: usize = 4 << 10;
const MIN_RECORDS: usize = 160;

/// A table is tidy if its lines are at this many places.
const TIDY_PROBES: usize = 3;

/// A sample of a text table is too short to pay for the dictionaries of its columns.
const TEXT_DISCOUNT: f32 = 0.96;

#[derive(Clone, Copy, Debug)]
enum Shape {
    Text { dialect: Dialect, columns: usize },
    Binary { width: usize },
}

impl Shape {
    /// Whether the front of `bytes` could be more of the same table.
    fn fits(self, kernel: Kernel, bytes: &[u8]) -> bool {
        vectorized!(kernel, || match self {
            Shape::Text { dialect, columns } => lines::fit(bytes, dialect, columns),
            Shape::Binary { width } => width::fits(bytes, width),
        })
    }
}

/// Bids for what seem to be tables.
pub(crate) fn detect(survey: &Survey, _: &mut Scratch) -> Vec<Bid> {
    // Model weights and sound are narrow numbers with no repeats, and there planes do as well.
    // So they do on a short array of doubles, unless those are decimals.
    let is_signal = |bid: &Bid| match bid.kind {
        Kind::Numbers { period: 8, .. }
            if survey.block.len() < MIN_AMID_OTHERS && bid.range.start == 0 =>
        {
            let values = survey.block[bid.range.clone()].chunks_exact(8);
            decimal_bits(values.step_by(bid.range.len() / 64 + 1)).is_none()
        }
        kind => matches!(kind, Kind::Numbers { period: 2..8, .. }),
    };
    let is_taken = |bid: &Bid| {
        matches!(
            bid.kind,
            Kind::MachineCode | Kind::InBase | Kind::Numbers { is_in_base: true, .. }
        )
    };
    let others: usize =
        survey.earlier.iter().filter(|bid| !is_signal(bid)).map(|bid| bid.range.len()).sum();
    if others < survey.range.len() / 8 {
        return Vec::new();
    }
    let (kernel, block) = (survey.settings.kernel, survey.block);
    let (mut tables, mut floor) = (Vec::new(), survey.range.start);
    let probes = match block.len() {
        ..MIN_ALONE => 0,
        MIN_ALONE..PROBED_THRICE => 1,
        size => size.div_ceil(SPACING).max(3),
    };
    let size = if survey.settings.effort.is_thorough() { usize::MAX } else { block.len() };
    let spacing = block.len() / probes.max(1);
    for probe in 0..probes {
        let at = probe * spacing + spacing / 2;
        let is_for_binary = block.len() >= MIN_BINARY && (probes == 1 || probe % BINARY_EVERY == 1);
        let open = survey.ranges_of(|bid| !is_taken(bid)).find(|open| open.contains(&at));
        let Some(open) = open.filter(|_| at >= floor) else { continue };
        let Some(shape) = guess(kernel, &block[at..], is_for_binary, size) else { continue };
        let bounds = floor.max(open.start)..open.end;
        let range = extent(bounds, at, |at| shape.fits(kernel, &block[at..]));
        if range.len() < MIN_AMID_OTHERS.min(block.len() / 2) {
            continue;
        }
        floor = range.end;
        tables.extend(match shape {
            Shape::Text { dialect, columns } => {
                let rows = &block[range.start..];
                let is_tidy =
                    |at| vectorized!(kernel, || lines::are_tidy(&rows[at..], dialect, columns));
                // Slots seldom beat a tidy table, and bid only where the kind is text.
                let is_final = !survey.settings.effort.is_thorough()
                    && spread(range.len(), TIDY_PROBES).all(is_tidy);
                let kind = if is_final { Kind::Table } else { Kind::Text };
                let bid =
                    Bid::new(range, kind, Confidence::Doubtful, Cutting::Text { dialect, columns });
                Some(Bid { estimate: Estimate::BySample(TEXT_DISCOUNT), ..bid })
            }
            Shape::Binary { width } if range.len() < MIN_RECORDS * width => None,
            Shape::Binary { width } => layout::bid(survey, range, width),
        });
    }
    tables
}

/// The shape at the front of `bytes`, unless a table of that `size` would be too short to pay.
fn guess(kernel: Kernel, bytes: &[u8], is_for_binary: bool, size: usize) -> Option<Shape> {
    let mut counts = [0u16; 256];
    bytes.iter().take(GLIMPSE).for_each(|&byte| counts[usize::from(byte)] += 1);
    let [low, high] = [&counts[1..9], &counts[0xf8..]].map(|counts| counts.iter().sum::<u16>());
    let is_noise = counts.iter().filter(|&&count| count > 0).count() >= NOISY;
    // Some encodings of text have very low or very high bytes, and nearly all binary records do.
    let may_be_text = usize::from(low.min(high)) < GLIMPSE / 64
        && usize::from(counts[0] + low) < GLIMPSE / 4
        && !is_noise;
    let digits = counts[usize::from(b'0')..][..10].iter().sum::<u16>();
    let separators = b",;|\t".map(|sign| counts[usize::from(sign)]).iter().sum::<u16>();
    let is_dense = usize::from(digits.max(5 * separators)) >= GLIMPSE / 3;
    let may_be_text = may_be_text && (size >= MIN_WITH_TEXT || is_dense);
    let may_be_binary = is_for_binary && counts[0] + low + high > 0 && !is_noise;
    vectorized!(kernel, || {
        if may_be_text && let Some((dialect, columns)) = lines::guess(bytes) {
            let is_ragged =
                || dialect.separator == b' ' && !lines::are_even(bytes, dialect, columns);
            return (size >= MIN_RAGGED || !is_ragged())
                .then_some(Shape::Text { dialect, columns });
        }
        if may_be_binary { Some(Shape::Binary { width: width::guess(bytes)? }) } else { None }
    })
}

/// How far around `at` a table goes on, within `bounds`.
fn extent(bounds: Range<usize>, at: usize, fits: impl Fn(usize) -> bool) -> Range<usize> {
    let edge = |limit: usize| {
        let towards =
            |from: usize, step: usize| limit.clamp(from.saturating_sub(step), from + step);
        let (mut good, mut step) = (at, 4 * GAP);
        let mut bad = loop {
            let next = towards(good, step);
            // One odd spot does not end a table, if a good one follows closely.
            let beyond = towards(next, GAP);
            match [next, beyond].into_iter().find(|&place| fits(place)) {
                Some(place) if place == limit => return limit,
                Some(place) => (good, step) = (place, (SPACING / 2).min(2 * step)),
                None => break next,
            }
        };
        while good.abs_diff(bad) > EDGE {
            let middle = good.midpoint(bad);
            *if fits(middle) { &mut good } else { &mut bad } = middle;
        }
        good
    };
    // A table can take in a heading or a few last rows for less than a part of their own costs.
    let (start, end) = (edge(bounds.start), edge(at.max(bounds.end.saturating_sub(GAP))));
    let is_near = |edge: usize, bound: usize| edge.abs_diff(bound) <= GAP;
    (if is_near(start, bounds.start) { bounds.start } else { start })
        ..(if is_near(end, bounds.end) { bounds.end } else { end })
}
