//! The bracket: bids that cover a block from end to end, each with the earlier bids that it challenges.

use crate::model::interface::{Bid, Confidence};
use crate::model::registry::Row;

#[derive(Clone)]
pub(super) struct Entry {
    pub row: &'static Row,
    pub bid: Bid,
    /// Together they cover just the range of the bid. Plain bytes have none.
    pub rivals: Vec<Entry>,
}

/// A model with inner parts starts afresh in each part, with no history and no vocabulary. So a bid
/// may cut into its range only if it takes at least this fraction of it.
const LEAST_FRACTION: usize = 4;

/// Whether `bid` is too small to make up for the harm of the cuts that it needs.
pub(super) fn would_splinter(entries: &[Entry], bid: &Bid) -> bool {
    entries.iter().filter(|entry| !entry.row.is_general).any(|entry| {
        let range = &entry.bid.range;
        range.contains(&bid.range.start) && bid.range.len() < range.len() / LEAST_FRACTION
    })
}

/// Enters `bid`, with whatever was there in its range as its rivals.
pub(super) fn challenge(entries: &mut Vec<Entry>, row: &'static Row, bid: Bid) {
    let (first, end) = (cut(entries, bid.range.start), cut(entries, bid.range.end));
    let rivals = entries.drain(first..end).collect();
    entries.insert(first, Entry { row, bid, rivals });
}

/// `entries`, with each doubtful specialist at their top replaced by its rivals.
pub(super) fn without_doubtful(entries: &[Entry]) -> Vec<Entry> {
    let kept = entries.iter().flat_map(|entry| match entry.bid.confidence {
        Confidence::Doubtful if !entry.row.is_general => &entry.rivals[..],
        _ => std::slice::from_ref(entry),
    });
    kept.cloned().collect()
}

/// What `entries` hold before `place`, and from there on.
pub(super) fn split(entries: &[Entry], place: usize) -> (Vec<Entry>, Vec<Entry>) {
    let mut front = entries.to_vec();
    let kept = cut(&mut front, place);
    let back = front.split_off(kept);
    (front, back)
}

/// Splits the entry that `place` is inside, if any. Gives the number of entries before `place`.
fn cut(entries: &mut Vec<Entry>, place: usize) -> usize {
    let index = entries.partition_point(|entry| entry.bid.range.end <= place);
    let Some(front) = entries.get_mut(index).filter(|entry| entry.bid.range.start < place) else {
        return index;
    };
    let kept = cut(&mut front.rivals, place);
    let mut back =
        Entry { row: front.row, bid: front.bid.clone(), rivals: front.rivals.split_off(kept) };
    (front.bid.range.end, back.bid.range.start) = (place, place);
    entries.insert(index + 1, back);
    index + 1
}
