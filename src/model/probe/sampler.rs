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

/// A rate is judged from this many windows of this many bytes. More would slow the coding of
/// numbers, which is little more than a copy.
const WINDOWS: usize = 4;
const WINDOW: usize = 2880;

/// Fewer bytes than this are too few to judge.
pub(crate) const MIN_JUDGED: usize = 960;

/// The windows from which to judge the byte counts of `range`.
pub(crate) fn rate_windows(range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let window = if range.len() < 4 * WINDOWS * WINDOW { MIN_JUDGED } else { WINDOW };
    windows(range.clone(), (range.len() / (4 * WINDOW)).clamp(1, WINDOWS), window)
}

/// The bits for each byte of `range`, from what `weigh` gives for its windows. It is 0 where
/// the range is too short to say.
pub(crate) fn mean_rate(range: Range<usize>, weigh: impl FnMut(Range<usize>) -> f32) -> f32 {
    let windows = || rate_windows(range.clone()).filter(|_| range.len() >= MIN_JUDGED);
    windows().map(weigh).sum::<f32>() / windows().count().max(1) as f32
}
