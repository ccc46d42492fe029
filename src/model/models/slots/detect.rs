//! Where slots are worth a try.

use super::write::Slots;
use crate::model::interface::{Bid, Confidence, Estimate, Kind, Scratch, Survey};
use crate::model::probe::regions::is_text;

/// Less text than this has too few numbers in each site.
const MIN_TEXT_SIZE: usize = 64 << 10;

/// With fewer digits than one byte in this many, the numbers are too small a part of the size.
const DIGIT_SHARE: usize = 24;

/// Slots are priced against repeats, but have to beat words, which take about a tenth less.
const HANDICAP: f32 = 1.12;

/// The price of a region's edge, in bytes of text with numbers.
const EDGE_PRICE: usize = 64 << 10;

pub(crate) fn detect(survey: &Survey, _: &mut Scratch) -> Vec<Bid> {
    let gain = |window: &[u8], _| {
        let digits = window.iter().map(|byte| u16::from(byte.is_ascii_digit())).sum::<u16>();
        if usize::from(digits) * DIGIT_SHARE >= window.len() && is_text(window) {
            1.0
        } else {
            -1.0
        }
    };
    let bid = |range| Bid {
        estimate: Estimate::BySample(HANDICAP),
        ..Bid::new(range, Kind::Text, Confidence::Doubtful, Slots)
    };
    survey.regions(MIN_TEXT_SIZE, EDGE_PRICE, gain).into_iter().map(bid).collect()
}
