//! Finding the regions of a block that hold one kind of data, from short windows at even distances.

use super::path::cheapest_path;
use crate::kernel::lanes::count_of;
use std::ops::Range;

/// A range is judged by about this many windows of `WINDOW` bytes, if their distance is in `STRIDE`.
const WINDOWS: usize = 32;
const WINDOW: usize = 512;
const STRIDE: Range<usize> = 4 << 10..32 << 10;

/// The regions `within` a block where a model gains most. `gain` judges a window near some place: 1 if the model suits
/// it, and under 0 if it does harm. A region's edge costs as much as `edge_price` suitable bytes gain.
pub(crate) fn fitting(
    block: &[u8],
    within: Range<usize>,
    edge_price: usize,
    gain: impl Fn(&[u8], usize) -> f32,
) -> Vec<Range<usize>> {
    let stride = (within.len() / WINDOWS).clamp(STRIDE.start, STRIDE.end);
    let edge = |point: usize| within.end.min(within.start + point * stride);
    let cost = |point: usize, is_inside: usize| {
        // Windows start at multiples of 4, so that they agree on where instructions do.
        let window = &block[edge(point).midpoint(edge(point + 1)) / 4 * 4..within.end];
        let size = (edge(point + 1) - edge(point)) as f32;
        if is_inside == 1 {
            -size * gain(&window[..window.len().min(WINDOW)], edge(point))
        } else {
            0.0
        }
    };
    let path = cheapest_path(within.len().div_ceil(stride), 2, edge_price as f32, cost);
    let (mut regions, mut point) = (Vec::new(), 0);
    for run in path.chunk_by(usize::eq) {
        regions.extend((run[0] == 1).then(|| edge(point)..edge(point + run.len())));
        point += run.len();
    }
    regions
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
