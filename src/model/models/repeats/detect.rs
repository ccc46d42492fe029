//! Finding out cheaply where a search for repeats could pay.

use super::Repeats;
use crate::huffman::counts::Histogram;
use crate::model::interface::{Bid, Confidence, Content, Estimate, Kind, Scratch, Survey};
use crate::model::lz::Alphabet;
use crate::model::probe::copies::{near_share_is_over, pool_bits};
use crate::model::probe::sampler::rate_windows;
use std::ops::Range;

/// Fewer bytes cannot pay for the sizes and streams of this model.
const MIN_SIZE: usize = 16;

/// A shorter range is searched without a look at it first: the look would take as long.
const PROBED_FROM: usize = 8 << 10;

/// A far match costs about half this many bits, so it pays well where it replaces them.
const PAYING_BITS: f32 = 48.0;

/// Under this rate in bits per byte, the shortest codeword is too long and only repeats can help.
const LOW_RATE: f32 = 1.25;

/// With at most this many byte values, most keys of the hash table also occur by chance.
const FEW_LETTERS: usize = 13;

/// Such bytes take at most this many bits each.
const FEW_LETTERS_RATE: f32 = 4.1;

/// About the bits for each byte when every 8 bytes are a far match.
const POOL_RATE: f32 = 3.5;

/// On bytes of few letters a search must gain this much to be worth its time.
const HANDICAP: f32 = 1.02;

/// An alphabet is small if this many byte values make up all but 1/32 of the data.
const SMALL_ALPHABET: usize = 5;

/// Numbers recur if planes leave over this many bits for each byte, and this share lies in far copies.
const NOISY_RATE: f32 = 6.0;
const RECURRING_SHARE: f32 = 0.3;

/// The signs that a search will pay: a length of near copies and their least share of the places,
/// and the least share of far copies. Planes make numbers so small that they need stronger signs.
const SIGNS: (usize, f32, f32) = (4, 1.0 / 64.0, 0.03);
const SIGNS_IN_NUMBERS: (usize, f32, f32) = (8, 1.0 / 16.0, 0.2);

/// The bits that a dictionary must save on each value to be worth a look.
const POOL_SAVING: f32 = 6.0;

/// Repeats are written beside planes, whatever a sample says, where numbers have under this many
/// bytes or this share of their slice. Those are mostly tables in a program, which often recur.
const MIN_ARRAY: usize = 4 << 10;
const ARRAY_SHARE: f32 = 0.85;

/// No sample can price the matches in fewer bytes of few letters.
const MIN_SAMPLED: usize = 32 << 10;

/// Probes often miss a far copy in fewer bytes of such numbers, so none is needed. Thorough levels double it.
const MIN_PROBED: usize = 128 << 10;

pub(crate) fn detect(survey: &Survey, _: &mut Scratch) -> Vec<Bid> {
    use Confidence::{Certain, Doubtful, Likely, Unknown};
    let numbers = survey.ranges_of(|rival| matches!(rival.kind, Kind::Numbers { .. }));
    let is_mixed =
        numbers.map(|it| it.len() as f32).sum::<f32>() < ARRAY_SHARE * survey.range.len() as f32;
    let min_probed = MIN_PROBED << u8::from(survey.settings.effort.is_thorough());
    // In sparse data the copy probes mostly miss what lies between the runs, and a match search is quick.
    let is_sparse =
        |rival: &Bid| !survey.settings.is_hasty && rival.rate().is_some_and(|it| it < LOW_RATE);
    // Neighbours with the same confidence share a bid.
    let mut runs: Vec<(Range<usize>, Confidence)> = Vec::new();
    for rival @ Bid { range, kind, .. } in survey.earlier.iter().copied() {
        let bytes = &survey.block[range.clone()];
        let is_one_run = || bytes[1..] == bytes[..bytes.len() - 1];
        let pays = survey.origin == 0 && !is_one_run() && may_pay(survey, rival, is_mixed);
        let confidence = match (kind, pays) {
            // A part with a dictionary is weighed as a whole.
            _ if survey.origin > 0 => Certain,
            (Kind::Numbers { is_in_base: true, .. }, false) => continue,
            (Kind::Numbers { .. }, false) if is_mixed && range.len() < min_probed => Unknown,
            (_, false) if is_sparse(rival) && !is_one_run() => Unknown,
            (_, false) => continue,
            (Kind::Unknown, _) => Likely,
            _ if recurs(survey, rival) => Likely,
            _ if is_mixed || range.len() < MIN_ARRAY => Unknown,
            _ => Doubtful,
        };
        match runs.last_mut() {
            Some((run, it)) if run.end == range.start && *it == confidence => run.end = range.end,
            _ => runs.push((range.clone(), confidence)),
        }
    }
    let bid = |(range, confidence): (Range<usize>, _)| {
        let (alphabet, has_few_letters) = alphabet(survey, range.clone());
        // Matches may lose to plain bytes where they occur by chance. Symbols have shown long copies already.
        let may_lose = has_few_letters && survey.content != Content::Symbols;
        let middle = survey.bid_at(range.start.midpoint(range.end));
        let (confidence, estimate) = match confidence {
            Likely if recurs(survey, middle) => (Likely, Estimate::Rate(POOL_RATE)),
            Likely if may_lose && range.len() < MIN_SAMPLED => (Unknown, Estimate::BySample(1.0)),
            Likely if may_lose => (Doubtful, Estimate::BySample(HANDICAP)),
            _ => (confidence, Estimate::BySample(1.0)),
        };
        Bid { estimate, ..Bid::new(range, Kind::Repetitive, confidence, Repeats(alphabet)) }
    };
    runs.into_iter().filter(|(range, _)| range.len() >= MIN_SIZE).map(bid).collect()
}

