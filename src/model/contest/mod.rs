//! The contest: the one place that chooses among the models.
//!
//! Writing a block with every model would find the smallest result, and take ten times as long. So
//! the models bid. In the order of the registry, each detector takes a cheap look at the block and
//! bids for the ranges that suit it. The models that hold those bytes so far are the bid's *rivals*.
//! Repeats are seldom far from the best, so they are the floor, and the burden of proof is on any
//! model that would have a range in their place:
//!
//! 1. Its estimate must be under its rivals', counting the copies that its cuts would destroy.
//!    Mostly both come from a [`trial`] on one sample. A bid that fails is dropped.
//! 2. Once it is written, its real size must be under the rivals' estimate by a *margin*. Otherwise
//!    they are written too, and the shorter stays. The margin is widest for a short range, where
//!    that costs little. Higher levels have one for the first step too.
//!
//! A detector's [`Confidence`] can spare its bid the sample, but never the cost of its cuts.
//!
//! Take a block of 1 MiB of CSV and then 1 MiB of noise. Bytes bid for all of it, and repeats take
//! the first half. Fields see rows there, and a sample puts them at 160 kB and repeats at 250 kB. So
//! the [`bracket`] has fields over repeats over bytes, and then bytes alone. Fields are written, and
//! take 140 kB. With a margin of 2, repeats are written too.

mod bracket;
#[cfg(test)]
mod tests;
pub mod trace;
mod trial;

use super::registry::{ROWS, Row};
use crate::model::id::{Id, Models};
use crate::model::interface::{
    Bid, Confidence, Content, Encoding, Estimate, Input, Job, Kind, Settings, Survey, part, slices,
};
use crate::model::probe::copies::CopyProbe;
use crate::wire::Sink;
use bracket::Entry;
use std::ops::Range;
use trace::log;
use trial::{Sample, Scope};

/// Up to the default level, fewer nested bytes than this are coded as they are. A contest would save a
/// byte or two, and a small table has dozens of them.
const TOO_SHORT: usize = 256;

/// The share of its rivals' size that a bid is credited with if its estimate is [`Estimate::AsRivals`].
const USUAL_SHARE: f32 = 0.9;

/// A short block whose repeats take this multiple of another model's size does not count as repetitive.
/// That spares it the costly models, which look only at repetitive bytes.
const CLEAR_SHARE: f32 = 1.2;
const SHORT_BLOCK: usize = 64 << 10;

/// What a specialised model loses on bytes that are cut off from its part, as a share of their size.
const RESTART_LOSS: f32 = 0.1;

/// Adds the parts for `input`.
pub(super) fn run(coder: &mut Encoding, input: Input, out: &mut Sink) {
    let Input { block, start, .. } = input;
    if block.len() < TOO_SHORT && !coder.settings.effort.is_thorough() {
        return part::write(Id::Bytes, block.len() - start, true, out, |out| {
            coder.stream(&block[start..], out)
        });
    }
    Contest::new(ROWS, input, &CopyProbe::of(block), coder).write(coder, out);
}

pub(super) struct Contest<'a> {
    rows: &'static [Row],
    input: Input<'a>,
    far: &'a CopyProbe<'a>,
    entries: Vec<Entry>,
    sample: Sample,
    have_written: Models,
}

