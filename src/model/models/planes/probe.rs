//! A glance at a sample: do its bytes resemble those a fixed distance away?
//!
//! In numbers, the high byte of each element is close to that of the next. In text no distance
//! stands out, and so text is never put to the costlier search.

use crate::kernel::{Kernel, vectorized};

/// The distances tried: each a width times a number of channels.
const STRIDES: [usize; 8] = [1, 2, 3, 4, 6, 8, 12, 16];

/// A multiple of every stride. Samples start at multiples of it, so that they agree on phase.
pub(super) const PERIOD: usize = 48;

/// The bytes in a sample. A probe looks one period further.
pub(super) const SAMPLE: usize = 20 * PERIOD;

/// A distance that shows how often bytes are close by chance.
const UNRELATED: usize = 37;

/// How many more close pairs than by chance make a stride stand out.
const MARGIN: usize = SAMPLE / 14;
const NEIGHBOUR_MARGIN: usize = SAMPLE / 5;

/// What a probe saw. Samples of the same shape probably want the same layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Shape {
    pub stride: usize,
    /// The place in the stride where bytes change least.
    phase: usize,
    /// Roughly the usual value there, which tells a float's exponent from a small integer.
    band: usize,
}

/// Looks at the sample at the front of `bytes`.
pub(super) fn probe(kernel: Kernel, bytes: &[u8]) -> Option<Shape> {
    if is_prose(&bytes[..SAMPLE / 4]) {
        return None;
    }
    let close = |stride| vectorized!(kernel, || close_pairs(bytes, stride));
    let total = |pairs: &[u8; PERIOD]| pairs.iter().map(|&count| usize::from(count)).sum::<usize>();
    let (mut by_chance, pairs) = (total(&close(UNRELATED)), STRIDES.map(close));
    // Neighbouring bytes are somewhat alike in text too. Unless that is marked, it is chance.
    if total(&pairs[0]) < by_chance + NEIGHBOUR_MARGIN {
        by_chance = by_chance.max(total(&pairs[0]));
    }
    let best = pairs.iter().map(total).max().filter(|&best| best >= by_chance + MARGIN)?;
    // The multiples of the true stride do about as well as it does.
    let enough = best - (best - by_chance) / 4;
    let (stride, pairs) =
        STRIDES.into_iter().zip(pairs).find(|(_, pairs)| total(pairs) >= enough)?;
    let at = |phase: usize| pairs[phase..].iter().step_by(stride).map(|&count| usize::from(count));
    let most = (0..stride).map(|phase| at(phase).sum::<usize>()).max()?;
    let phase = (0..stride).find(|&phase| at(phase).sum::<usize>() >= most - most / 4)?;
    let mut votes = [0; 4];
    for period in bytes[..SAMPLE].as_chunks::<PERIOD>().0 {
        votes[usize::from(period[phase].wrapping_add(16) >> 5) % 4] += 1;
    }
    Some(Shape { stride, phase, band: (0..4).max_by_key(|&band| votes[band])? })
}

/// Indented lines and columns have a stride too. Only text of a very few letters is left to planes.
fn is_prose(bytes: &[u8]) -> bool {
    let is_printed = |byte: &u8| matches!(byte, b' '..=b'~' | b'\t' | b'\n' | b'\r');
    let (mut seen, all_printed) = ([false; 256], bytes.iter().fold(true, |a, b| a & is_printed(b)));
    let mut new = bytes.iter().filter(|&&it| !std::mem::replace(&mut seen[usize::from(it)], true));
    all_printed && bytes.contains(&b'\n') && new.nth(12).is_some()
}

/// By place in the period, the bytes within 4 of the one `stride` later, sign bits aside.
#[inline(always)]
fn close_pairs(bytes: &[u8], stride: usize) -> [u8; PERIOD] {
    let (early, late) = (&bytes[..SAMPLE], &bytes[stride..][..SAMPLE]);
    let mut is_close = [0; SAMPLE];
    for ((is_close, early), late) in is_close.iter_mut().zip(early).zip(late) {
        *is_close = u8::from(early.wrapping_sub(*late).wrapping_add(4) & 0x7f <= 8);
    }
    let periods = is_close.as_chunks::<PERIOD>().0.iter();
    periods.fold([0; PERIOD], |sum, period| std::array::from_fn(|place| sum[place] + period[place]))
}
