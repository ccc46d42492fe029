//! The bracket: bids that cover a block from end to end, each with the earlier bids that it challenges.

use crate::model::registry::Row;
use crate::model::shared::bid::Bid;

#[derive(Clone)]
pub(super) struct Entry {
    pub row: &'static Row,
    pub bid: Bid,
    /// Together they cover just the range of the bid. Plain bytes have none.
    pub rivals: Vec<Entry>,
}

/// Enters `bid`, with whatever was there in its range as its rivals.
pub(super) fn challenge(entries: &mut Vec<Entry>, row: &'static Row, bid: Bid) {
    let (first, end) = (cut(entries, bid.range.start), cut(entries, bid.range.end));
    let rivals = entries.drain(first..end).collect();
    entries.insert(first, Entry { row, bid, rivals });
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
