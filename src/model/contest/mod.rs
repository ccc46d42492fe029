//! The contest: the one place that chooses among the models.
//!
//! Writing a block with every model would find the smallest result, and take ten times as long. So
//! the models bid first. In the order of the registry, each detector takes a cheap look at the block
//! and bids for the ranges that suit it. A bid challenges whatever was bid for its range before, and
//! those bids become its *rivals*. That makes a [`bracket`]: plain bytes at the bottom, and the most
//! specialised model on top.
//!
//! The bracket is settled from the top. A certain or likely bid is simply written. A doubtful bid
//! and its rivals get estimates, from their detectors' counts or from a [`trial`] on one sample, and
//! the side with the lower one is written. When that is the rivals, they are settled in the same way.
//!
//! Up to the default level that is all, and each byte is coded once. Higher levels have a *margin*:
//! if the other side's estimate comes that close to the real size, it is written too, and the shorter
//! stays. Every level does so for a range that is too short to sample, and for a bid that no sample can price.
//!
//! Take a block of 1 MiB of CSV and then 1 MiB of noise. Bytes bid for both halves. Repeats find
//! copies only in the first, and challenge bytes there. Fields see rows, and challenge repeats:
//!
//! ```text
//! fields, doubtful   |
//! repeats, likely    |
//! bytes, certain     | bytes, certain
//! ```
//!
//! A trial puts repeats at 250 kB, and the byte counts put bytes at 520 kB, so the rivals of fields
//! are worth 250 kB. The same sample puts fields at 160 kB, so they are written, and take 140 kB.
//! With a margin of 2, repeats are written too. The noise has one bid, and no choice is made there.

mod bracket;

#[cfg(test)]
mod tests;
pub mod trace;
mod trial;

use super::registry::{ROWS, Row};
use crate::model::id::{Id, Models};
use crate::model::interface::{
    Confidence, Content, Encoding, Input, Job, Settings, Survey, part, slices,
};
use crate::model::probe::copies::FarCopies;
use crate::wire::Sink;
use bracket::Entry;

use std::ops::Range;
use trace::Task;
use trial::Sample;

/// A part with inner parts has no matches with the rest of its block. So a bid for one is turned down
/// if it would cut over this share of its bytes off from their copies.
const MOST_CUT_OFF: f32 = 0.25;

/// Up to the default level, fewer nested bytes than this are coded as they are. A contest would save a
/// byte or two, and a small table has dozens of them.
const TOO_SHORT: usize = 256;

/// A short table takes about this many times what its columns take when they are empty.
const OVER_OVERHEAD: f32 = 2.5;

/// Adds the parts for `input`.
pub(super) fn run(coder: &mut Encoding, input: Input, out: &mut Sink) {
    let Input { block, start, .. } = input;
    if block.len() < TOO_SHORT && coder.settings.effort.margin == 0.0 {
        return part::write(Id::Bytes, block.len() - start, true, out, |out| {
            coder.stream(&block[start..], out)
        });
    }
    Contest::new(ROWS, input, &FarCopies::of(block), coder).write(coder, out);
}

pub(super) struct Contest<'a> {
    rows: &'static [Row],
    input: Input<'a>,
    far: &'a FarCopies<'a>,
    entries: Vec<Entry>,
    have_written: Models,
}

