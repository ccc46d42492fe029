//! Matches in the last bytes of a part, where the parsers do not search. In a short message, those
//! can be half of it.

use super::compare::{MARGIN, Text};
use super::history::History;
use super::write::{Match, Sequences};
use crate::kernel::lanes::padded;

/// A shorter match costs more than its bytes.
const MIN_LENGTH: usize = 6;

/// Takes the longest match at each place from `anchor` on, which is where the last match ended.
#[inline(always)]
pub(super) fn parse<const W: usize, const ROW: usize, const TABLES: usize>(
    history: &History<W, ROW, TABLES>,
    anchor: usize,
    sequences: &mut Sequences<W>,
) {
    if W > 1 {
        return;
    }
    let (text, first) = (history.text, anchor.max(history.text.limit()));
    let (tail, mut at) = (padded::<{ 2 * MARGIN }>(&text.0[first..]), first);
    while at + MIN_LENGTH <= text.len() {
        let mut best = (0, 0);
        history.look_up(Text(&tail), at - first, |from| {
            if from < at {
                best = best.max((text.common_length(from, at), from));
            }
        });
        let (length, from) = best;
        if length >= MIN_LENGTH {
            sequences.push(text, Match::new(at, length, at - from));
        }
        at += if length >= MIN_LENGTH { length } else { 1 };
    }
}
