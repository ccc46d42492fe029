//! Estimates, in bits for each byte. A bid that brings none writes a sample, and so do its rivals.

use super::bracket::Entry;
use super::trace::log;
use super::write_job;
use crate::model::interface::{Bid, Confidence, Encoding, Estimate, Job, Kind, SLICE, Settings};
use crate::model::levels::Effort;
use crate::model::probe::copies::{CopyProbe, LONG_COPY};
use crate::model::probe::sampler::spread;
use crate::model::registry::{ROWS, Row};
use crate::wire::Sink;
use std::ops::Range;

/// The sample is this fraction of its range, within these sizes and up to an eighth. A larger one ranks the bids better,
/// but each bid that writes it adds about twice this fraction to the time.
const FRACTION: usize = 128;
const SIZE: Range<usize> = 16 << 10..128 << 10;

/// The sample is made of this many windows, evenly spread, so that one odd spot cannot decide. Rows of
/// text get half as many, since they gain from long runs of neighbours.
const WINDOWS: usize = 4;

/// Of a shorter range, the sample is one window from the middle. The front is often a heading or a licence.
const MIN_SAMPLED: usize = 32 << 10;
const ONE_WINDOW: usize = 4 << 10;

/// Under this size, a sample has too few rows to price a table well.
const SHORT: usize = 64 << 10;

/// A short table takes at least this many times what its columns take when they are empty.
const OVER_OVERHEAD: f32 = 2.25;

/// The fixed cost, in bytes, of coding a table with repeats: its first rows and the code tables.
const STARTUP: usize = 200;

/// Under this many bits for each byte, a sample is mostly headers and cannot rank the bids.
const NEGLIGIBLE: f32 = 0.03;

/// Levels with a margin over this parse so slowly that a trial on all of a long block adds little.
const WHOLE_OVER_MARGIN: f32 = 1.5;
/// Such a trial is more exact than a sample, so the margin's excess over 1 shrinks by this share.
const WHOLE_DISCOUNT: f32 = 0.7;

/// How much of a bid's range is written to estimate its size.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Scope {
    #[default]
    Sampled,
    /// A table that is all of a short block gets no trial: writing it costs little more.
    ShortTable,
    /// A long block is its own sample.
    Whole,
}

impl Scope {
    pub fn of(Bid { range, plan, .. }: &Bid, block: &[u8], effort: Effort) -> Scope {
        let is_slow = effort.margin > WHOLE_OVER_MARGIN;
        match range.len() {
            size if size >= (block.len() / 8 * 7).max(SLICE) && is_slow => Scope::Whole,
            size if size == block.len() && size < SHORT && plan.overhead() > 0 => Scope::ShortTable,
            _ => Scope::Sampled,
        }
    }

    /// The level's margin, as it applies to this scope.
    pub fn margin(self, effort: Effort) -> f32 {
        effort.margin
            - if self == Scope::Whole { WHOLE_DISCOUNT * (effort.margin - 1.0) } else { 0.0 }
    }
}

/// By how much a bid's real size must beat its rivals' estimate, or nothing if it is not checked.
pub(super) fn margin(bid: &Bid, scope: Scope, effort: Effort) -> Option<f32> {
    let margin: f32 = match (bid.confidence, bid.range.len()) {
        (Confidence::Certain, _) => return None,
        (Confidence::Likely, MIN_SAMPLED..) if !effort.is_thorough() => return None,
        // A range this short is its own sample, so the estimate for repeats is nearly exact.
        (Confidence::Doubtful, ..=ONE_WINDOW) if bid.kind == Kind::Repetitive => 1.05,
        (Confidence::Doubtful, _) if scope == Scope::ShortTable => 1.2,
        (Confidence::Doubtful, ..SHORT) if bid.kind != Kind::Repetitive => 1.7,
        (Confidence::Doubtful, size) if size < 256 << 10 => 1.3,
        (Confidence::Doubtful, size) if size < 1 << 20 => 1.15,
        // A sample can make the rivals look that much dearer than they are.
        (Confidence::Unknown, _) => 2.5,
        _ => 1.0,
    };
    Some(margin.max(scope.margin(effort)))
}

/// The shares of their estimates that a bid and its rivals still take, after the long copies that no
/// sample shows. Unless `is_checked`, only their ratio counts.
pub(super) fn uncopied(
    entry: &Entry,
    scope: Scope,
    is_checked: bool,
    block: &[u8],
    far: &CopyProbe,
) -> [f32; 2] {
    let (row, bytes) = (entry.row, &block[entry.bid.range.clone()]);
    let finds_all = !row.cuts() || row.finds_copies == 1.0 && bytes.len() >= block.len() / 32 * 31;
    if scope == Scope::Whole || bytes.len() < MIN_SAMPLED || finds_all && !is_checked {
        return [1.0; 2];
    }
    // Text has short copies in every sample. Among numbers they may lie further apart, and then count
    // if they are most of the range. Fewer are mostly stretches that any model codes cheaply.
    let short =
        row.is_general.then(|| far.sure_shares(bytes, LONG_COPY / 4)).filter(|[a, b]| a + b > 0.6);
    let [inside, across] = short.unwrap_or_else(|| far.sure_shares(bytes, LONG_COPY));
    let left = |row: &Row, copied: f32| 1.0 - row.finds_copies * copied.min(0.99);
    let rivals = entry.rivals.iter().map(|rival| left(rival.row, inside + across));
    [left(row, if row.cuts() { inside } else { inside + across }), rivals.fold(1.0, f32::min)]
}

