//! Cutting a range of numbers into parts.

use super::layout::{Layout, Transform};
use crate::model::probe::path::cheapest_path;
use crate::wire::little_endian;
use std::ops::Range;

/// A part has about this many bytes, to stay in the cache.
const PART: usize = 192 << 10;

/// The elements between the places where a signal may switch between first and second deltas.
const STRETCH: usize = 4096;

/// Every Nth element is sampled. N is prime, so that every channel gets its turn.
const STEP: usize = 47;

/// What a change must save, in bits: a part's header and its new codes.
const CHANGE_PRICE: f32 = 2000.0;

/// The parts for `bytes`, each with its layout as seen from its own start.
pub(crate) fn parts(layout: Layout, bytes: &[u8]) -> Vec<(Range<usize>, Layout)> {
    let elements = &bytes[layout.whole_elements(bytes.len())];
    let count = elements.len() / layout.width;
    let mut parts = Vec::new();
    let mut first = 0;
    for alike in transforms(layout, elements).chunk_by(|a, b| a == b) {
        let length = (alike.len() * STRETCH).min(count - first);
        let part_count = (length * layout.width / PART).max(1);
        let cut = |part: usize| layout.lead + (first + length * part / part_count) * layout.width;
        let layout = Layout { lead: 0, transform: alike[0], ..layout };
        parts.extend((0..part_count).map(|part| (cut(part)..cut(part + 1), layout)));
        first += length;
    }
    (parts[0].0.start, parts[0].1.lead) = (0, layout.lead);
    let last = parts.len() - 1;
    parts[last].0.end = bytes.len();
    parts
}

/// The transform for each stretch. In speech, vowels want second differences and hisses want first.
fn transforms(layout: Layout, elements: &[u8]) -> Vec<Transform> {
    let stretches = elements.len().div_ceil(STRETCH * layout.width).max(1);
    if !layout.is_signal() || stretches == 1 {
        return vec![layout.transform; stretches];
    }
    let bits: Vec<[u32; 2]> = elements
        .chunks(STRETCH * layout.width)
        .map(|stretch| residual_bits(layout, stretch))
        .collect();
    let path = cheapest_path(stretches, 2, CHANGE_PRICE / STEP as f32, |stretch, order| {
        bits[stretch][order] as f32
    });
    path.into_iter()
        .map(|order| [Transform::Difference, Transform::SecondDifference][order])
        .collect()
}

/// The bits that a sample of the first differences needs, and of the second.
fn residual_bits(layout: Layout, stretch: &[u8]) -> [u32; 2] {
    let (width, unused) = (layout.width, 32 - 8 * layout.width as u32);
    // At the top of a word, a number wraps as it does in its own width.
    let number = |bytes: &[u8]| {
        let word = bytes
            .first_chunk()
            .map_or_else(|| little_endian(bytes) as u32, |&four| u32::from_le_bytes(four));
        (if layout.big_endian { word.swap_bytes() >> unused } else { word } << unused) as i32
    };
    let bits = |residual: i32| (2 * (residual >> unused).unsigned_abs() + 1).ilog2();
    let lag = layout.channels * width;
    let mut sums = [0; 2];
    for window in stretch.windows(2 * lag + width).step_by(STEP * width) {
        let [early, middle, late] = [0, lag, 2 * lag].map(|at| number(&window[at..]));
        let first = late.wrapping_sub(middle);
        sums[0] += bits(first);
        sums[1] += bits(first.wrapping_sub(middle.wrapping_sub(early)));
    }
    sums
}
