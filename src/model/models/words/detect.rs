//! Where words are worth a try.

use super::write::Words;
use crate::kernel::lanes::count_of;
use crate::model::interface::{Bid, Confidence, Content, Estimate, Kind, Scratch, Survey};
use crate::model::probe::regions::is_text;
use std::ops::Range;

/// In less text than this, most words occur once and the vocabulary costs more than it saves.
const MIN_TEXT_SIZE: usize = 64 << 10;

/// The longest that a run of letters and digits may be on average, in bytes.
const MAX_MEAN_RUN: usize = 16;

/// The fewest bytes for each word on average. Denser tokens take too long to number.
const MIN_MEAN_WORD: usize = 4;

/// The gain on text is 1. Bytes that are no text grow as words, and are far dearer to begin with.
const BINARY_GAIN: f32 = -24.0;

/// A region's edge costs the gain on text of this fraction of the block, and of at least so many bytes.
const EDGE_FRACTION: usize = 8;
const MIN_EDGE_PRICE: usize = 128 << 10;

pub(crate) fn detect(survey: &Survey, _: &mut Scratch) -> Vec<Bid> {
    // What another model hands on is text, whatever markers it has.
    let is_input = survey.content == Content::Unknown;
    let gain = |window: &[u8], _| match (is_sparse(window), is_text(window)) {
        (true, _) if survey.settings.effort.tries_sparse_words => 1.0,
        (false, true) if has_words(window) => 1.0,
        (false, false) if is_input => BINARY_GAIN,
        _ => -1.0,
    };
    let bid = |range| Bid {
        estimate: Estimate::AsRivals,
        ..Bid::new(range, Kind::Text, Confidence::Likely, Words { may_stop: !survey.is_forced })
    };
    let edge_price = MIN_EDGE_PRICE.max(survey.range.len() / EDGE_FRACTION);
    // Where matches have lost to a plain count of the bytes, so would words.
    let has_matches =
        |range: &Range<usize>| survey.bid_at(range.start.midpoint(range.end)).rate().is_none();
    survey
        .regions(MIN_TEXT_SIZE, edge_price, gain)
        .into_iter()
        .filter(has_matches)
        .map(bid)
        .collect()
}

/// In bytes that are nearly all zero, a token is a run of up to 15 zeros with the odd other byte. It
/// gets one codeword, where repeats would spend a literal and a match.
fn is_sparse(window: &[u8]) -> bool {
    window.len() - count_of(0, window) <= window.len() / 16
}

/// Whether the runs of letters are word-sized. Rejects DNA and base64.
fn has_words(window: &[u8]) -> bool {
    let is_break = |byte: u8| !(byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'/'));
    let breaks = window.iter().map(|&byte| u16::from(is_break(byte))).sum::<u16>();
    let is_end = |(&byte, &next): (&u8, &u8)| u16::from(!is_break(byte) & is_break(next));
    let ends = window.iter().zip(window.iter().skip(1)).map(is_end).sum::<u16>();
    usize::from(breaks) * MAX_MEAN_RUN >= window.len()
        && usize::from(ends) * MIN_MEAN_WORD <= window.len()
}