impl<'a> Contest<'a> {
    /// Takes the bids of the general models.
    pub fn new(
        rows: &'static [Row],
        input: Input<'a>,
        far: &'a FarCopies<'a>,
        coder: &mut Encoding,
    ) -> Contest<'a> {
        let mut contest =
            Contest { rows, input, far, entries: Vec::new(), have_written: Models::NONE };
        contest.take_general_bids(input.start, coder);
        contest
    }

    /// Whether a larger block is likely to compress better.
    pub fn expects_copies(&self) -> bool {
        self.entries.iter().any(|entry| entry.row.finds_copies)
    }

    /// Goes on to the end of `block`, which starts with the bytes so far.
    pub fn extend(&mut self, block: &'a [u8], coder: &mut Encoding) {
        let start = std::mem::replace(&mut self.input.block, block).len();
        self.take_general_bids(start, coder);
    }

    /// Takes the other models' bids, and adds the winners' parts.
    pub fn write(mut self, coder: &mut Encoding, out: &mut Sink) {
        let mut entries = std::mem::take(&mut self.entries);
        if self.input.content != Content::Symbols {
            for row in self.rows.iter().filter(|row| !row.is_general) {
                self.take_bids(row, self.input.start..self.input.block.len(), &mut entries, coder);
            }
        }
        self.write_all(&entries, None, coder, out);
    }

    fn take_general_bids(&mut self, start: usize, coder: &mut Encoding) {
        for slice in slices(start..self.input.block.len()) {
            let mut entries = Vec::new();
            for row in self.rows.iter().filter(|row| row.is_general) {
                self.take_bids(row, slice.clone(), &mut entries, coder);
            }
            self.entries.append(&mut entries);
        }
    }

    fn take_bids(
        &self,
        row: &'static Row,
        range: Range<usize>,
        entries: &mut Vec<Entry>,
        coder: &mut Encoding,
    ) {
        let settings = coder.settings;
        let is_forced = settings.forced == Some(row.id);
        let is_barred = settings.forced.is_some() && !is_forced && !row.is_general
            || entries.iter().any(|entry| settings.forced == Some(entry.row.id));
        if !settings.effort.bidders.within(coder.allowed).has(row.id) || is_barred {
            return;
        }
        let (Input { block, start: origin, content }, base) = (self.input, coder.base);
        let size = range.len();
        let earlier = &entries.iter().map(|entry| &entry.bid).collect::<Vec<_>>();
        let timer = trace::begin(Task::Detect, row.id, &range);
        let far = self.far;
        let survey =
            Survey { settings, block, range, origin, content, earlier, base, far, is_forced };
        let bids = (row.detect)(&survey, coder.depth.enter(row.id).0);
        timer.end(String::new);
        for mut bid in bids {
            trace::note(row.id, &bid.range, || {
                format!("bids {:?}", (bid.kind, bid.confidence, bid.estimate))
            });
            if is_forced {
                bid.confidence = Confidence::Certain;
            }
            let cut_off =
                || far.long_share(&block[bid.range.clone()], |[copy, source]| copy != source);
            let does_harm = || {
                bracket::would_splinter(entries, &bid)
                    || !row.is_general && bid.range.len() < size * 7 / 8 && cut_off() > MOST_CUT_OFF
            };
            if is_forced || row.may_splinter || !does_harm() {
                bracket::challenge(entries, row, bid);
            }
        }
    }

    /// `sample` is of the range that the entries cover, if one was taken.
    fn write_all(
        &mut self,
        entries: &[Entry],
        mut sample: Option<Sample<'a>>,
        coder: &mut Encoding,
        out: &mut Sink,
    ) {
        for entry in entries {
            self.settle(entry, sample.take().filter(|_| entries.len() == 1), coder, out);
        }
    }

    /// Writes a bid, its rivals, or the shorter of the two.
    fn settle(
        &mut self,
        entry: &Entry,
        sample: Option<Sample<'a>>,
        coder: &mut Encoding,
        out: &mut Sink,
    ) {
        let Entry { row, bid, rivals } = entry;
        let start = out.len();
        let mut sample = sample.unwrap_or_else(|| Sample::of(self.input.block, entry));
        let is_matched = row.finds_copies && bid.confidence == Confidence::Likely;
        let is_short = bid.range.len() < trial::SHORTEST;
        sample.far = (!is_matched && !is_short).then_some(self.far);

        let least_margin = match bid.confidence {
            Confidence::Promising if !is_short => trial::PROMISING_MARGIN,
            _ if !is_short => 0.0,
            Confidence::Favoured | Confidence::Doubtful => trial::SHORT_MARGIN,
            _ => 1.0,
        };
        let margin = coder.settings.effort.margin.max(least_margin);
        let writes_once = coder.settings.effort.margin == 0.0;
        // A trial of the rivals would be of the whole range, so they are written instead.
        let is_own_sample = bid.range.len() <= trial::FRONT && least_size(entry) > 0.0;
        let (own_estimate, rival_estimate) = match bid.confidence {
            Confidence::Certain => (0.0, f32::INFINITY),
            Confidence::Promising | Confidence::Unknown if is_short && writes_once => {
                (f32::MIN, rivals.iter().map(least_size).sum())
            }
            Confidence::Promising if writes_once => {
                (f32::MIN, sample.price_all(rivals, coder, out))
            }
            Confidence::Promising | Confidence::Unknown => (f32::MIN, -1.0),
            _ if is_own_sample => (least_size(entry), 0.0),
            Confidence::Likely if margin == 0.0 => (0.0, f32::INFINITY),
            Confidence::Favoured if margin == 0.0 => (
                sample.price(entry, coder, out),
                sample.price_all(&bracket::without_doubtful(rivals), coder, out),
            ),
            Confidence::Favoured | Confidence::Doubtful if !is_short => {
                let rival_estimate = sample.price_all(rivals, coder, out);
                let known = entry.bid.most_size().filter(|&most| most < rival_estimate);
                (known.unwrap_or_else(|| sample.price(entry, coder, out)), rival_estimate)
            }
            _ => (least_size(entry) * f32::from(is_short), sample.price_all(rivals, coder, out)),
        };
        trace::note(row.id, &bid.range, || {
            format!("estimate {own_estimate:.0}, rivals {rival_estimate:.0}")
        });
        let first = trace::mark();
        if rival_estimate < own_estimate {
            self.write_all(rivals, Some(sample), coder, out);
            let (middle, second) = (out.len(), trace::mark());
            let margin = coder.settings.effort.margin.max(is_own_sample.into());
            if own_estimate < margin * (middle - start) as f32 {
                let is_whole = self.write_bid(entry, coder, out) == bid.range.end;
                keep_one(is_whole, [start, middle], [first, second], out);
            }
            return;
        }
        let (end, middle, second) = (self.write_bid(entry, coder, out), out.len(), trace::mark());
        let share = (end - bid.range.start) as f32 / bid.range.len() as f32;
        if end > bid.range.start && rival_estimate * share < margin * (middle - start) as f32 {
            self.write_all(&bracket::split(rivals, end).0, Some(sample), coder, out);
            keep_one(true, [start, middle], [first, second], out);
        }
        if end < bid.range.end {
            self.write_all(&bracket::split(rivals, end).1, None, coder, out);
        }
    }

    /// Gives the place where the bid's plan stopped.
    fn write_bid(&mut self, entry: &Entry, coder: &mut Encoding, out: &mut Sink) -> usize {
        let (block, range, model) = (self.input.block, entry.bid.range.clone(), entry.row.id);
        let (is_first, start) = (!self.have_written.has(model), out.len());
        self.have_written = self.have_written.with(&[model]);
        let timer = trace::begin(Task::Keep, model, &range);
        let job =
            Job { block, range, origin: self.input.start, is_first, model, allowed: coder.allowed };
        let end = write_job(entry, &job, coder, out);
        timer.end(|| format!("{} bytes, up to {end}", out.len() - start));
        end
    }
}

