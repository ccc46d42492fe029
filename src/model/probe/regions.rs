//! Finding the regions of a block that hold one kind of data, from short windows at even distances.

use crate::kernel::lanes::count_of;
use std::ops::Range;

/// A window of `WINDOW` bytes stands for `STRIDE` bytes.
const STRIDE: usize = 32 << 10;
const WINDOW: usize = 512;

/// Other data of up to this many bytes is taken in. A part of its own, and the break in the
/// history of matches, would cost more than a wrong model does.
const GAP: usize = 256 << 10;

/// The regions `within` a block where most windows `fit`.
pub(crate) fn fitting(
    block: &[u8],
    within: Range<usize>,
    fit: impl Fn(&[u8]) -> bool,
) -> Vec<Range<usize>> {
    let Range { start: first, end: last } = within;
    // Each range with the number of its bytes that fit.
    let mut found: Vec<(Range<usize>, usize)> = Vec::new();
    for start in within.step_by(STRIDE) {
        let end = last.min(start + STRIDE);
        // Windows start at multiples of 4, so that they agree on where instructions do.
        let window = &block[start.midpoint(end) / 4 * 4..end];
        if fit(&window[..window.len().min(WINDOW)]) {
            match found.last_mut() {
                Some((range, size)) if start - range.end <= GAP => {
                    (range.end, *size) = (end, *size + end - start)
                }
                _ => found.push((start..end, end - start)),
            }
        }
    }
    let widen = |(range, size): (Range<usize>, usize)| {
        let slack = GAP.min(size / 4);
        let start = if range.start - first <= slack { first } else { range.start };
        let end = if last - range.end <= slack { last } else { range.end };
        let is_all = end - start == last - first;
        (2 * size >= range.len() && (is_all || size >= GAP / 2)).then_some(start..end)
    };
    found.into_iter().filter_map(widen).collect()
}

/// Text in any encoding of single bytes or UTF-8 has next to no control codes. Zeros are allowed,
/// since a tar pads with them, and a list may end each name with one. Many short runs of zeros
/// mean a table of small numbers.
pub(crate) fn is_text(window: &[u8]) -> bool {
    let is_control = |byte: u8| matches!(byte, 1..=7 | 14..=26 | 28..=31);
    let controls = window.iter().map(|&byte| u16::from(is_control(byte))).sum::<u16>();
    let starts_run = |(&byte, &next): (&u8, &u8)| u16::from((byte != 0) & (next == 0));
    let runs = || window.iter().zip(window.iter().skip(1)).map(starts_run).sum::<u16>();
    usize::from(controls) <= window.len() / 128
        && (count_of(0, window) <= window.len() / 4 || usize::from(runs()) <= window.len() / 24)
}
