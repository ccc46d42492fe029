//! The bracket: bids that cover a block from end to end, each with the earlier bids that it challenges.

use crate::model::interface::Bid;
use crate::model::registry::Row;
use std::ops::Range;

pub(super) struct Entry {
    pub row: &'static Row,
    pub bid: Bid,
    /// Together they cover just the range of the bid. Plain bytes have none.
    pub rivals: Vec<Entry>,
    /// If the bid really takes more bits for each byte than this, its rivals are written too.
    pub max_rate: f32,
}

impl Entry {
    /// Its rivals are what `entries` hold in its range.
    pub fn new(row: &'static Row, bid: Bid, entries: &[Entry]) -> Entry {
        Entry { row, rivals: within(entries, bid.range.clone()), bid, max_rate: f32::INFINITY }
    }
}

/// The bytes that a bid for `range` would cut off from the parts of specialised models.
pub(super) fn severed(entries: &[Entry], range: &Range<usize>) -> usize {
    let special =
        entries.iter().filter(|entry| !entry.row.is_general).map(|entry| &entry.bid.range);
    let cut = special.filter(|other| other.start < range.end && range.start < other.end);
    cut.map(|other| range.start.saturating_sub(other.start) + other.end.saturating_sub(range.end))
        .sum()
}

/// Puts `entry` in the place of its rivals.
pub(super) fn enter(entries: &mut Vec<Entry>, entry: Entry) {
    let Range { start, end } = entry.bid.range;
    let first = entries.partition_point(|it| it.bid.range.end <= start);
    let last = entries.partition_point(|it| it.bid.range.start < end);
    let [before, after] = [0..start, end..usize::MAX].map(|it| within(&entries[first..last], it));
    entries.splice(first..last, before.into_iter().chain([entry]).chain(after));
}

/// What `entries` hold in `range`, cut at its ends.
pub(super) fn within(entries: &[Entry], range: Range<usize>) -> Vec<Entry> {
    let cut = |Entry { row, bid, rivals, max_rate }: &Entry| {
        let range = bid.range.start.max(range.start)..bid.range.end.min(range.end);
        (!range.is_empty()).then(|| Entry {
            row,
            rivals: within(rivals, range.clone()),
            bid: Bid { range, ..bid.clone() },
            max_rate: *max_rate,
        })
    };
    entries.iter().filter_map(cut).collect()
}