/// What the bid for a short range is likely to take at least.
fn least_size(entry: &Entry) -> f32 {
    OVER_OVERHEAD * entry.bid.plan.overhead() as f32
}

/// Of two sides that start at those places in `out` and in the trace, keeps the shorter. The second
/// counts only if it `is_whole`.
fn keep_one(is_whole: bool, [start, middle]: [usize; 2], marks: [usize; 2], out: &mut Sink) {
    if is_whole && out.len() - middle < middle - start {
        out.remove(start..middle);
        trace::discard(marks[0]..marks[1]);
    } else {
        out.truncate(middle);
        trace::discard(marks[1]..trace::mark());
    }
}

/// Has a bid's plan write a job, with that model's scratch space. Gives where it stopped.
fn write_job(entry: &Entry, job: &Job, coder: &mut Encoding, out: &mut Sink) -> usize {
    let row = entry.row;
    if row.holds != Models::NONE {
        coder.depth.make_room(row.id, job.range.len());
    }
    let (scratch, depth) = coder.depth.enter(row.id);
    let settings = Settings { forced: None, ..coder.settings };
    let inner = &mut Encoding {
        settings,
        segmenter: coder.segmenter,
        allowed: row.holds.within(settings.known),
        depth,
        ..*coder
    };
    entry.bid.plan.write(job, scratch, inner, out)
}