/// Whether numbers that planes hardly shrink come from a pool of recurring values. A sample is too
/// short to show that.
fn recurs(survey: &Survey, rival: &Bid) -> bool {
    matches!(rival.kind, Kind::Numbers { .. })
        && rival.rate().is_some_and(|rate| rate > NOISY_RATE)
        && survey.far.share_in(&survey.block[rival.range.clone()], 8) > RECURRING_SHARE
}

/// Whether there are signs of enough copies to beat `rival`. A slice `is_mixed` unless it is nearly all numbers.
fn may_pay(survey: &Survey, rival: &Bid, is_mixed: bool) -> bool {
    let (bytes, rate) = (&survey.block[rival.range.clone()], rival.rate().unwrap_or(8.0));
    let (paying, effort) = ((PAYING_BITS / rate.max(LOW_RATE)) as usize, survey.settings.effort);
    if survey.content == Content::Symbols {
        let is_quick = survey.settings.is_hasty && effort.probes_symbols;
        return !is_quick || rate < LOW_RATE || survey.far.share(paying) >= 1.0 / 8.0;
    }

    let is_numbers = matches!(rival.kind, Kind::Numbers { period: 2.., .. });
    // Probing a short range takes about as long as parsing it. Only an array is probed, as it seldom has matches.
    let is_short = bytes.len() < PROBED_FROM || survey.range.len() < 8 * PROBED_FROM;
    let is_array = is_numbers && !is_mixed && bytes.len() >= MIN_ARRAY;
    // A stretch between numbers may be too short for the probes to hit a far copy of it.
    let is_between = rival.kind == Kind::Unknown && bytes.len() < survey.range.len();
    if !effort.probes_input
        || survey.is_forced
        || is_short && !is_array
        || is_between && effort.is_thorough()
    {
        return true;
    }
    let (length, near, far) = if is_numbers && !is_short { SIGNS_IN_NUMBERS } else { SIGNS };
    // Values from a small pool suit a dictionary, and fields look only where repeats have bid.
    let is_pooled = || {
        matches!(rival.kind, Kind::Numbers { period: 4, .. })
            && pool_bits(bytes).is_some_and(|bits| bits + POOL_SAVING < 4.0 * rate)
    };
    near_share_is_over(bytes, length, near)
        || is_pooled()
        || survey.far.share_in(bytes, paying) > far
}

/// The alphabet of `range`, and whether nearly all the bytes are among [`FEW_LETTERS`] values.
fn alphabet(survey: &Survey, range: Range<usize>) -> (Alphabet, bool) {
    if range.len() < PROBED_FROM {
        return (Alphabet::Usual, false);
    }
    // These bytes start the letters from Greek to Thai. A letter of Chinese says more, and is left out.
    let leads = |bytes: &[u8]| bytes.iter().map(|it| u16::from(matches!(it, 0xce..=0xe1))).sum();
    if rate_windows(range.clone()).all(|it| it.len() as u16 / 5 < leads(&survey.block[it])) {
        return (Alphabet::Wide, false);
    }
    let rival = survey.bid_at(range.start);
    if rival.kind == Kind::Unknown && rival.rate() > Some(FEW_LETTERS_RATE) {
        return (Alphabet::Usual, false);
    }
    let mut counts = Histogram::EMPTY;
    for window in rate_windows(range) {
        counts.add(&Histogram::of(survey.settings.kernel, &survey.block[window]));
    }
    let total = counts.total();
    // Where one byte is most of the data, the others are rare enough for short matches to pay.
    let is_even = counts.0.iter().all(|&count| count < total / 2);
    let is_padding = counts.0[0] >= total / 2;
    let mut has_only = |letters: usize| {
        counts.0.select_nth_unstable(256 - letters).0.iter().sum::<u32>() <= total / 32
    };
    let alphabet =
        if is_even && has_only(SMALL_ALPHABET) { Alphabet::Small } else { Alphabet::Usual };
    (alphabet, !is_padding && has_only(FEW_LETTERS))
}
