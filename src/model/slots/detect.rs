//! Where slots are worth a try.

use super::write::Slots;
use crate::model::shared::bid::{Bid, Confidence, Survey};
use crate::model::shared::cells::{is_text, ranges_where};
use crate::model::shared::scratch::Scratch;

/// Less text than this has too few numbers in each context.
const SHORTEST: usize = 64 << 10;

/// With fewer digits than one byte in this many, the numbers are too small a part of the size.
const DIGIT_SHARE: usize = 24;

pub(in crate::model) fn detect(survey: &Survey, _: &mut Scratch) -> Vec<Bid> {
    let has_numbers = |window: &[u8]| {
        let digits = window.iter().map(|byte| u16::from(byte.is_ascii_digit())).sum::<u16>();
        usize::from(digits) * DIGIT_SHARE >= window.len() && is_text(window)
    };
    let ranges = ranges_where(survey, SHORTEST, has_numbers);
    ranges.into_iter().map(|range| Bid::new(range, Confidence::Doubtful, Slots)).collect()
}