#[derive(Default)]
pub(super) struct Sample {
    range: Range<usize>,
    /// Whether it was taken for a model that cuts text into columns.
    has_rows: bool,
    scope: Scope,
    bytes: Vec<u8>,
    /// The bits for each byte, by the model's number.
    rates: [Option<f32>; ROWS.len()],
}

impl Sample {
    /// Becomes a sample of the bid's range, or the whole of it. Bids for about the same rows of text share one.
    pub fn cover(&mut self, block: &[u8], Bid { range, plan, kind, .. }: &Bid, scope: Scope) {
        let (has_rows, is_whole) =
            (*kind == Kind::Text && plan.overhead() > 0, scope == Scope::Whole);
        let moved = self.range.start.abs_diff(range.start) + self.range.end.abs_diff(range.end);
        let suits =
            if is_whole { self.bytes.len() == self.range.len() } else { has_rows && self.has_rows };
        if suits && moved < range.len() / 16 {
            return;
        }
        *self = Sample { range: range.clone(), has_rows, scope, ..Sample::default() };
        let all = &block[range.clone()];
        if all.len() < MIN_SAMPLED || is_whole {
            let size = if is_whole { all.len() } else { all.len().min(ONE_WINDOW) };
            let start = plan.whole_records(&all[..(all.len() - size) / 2]);
            return self.bytes.extend(&all[start..start + size]);
        }
        // A wide table needs a longer sample, or its headers would be all of it.
        let least = (4 * plan.overhead()).min(all.len() / 8);
        let windows = if has_rows { WINDOWS / 2 } else { WINDOWS };
        let window =
            (all.len() / FRACTION).clamp(SIZE.start, SIZE.end).min(all.len() / 8).max(least)
                / windows;
        let mut end = 0;
        for middle in spread(all.len(), windows) {
            let start = end + plan.whole_records(&all[end..middle - window / 2]);
            end = start + window;
            self.bytes.extend_from_slice(&all[start..end]);
        }
    }

    /// The mean rate of the best choice for each of `entries`.
    pub fn best_rate(&mut self, entries: &[Entry], coder: &mut Encoding) -> f32 {
        let (mut bits, mut size) = (0.0, 0.0);
        for entry in entries {
            let mut rate = self.rate(entry, coder);
            if entry.bid.confidence != Confidence::Certain {
                rate = rate.min(self.best_rate(&entry.rivals, coder));
            }
            let length = entry.bid.range.len() as f32;
            (bits, size) = (bits + rate * length, size + length);
        }
        bits / size
    }

    /// The rate of an entry's own bid.
    pub fn rate(&mut self, entry: &Entry, coder: &mut Encoding) -> f32 {
        let (model, overhead) = (entry.row.id as usize, entry.bid.plan.overhead());
        match entry.bid.estimate {
            Estimate::Rate(rate) => rate,
            Estimate::AsRivals => self.best_rate(&entry.rivals, coder),
            // So few rows would be mostly headers.
            _ if (self.range.len() < MIN_SAMPLED || self.scope == Scope::ShortTable)
                && overhead > 0 =>
            {
                8.0 * OVER_OVERHEAD * overhead as f32 / self.range.len() as f32
            }
            Estimate::BySample(factor) => {
                let rate = self.rates[model].unwrap_or_else(|| self.measure(entry, coder));
                factor * *self.rates[model].insert(rate)
            }
        }
    }

    /// The bits for each byte when a bid writes the sample.
    fn measure(&self, entry: &Entry, coder: &mut Encoding) -> f32 {
        let (block, model, out) = (&self.bytes[..], entry.row.id, &mut Sink::default());
        log(format_args!(">Sample {model:?} of {} bytes", block.len()));
        let settings = Settings {
            effort: coder.settings.effort.for_trial(),
            is_trial: true,
            ..coder.settings
        };
        // One depth down, since the match finder of this one remembers its block.
        let depth = coder.depth.enter(model).1;
        let coder = &mut Encoding { settings, segmenter: coder.segmenter, depth, ..*coder };
        let (range, allowed) = (0..block.len(), coder.allowed);
        let job = Job { block, range, origin: 0, is_first: true, model, allowed };
        let size = write_job(entry, &job, coder, out);
        let bytes = out.len().saturating_sub(entry.bid.plan.overhead()) + block.len() - size;
        let is_one_window = self.scope == Scope::ShortTable && self.range.len() < MIN_SAMPLED;
        let startup = if is_one_window { STARTUP.min(bytes * 2 / 3) } else { 0 };
        let bits = 8 * (bytes - startup + startup * block.len() / self.range.len());
        log(format_args!("<{} bytes", out.len()));
        NEGLIGIBLE.max(bits as f32 / block.len() as f32)
    }
}
