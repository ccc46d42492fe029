//! The contest: the one place that chooses among the models.
//!
//! 1. The models bid in the order of the registry. Each bid challenges the earlier ones for its
//!    range, which makes a [`bracket`].
//! 2. Where a bid is in doubt, it and its rivals are priced on the same [`sample`].
//! 3. The favourite is written. The other side is written too only if [`doubt`] remains, and then
//!    the shorter stays.

mod bracket;
mod doubt;
mod sample;

use super::registry::{ROWS, Row};
use super::shared::bid::{Confidence, Job, Survey, slices};
use super::shared::context::{Content, Encoding, Input, Settings};
use super::shared::copies::FarCopies;
use crate::wire::Sink;
use bracket::Entry;
use doubt::Doubt;
use sample::Sample;
use std::ops::Range;

/// A sample cannot show copies of this many bytes that lie far apart, so they are counted apart.
const LONG_COPY: usize = 256;

/// Adds the parts for `input`.
pub(super) fn run(cx: &mut Encoding, input: Input, out: &mut Sink) {
    Contest::new(input, &FarCopies::of(input.block), cx).write(cx, out);
}

pub(super) struct Contest<'a> {
    input: Input<'a>,
    far: &'a FarCopies<'a>,
    entries: Vec<Entry>,
    /// By the model's number.
    has_written: [bool; 16],
}

impl<'a> Contest<'a> {
    /// Takes the bids of the general models.
    pub fn new(input: Input<'a>, far: &'a FarCopies<'a>, cx: &mut Encoding) -> Contest<'a> {
        let mut contest = Contest { input, far, entries: Vec::new(), has_written: [false; 16] };
        contest.take_general_bids(input.start, cx);
        contest
    }

    /// Whether a larger block is likely to compress better.
    pub fn expects_copies(&self) -> bool {
        self.entries.iter().any(|entry| entry.row.finds_copies)
    }

    /// Goes on to the end of `block`, which starts with the bytes so far.
    pub fn extend(&mut self, block: &'a [u8], cx: &mut Encoding) {
        let start = std::mem::replace(&mut self.input.block, block).len();
        self.take_general_bids(start, cx);
    }

    /// Takes the other models' bids, and adds the winners' parts.
    pub fn write(mut self, cx: &mut Encoding, out: &mut Sink) {
        let mut entries = std::mem::take(&mut self.entries);
        if self.input.content != Content::Symbols {
            for row in ROWS.iter().filter(|row| !row.is_general) {
                self.take_bids(row, self.input.start..self.input.block.len(), &mut entries, cx);
            }
        }
        self.write_all(&entries, None, cx, out);
    }

    fn take_general_bids(&mut self, start: usize, cx: &mut Encoding) {
        for slice in slices(start..self.input.block.len()) {
            let mut entries = Vec::new();
            for row in ROWS.iter().filter(|row| row.is_general) {
                self.take_bids(row, slice.clone(), &mut entries, cx);
            }
            self.entries.append(&mut entries);
        }
    }

    fn take_bids(
        &self,
        row: &'static Row,
        range: Range<usize>,
        entries: &mut Vec<Entry>,
        cx: &mut Encoding,
    ) {
        let settings = cx.settings;
        let is_forced = settings.forced == Some(row.number);
        let is_barred = settings.forced.is_some() && !is_forced && !row.is_general
            || entries.iter().any(|entry| settings.forced == Some(entry.row.number));
        if row.level > settings.effort.level || !cx.allowed.has(row.number) || is_barred {
            return;
        }
        let (Input { block, start: origin, content }, base) = (self.input, cx.base);
        let earlier = &entries.iter().map(|entry| &entry.bid).collect::<Vec<_>>();
        let survey = Survey {
            settings,
            block,
            range,
            origin,
            content,
            earlier,
            base,
            far: self.far,
            is_forced,
        };
        for mut bid in (row.detect)(&survey, cx.depth.enter(row.number).0) {
            if is_forced {
                bid.confidence = Confidence::Certain;
            }
            if is_forced || bid.plan.uses_base() || !bracket::would_splinter(entries, &bid) {
                bracket::challenge(entries, row, bid);
            }
        }
    }

    /// `sample` is of the range that the entries cover, if one was taken.
    fn write_all(
        &mut self,
        entries: &[Entry],
        mut sample: Option<Sample<'a>>,
        cx: &mut Encoding,
        out: &mut Sink,
    ) {
        for entry in entries {
            self.settle(entry, sample.take().filter(|_| entries.len() == 1), cx, out);
        }
    }

    /// Writes a bid, its rivals, or the shorter of the two.
    fn settle(
        &mut self,
        entry: &Entry,
        sample: Option<Sample<'a>>,
        cx: &mut Encoding,
        out: &mut Sink,
    ) {
        let Entry { row, bid, rivals } = entry;
        let start = out.len();
        let mut sample = sample.unwrap_or_else(|| Sample::of(self.input.block, entry));
        let uncopied = || if row.finds_copies { 1.0 } else { 1.0 - self.far.share(LONG_COPY) };
        let (own_estimate, rival_estimate) = match bid.confidence {
            Confidence::Certain => (0.0, f32::INFINITY),
            Confidence::Unknown => (0.0, 0.0),
            Confidence::Likely => (0.0, sample.price_all(rivals, &uncopied, cx, out)),
            Confidence::Doubtful => {
                (sample.price(entry, cx, out), sample.price_all(rivals, &uncopied, cx, out))
            }
        };
        let doubt = Doubt::between(entry, [own_estimate, rival_estimate], cx.settings);
        if rival_estimate < own_estimate {
            self.write_all(rivals, Some(sample), cx, out);
            let middle = out.len();
            if doubt.remains(middle - start, 1.0) {
                match self.write_bid(entry, cx, out) == bid.range.end {
                    true => out.keep_shorter(start, middle),
                    false => out.truncate(middle),
                }
            }
            return;
        }
        let (end, middle) = (self.write_bid(entry, cx, out), out.len());
        let share = (end - bid.range.start) as f32 / bid.range.len() as f32;
        if doubt.remains(middle - start, share) {
            self.write_all(&bracket::split(rivals, end).0, Some(sample), cx, out);
            out.keep_shorter(start, middle);
        }
        if end < bid.range.end {
            self.write_all(&bracket::split(rivals, end).1, None, cx, out);
        }
    }

    /// Gives the place where the bid's plan stopped.
    fn write_bid(&mut self, entry: &Entry, cx: &mut Encoding, out: &mut Sink) -> usize {
        let (block, range, model) = (self.input.block, entry.bid.range.clone(), entry.row.number);
        let is_first = !std::mem::replace(&mut self.has_written[usize::from(model)], true);
        write_job(entry, &Job { block, range, origin: self.input.start, is_first, model }, cx, out)
    }
}

/// Has a bid's plan write a job, with that model's scratch space. Gives where it stopped.
fn write_job(entry: &Entry, job: &Job, cx: &mut Encoding, out: &mut Sink) -> usize {
    let row = entry.row;
    if !row.holds.is_empty() {
        cx.depth.make_room(row.number, job.range.len());
    }
    let (scratch, depth) = cx.depth.enter(row.number);
    let settings = Settings { forced: None, ..cx.settings };
    let inner =
        &mut Encoding { settings, segmenter: cx.segmenter, allowed: row.holds, depth, ..*cx };
    entry.bid.plan.write(job, scratch, inner, out)
}
