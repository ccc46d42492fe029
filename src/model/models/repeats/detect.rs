//! Finding out cheaply where a search for repeats could pay.

use super::Repeats;
use crate::huffman::counts::Histogram;
use crate::model::interface::{Bid, Confidence, Content, Kind, Scratch, Survey};
use crate::model::lz::Alphabet;
use crate::model::probe::copies::near_share_is_over;
use crate::model::probe::entropy::windows;
use std::ops::Range;

/// Fewer bytes cannot pay for the sizes and streams of this model.
const SHORTEST: usize = 16;

/// A shorter range is searched without a look at it first: the look would take as long.
const PROBED_FROM: usize = 8 << 10;

/// A far match costs about half this many bits, so it pays well where it replaces them.
const PAYING_BITS: f32 = 48.0;

/// Under this rate in bits per byte, the shortest codeword is too long and only repeats can help.
const LOW_RATE: f32 = 1.25;

/// An alphabet is small if this many byte values make up all but 1/32 of the data.
const SMALL_ALPHABET: usize = 5;

pub(crate) fn detect(survey: &Survey, _: &mut Scratch) -> Vec<Bid> {
    let bid = |range: Range<usize>| {
        let numbers = survey.earlier.iter().filter(|bid| matches!(bid.kind, Kind::Numbers { .. }));
        let inside = numbers.filter(|bid| range.contains(&bid.range.start));
        // Matches seldom lose much to plain bytes, but often to planes.
        let is_open = 2 * inside.map(|bid| bid.range.len()).sum::<usize>() > range.len();
        let confidence = if is_open { Confidence::Doubtful } else { Confidence::Likely };
        Bid::new(range.clone(), Kind::Repetitive, confidence, Repeats(alphabet(survey, range)))
    };
    let ranges = survey.ranges_of(|rival| may_pay(survey, rival));
    ranges.filter(|range| range.len() >= SHORTEST).map(bid).collect()
}

/// Whether there are signs of enough copies to beat `rival`.
fn may_pay(survey: &Survey, rival: &Bid) -> bool {
    let (bytes, rate) = (&survey.block[rival.range.clone()], rival.rate().unwrap_or(8.0));
    if survey.origin > 0 {
        return true;
    }
    if bytes.get(1..) == Some(&bytes[..bytes.len() - 1]) {
        return false;
    }
    let is_thorough = !survey.settings.effort.probes_input || survey.is_forced;
    let paying = (PAYING_BITS / rate.max(LOW_RATE)) as usize;
    if survey.content == Content::Symbols {
        let is_quick = survey.settings.is_hasty && survey.settings.effort.probes_symbols;
        return !is_quick || rate < LOW_RATE || survey.far.share(paying) >= 1.0 / 8.0;
    }
    // Planes make numbers so small that only long matches, and many, could beat them.
    let is_numbers = matches!(rival.kind, Kind::Numbers { period: 2.., .. });
    let (length, near, far) = if is_numbers { (8, 1.0 / 16.0, 0.2) } else { (4, 1.0 / 64.0, 0.03) };
    is_thorough
        || bytes.len() < PROBED_FROM
        || survey.range.len() < 8 * PROBED_FROM
        || near_share_is_over(bytes, length, near)
        || survey.far.share_in(bytes, paying) > far
}

fn alphabet(survey: &Survey, range: Range<usize>) -> Alphabet {
    if range.len() < PROBED_FROM {
        return Alphabet::Usual;
    }
    let mut counts = Histogram::EMPTY;
    for window in windows(range) {
        counts.add(&Histogram::of(survey.settings.kernel, &survey.block[window]));
    }
    let total = counts.total();
    let (rare, ..) = counts.0.select_nth_unstable(256 - SMALL_ALPHABET);
    let is_small = rare.iter().sum::<u32>() <= total / 32;
    // Where one byte is most of the data, the others are rare enough for short matches to pay.
    let is_even = counts.0.iter().all(|&count| count < total / 2);
    if is_small && is_even { Alphabet::Small } else { Alphabet::Usual }
}
