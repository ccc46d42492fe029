//! Where words are worth a try.

use super::write::Words;
use crate::model::interface::{Bid, Confidence, Estimate, Kind, Scratch, Survey};
use crate::model::probe::regions::is_text;
use std::ops::Range;

/// In less text than this, most words occur once and the vocabulary costs more than it saves.
const SHORTEST: usize = 64 << 10;

/// The longest that a run of letters and digits may be on average, in bytes.
const LONGEST_MEAN: usize = 16;

/// The fewest bytes for each word on average. Denser tokens take too long to number.
const SHORTEST_MEAN: usize = 4;

pub(crate) fn detect(survey: &Survey, _: &mut Scratch) -> Vec<Bid> {
    let bid = |range: Range<usize>| {
        // Where matches may lose to plain bytes, so may words.
        let confidence = match survey.bid_at(range.start.midpoint(range.end)).confidence {
            Confidence::Doubtful => Confidence::Doubtful,
            _ => Confidence::Likely,
        };
        Bid {
            estimate: Estimate::AsRivals,
            ..Bid::new(range, Kind::Text, confidence, Words { may_stop: !survey.is_forced })
        }
    };
    let tries_sparse = survey.settings.effort.tries_sparse_words;
    let fits =
        |window: &[u8]| is_text(window) && has_words(window) || tries_sparse && is_sparse(window);
    survey.regions(SHORTEST, fits).into_iter().map(bid).collect()
}

/// In bytes that are nearly all zero, a token is a run of up to 15 zeros with the odd other byte. It
/// gets one codeword, where repeats would spend a literal and a match.
fn is_sparse(window: &[u8]) -> bool {
    window.iter().filter(|&&byte| byte != 0).count() <= window.len() / 16
}

/// Whether the runs of letters are word-sized. Rejects DNA and base64.
fn has_words(window: &[u8]) -> bool {
    let is_break = |byte: u8| !(byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'/'));
    let breaks = window.iter().map(|&byte| u16::from(is_break(byte))).sum::<u16>();
    let is_end = |(&byte, &next): (&u8, &u8)| u16::from(!is_break(byte) & is_break(next));
    let ends = window.iter().zip(window.iter().skip(1)).map(is_end).sum::<u16>();
    usize::from(breaks) * LONGEST_MEAN >= window.len()
        && usize::from(ends) * SHORTEST_MEAN <= window.len()
}
