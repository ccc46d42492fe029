//! Where slots are worth a try.

use super::write::Slots;
use crate::model::interface::{Bid, Confidence, Estimate, Kind, Scratch, Survey};
use crate::model::probe::regions::is_text;

/// Less text than this has too few numbers in each site.
const SHORTEST: usize = 64 << 10;

/// With fewer digits than one byte in this many, the numbers are too small a part of the size.
const DIGIT_SHARE: usize = 24;

/// Slots are priced against repeats, but have to beat words, which take about a sixth less.
const HANDICAP: f32 = 1.15;

pub(crate) fn detect(survey: &Survey, _: &mut Scratch) -> Vec<Bid> {
    let has_numbers = |window: &[u8]| {
        let digits = window.iter().map(|byte| u16::from(byte.is_ascii_digit())).sum::<u16>();
        usize::from(digits) * DIGIT_SHARE >= window.len() && is_text(window)
    };
    let ranges = survey.regions(SHORTEST, has_numbers);
    ranges
        .into_iter()
        .map(|range| Bid {
            estimate: Estimate::BySample(HANDICAP),
            ..Bid::new(range, Kind::Text, Confidence::Doubtful, Slots)
        })
        .collect()
}