impl<'a> Contest<'a> {
    /// Takes the bids of the general models.
    pub fn new(
        rows: &'static [Row],
        input: Input<'a>,
        far: &'a CopyProbe<'a>,
        coder: &mut Encoding,
    ) -> Contest<'a> {
        let (entries, sample, have_written) = (Vec::new(), Sample::default(), Models::NONE);
        let mut contest = Contest { rows, input, far, entries, sample, have_written };
        contest.take_general_bids(input.start, coder);
        contest
    }

    /// Whether a larger block is likely to compress better.
    pub fn expects_copies(&self) -> bool {
        self.entries.iter().any(|entry| entry.bid.kind == Kind::Repetitive)
    }

    /// Goes on to the end of `block`, which starts with the bytes so far.
    pub fn extend(&mut self, block: &'a [u8], coder: &mut Encoding) {
        let start = std::mem::replace(&mut self.input.block, block).len();
        self.take_general_bids(start, coder);
    }

    /// Takes the other models' bids, and adds the winners' parts.
    pub fn write(mut self, coder: &mut Encoding, out: &mut Sink) {
        let mut entries = std::mem::take(&mut self.entries);
        // Where repeats leave next to nothing, no other model is worth its time, unless it has a base.
        let is_settled = || coder.base.is_none() && self.far.is_nearly_all();
        if self.input.content != Content::Symbols && !is_settled() {
            for row in self.rows.iter().filter(|row| !row.is_general) {
                self.take_bids(row, self.input.start..self.input.block.len(), &mut entries, coder);
            }
        }
        self.write_all(&entries, coder, out);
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
        &mut self,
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
        let earlier = &entries.iter().map(|entry| &entry.bid).collect::<Vec<_>>();
        log(format_args!(">Detect {:?} {range:?}", row.id));
        let far = self.far;
        let survey =
            Survey { settings, block, range, origin, content, earlier, base, far, is_forced };
        let bids = (row.detect)(&survey, coder.depth.enter(row.id).0);
        log(format_args!("<"));
        for bid in bids {
            let entry = Entry::new(row, bid, entries);
            match is_forced {
                true => bracket::enter(entries, entry),
                false => self.judge(entry, entries, coder),
            }
        }
    }

    /// The first step: enters a bid if its estimate earns it its range. Also sets the bar for the second.
    fn judge(&mut self, mut entry: Entry, entries: &mut Vec<Entry>, coder: &mut Encoding) {
        let (row, block, effort) = (entry.row, self.input.block, coder.settings.effort);
        let Bid { ref range, confidence, estimate, .. } = entry.bid;
        let scope = Scope::of(&entry.bid, block, effort);
        let margin = trial::margin(&entry.bid, scope, effort);
        let [own_left, rivals_left] =
            trial::uncopied(&entry, scope, margin.is_some(), block, self.far);
        let mut share = if estimate == Estimate::AsRivals { USUAL_SHARE } else { 0.0 };
        if let Some(margin) = margin {
            self.sample.cover(block, &entry.bid, scope);
            let rivals_rate = self.sample.best_rate(&entry.rivals, coder).max(f32::EPSILON);
            entry.max_rate = rivals_rate * rivals_left / margin;
            if confidence == Confidence::Doubtful {
                share = self.sample.rate(&entry, coder) / rivals_rate;
            }
        }
        let severed = if row.cuts() { bracket::severed(entries, range) } else { 0 };
        share = share * own_left / rivals_left + RESTART_LOSS * severed as f32 / range.len() as f32;
        log(format_args!("Bid {:?} {range:?} {confidence:?}, {share:.2} of its rivals", row.id));

        let is_close =
            confidence == Confidence::Doubtful && share.max(1.0 / share) < scope.margin(effort);
        if row.id == Id::Repeats && share >= 1.0 {
            // The floor is never dropped. It becomes the rival of those that beat it, and only
            // plain bytes, whose count is reliable, need not beat it again.
            for Entry { row: winner, bid, .. } in entry.rivals {
                let floor = Bid { range: bid.range.clone(), ..entry.bid.clone() };
                let rivals = vec![Entry::new(row, floor, &[])];
                let max_rate =
                    if winner.id == Id::Bytes { f32::INFINITY } else { share * entry.max_rate };
                let is_clear = share > CLEAR_SHARE && self.input.block.len() < SHORT_BLOCK;
                let bid = if is_clear { bid } else { Bid { kind: entry.bid.kind, ..bid } };
                bracket::enter(entries, Entry { row: winner, bid, rivals, max_rate });
            }
        } else if is_close && severed < range.len() / 32 {
            bracket::enter(entries, Entry { max_rate: 0.0, ..entry });
        } else if share < 1.0 {
            bracket::enter(entries, entry);
        }
    }

    /// The second step: writes each bid, and its rivals where it stops early or turns out too large.
    fn write_all(&mut self, entries: &[Entry], coder: &mut Encoding, out: &mut Sink) {
        for entry @ Entry { bid, rivals, max_rate, .. } in entries {
            let start = out.len();
            let end = self.write_bid(entry, coder, out);
            let (middle, coded, size) = (out.len(), out.len() - start, end - bid.range.start);
            // Headers may outweigh the usual gain in a tiny part, and repeats are quick on such data.
            let is_tiny = bid.estimate == Estimate::AsRivals && coded < (size / 20).min(8 << 10);
            if is_tiny || 8.0 * coded as f32 > max_rate * size as f32 {
                log(format_args!(">Rivals"));
                self.write_all(&bracket::within(rivals, bid.range.start..end), coder, out);
                log(format_args!("<{}", if out.len() - middle < coded { "win" } else { "lose" }));
                out.keep_shorter(start, middle);
            }
            if end < bid.range.end {
                self.write_all(&bracket::within(rivals, end..bid.range.end), coder, out);
            }
        }
    }

    /// Gives the place where the bid's plan stopped.
    fn write_bid(&mut self, entry: &Entry, coder: &mut Encoding, out: &mut Sink) -> usize {
        let (block, range, model) = (self.input.block, entry.bid.range.clone(), entry.row.id);
        let (is_first, start) = (!self.have_written.has(model), out.len());
        self.have_written = self.have_written.with(&[model]);
        log(format_args!(">Write {model:?} {range:?}"));
        let job =
            Job { block, range, origin: self.input.start, is_first, model, allowed: coder.allowed };
        let end = write_job(entry, &job, coder, out);
        log(format_args!("<{} bytes, up to {end}", out.len() - start));
        end
    }
}

/// Has a bid's plan write a job, with that model's scratch space. Gives where it stopped.
fn write_job(entry: &Entry, job: &Job, coder: &mut Encoding, out: &mut Sink) -> usize {
    let row = entry.row;
    if row.holds != Models::NONE {
        coder.depth.make_room(row.id, job.range.len());
    }
    let (scratch, depth) = coder.depth.enter(row.id);
    let mut settings = Settings { forced: None, ..coder.settings };
    settings.effort.has_small_table &= row.holds == Models::NONE;
    let inner = &mut Encoding {
        settings,
        segmenter: coder.segmenter,
        allowed: row.holds.within(settings.known),
        depth,
        ..*coder
    };
    entry.bid.plan.write(job, scratch, inner, out)
}
