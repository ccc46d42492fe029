//! Telling the width of binary records: the distance at which most bytes come again.

use crate::kernel::lanes::equal_bytes;

/// The widths that are tried, in bytes. Planes serve for narrower records.
const NARROWEST: usize = 3;
const WIDEST: usize = 512;

/// The bytes compared at each distance, at a first look and at a closer one.
const GLANCE: usize = 512;
const WINDOW: usize = 2048;

/// A width is accepted if 1/N of the bytes agree at that distance and not at others.
const SHARE: usize = 20;

/// This percentage of a single score may be chance, and is discounted.
const LUCK: usize = 30;

/// The distance in bytes at which records are checked to be still in step.
const FAR: usize = 6 << 10;

/// The number of bytes among the first `window` that equal the one `lag` later.
#[inline(always)]
fn alike(bytes: &[u8], window: usize, lag: usize) -> usize {
    let pairs = bytes[..window].as_chunks::<64>().0.iter().zip(bytes[lag..].as_chunks().0);
    let mut count = 0;
    for (early, late) in pairs {
        count += equal_bytes(early, late).count_ones() as usize;
    }
    count
}

#[inline(always)]
pub(super) fn guess(bytes: &[u8]) -> Option<usize> {
    best_width(bytes, GLANCE)?;
    let width = best_width(bytes, WINDOW).filter(|&width| width >= NARROWEST)?;
    // Rows that only have about the same length are out of step with those further on.
    let far = FAR.min(bytes.len() / 8);
    let steps = (0..4).filter(|step| fits(&bytes[step * far..], (far / width).max(1) * width));
    (steps.count() >= 3).then_some(width)
}

#[inline(always)]
fn best_width(bytes: &[u8], window: usize) -> Option<usize> {
    let widest = WIDEST.min(bytes.len() / 8);
    let window = window.min(bytes.len() - widest - 1);
    let mut counts = [0; WIDEST + 2];
    for (lag, count) in counts[..widest + 2].iter_mut().enumerate() {
        *count = alike(bytes, window, lag);
    }
    // Bytes that are merely near each other are alike too, so a width must beat its neighbours.
    let score = |lag: usize| counts[lag].saturating_sub(counts[lag - 1].midpoint(counts[lag + 1]));
    let top = (2..=widest)
        .rev()
        .max_by_key(|&lag| score(lag))
        .filter(|&top| score(top) >= window / SHARE)?;
    // The multiples of the true width do about as well as it does, and a part of it does worse.
    // The fewer multiples a width has, the more of its score may be luck.
    let worth = |&width: &usize| {
        let count = widest / width;
        let mean = 100 * (width..=widest).step_by(width).map(score).sum::<usize>() / count;
        mean - mean * LUCK / (10_000 * count).isqrt()
    };
    (2..=top).rev().filter(|&width| top.is_multiple_of(width)).max_by_key(worth)
}

/// Whether the front of `bytes` could be records whose width divides `lag`.
#[inline(always)]
pub(super) fn fits(bytes: &[u8], lag: usize) -> bool {
    let window = WINDOW.min(bytes.len().saturating_sub(lag + 3));
    let by_chance = || alike(bytes, window, lag + 1).min(alike(bytes, window, lag + 3));
    window < GLANCE || alike(bytes, window, lag) >= by_chance() + window / (2 * SHARE)
}
