//! The one way to sample: evenly, so that no odd spot decides, and the same on every run.

use std::ops::Range;

/// The middles of `count` equal shares of `0..len`.
pub(crate) fn spread(len: usize, count: usize) -> impl Iterator<Item = usize> + Clone {
    let (len, count) = (len as u64, count as u64);
    (0..count).map(move |pick| ((2 * pick + 1) * len / (2 * count)) as usize)
}

/// `count` windows of `size` items, or of all if there are fewer, spread over `range`.
pub(crate) fn windows(
    range: Range<usize>,
    count: usize,
    size: usize,
) -> impl Iterator<Item = Range<usize>> + Clone {
    let (first, size) = (range.start, size.min(range.len()));
    spread(range.len() - size, count).map(move |start| first + start..first + start + size)
}
