//! Estimates in bytes. A bid that brings no rate is priced by writing a sample, and all the bids
//! for a range get the same one.

use super::bracket::Entry;
use super::trace::{self, Task};
use super::write_job;
use crate::model::interface::{Confidence, Encoding, Estimate, Job, Plan, Settings};
use crate::model::probe::copies::FarCopies;
use crate::model::probe::sampler::spread;
use crate::model::registry::ROWS;
use crate::wire::Sink;
use std::ops::Range;
use std::rc::Rc;

/// The sample is this fraction of its range, within these sizes. A larger one ranks the bids better,
/// but each bid that writes it adds about twice this fraction to the time.
const FRACTION: usize = 80;
const SIZE: Range<usize> = 16 << 10..128 << 10;

/// In a shorter range, only the rivals of a bid are priced, by this many bytes from its front. They
/// would do better with the whole, hence the margin.
pub(super) const SHORTEST: usize = 32 << 10;
pub(super) const FRONT: usize = 4 << 10;
pub(super) const SHORT_MARGIN: f32 = 1.25;

/// A sample can make the rivals look this many times dearer than they are. That cancels out between two
/// samples, but not against the real size of a bid that has no estimate.
pub(super) const PROMISING_MARGIN: f32 = 1.75;

/// The sample is made of this many windows, evenly spread, so that one odd spot cannot decide.
const WINDOWS: usize = 2;

/// Under this many bits for each byte, a sample is mostly headers and cannot rank the bids.
const NEGLIGIBLE: f32 = 0.03;

/// See [`Estimate::AsRivals`].
const UNDER_RIVALS: f32 = 0.99;

/// The share of a far copy that columns save. They find it in their indices, but not in the raw bits
/// of their numbers.
const FOUND_IN_COLUMNS: f32 = 0.75;

/// The bits for each byte of a whole range, from those of its sample. The more a sample shrinks, the
/// more it would gain from a longer history: up to a third.
fn with_long_history(rate: f32) -> f32 {
    rate * (0.66 + rate / 16.0)
}

pub(super) struct Sample<'a> {
    /// The copies that no sample shows, unless they count for both sides alike.
    pub far: Option<&'a FarCopies<'a>>,
    range: &'a [u8],
    plan: Rc<dyn Plan>,
    bytes: Vec<u8>,
    /// The bits for each byte, by the model's number.
    rates: [Option<f32>; ROWS.len()],
}

impl<'a> Sample<'a> {
    /// Nothing is copied until a bid needs it.
    pub fn of(block: &'a [u8], entry: &Entry) -> Sample<'a> {
        let (range, plan) = (&block[entry.bid.range.clone()], entry.bid.plan.clone());
        Sample { far: None, range, plan, bytes: Vec::new(), rates: [None; ROWS.len()] }
    }

    /// The size of the best choice for each of `entries`.
    pub fn price_all(&mut self, entries: &[Entry], coder: &mut Encoding, out: &mut Sink) -> f32 {
        let best = |entry: &Entry| match entry.bid.confidence {
            Confidence::Certain => self.price(entry, coder, out),
            _ => self.price(entry, coder, out).min(self.price_all(&entry.rivals, coder, out)),
        };
        entries.iter().map(best).sum()
    }

    /// The size of an entry's own bid. Leaves `out` as it was.
    pub fn price(&mut self, entry: &Entry, coder: &mut Encoding, out: &mut Sink) -> f32 {
        if entry.bid.estimate == Estimate::AsRivals {
            return UNDER_RIVALS
                * entry.rivals.iter().map(|it| self.price(it, coder, out)).sum::<f32>();
        }
        let model = entry.row.id as usize;
        let rate = entry.bid.rate().or(self.rates[model]).unwrap_or_else(|| {
            let rate = self.measure(entry, coder, out);
            *self.rates[model].insert(rate)
        });
        let rate = match entry.bid.estimate {
            Estimate::AtMost(most) => most.min(with_long_history(rate)),
            Estimate::BySample(factor) => rate * factor,
            _ => rate,
        };

        let found = if entry.row.finds_copies {
            1.0
        } else if entry.row.is_general {
            0.0
        } else {
            FOUND_IN_COLUMNS
        };
        let far = self.far.filter(|_| found > 0.0);
        let copied =
            far.map_or(0.0, |far| found * far.long_share(self.range, |ends| ends.contains(&true)));
        rate * (1.0 - copied) * entry.bid.range.len() as f32 / 8.0
    }

    /// The bits for each byte when a bid writes the sample.
    fn measure(&mut self, entry: &Entry, coder: &mut Encoding, out: &mut Sink) -> f32 {
        if self.bytes.is_empty() {
            self.gather();
        }
        let (block, model, start) = (&self.bytes[..], entry.row.id, out.len());
        let timer = trace::begin(Task::Sample, model, &(0..block.len()));
        let settings = Settings {
            effort: coder.settings.effort.for_trial(),
            is_trial: true,
            ..coder.settings
        };
        // One depth down, since the match finder of this one remembers its block.
        let depth = coder.depth.enter(model).1;
        let coder = &mut Encoding { settings, segmenter: coder.segmenter, depth, ..*coder };
        let job = Job {
            block,
            range: 0..block.len(),
            origin: 0,
            is_first: true,
            model,
            allowed: coder.allowed,
        };
        let size = write_job(entry, &job, coder, out);
        let coded = out.len() - start;
        let bits = 8 * (coded.saturating_sub(entry.bid.plan.overhead()) + block.len() - size);
        timer.end(|| format!("{} bytes", coded));
        out.truncate(start);
        NEGLIGIBLE.max(bits as f32 / block.len() as f32)
    }

    fn gather(&mut self) {
        // A wide table needs a longer sample, or its headers would be all of it.
        let least = (4 * self.plan.overhead()).min(self.range.len() / 8);
        let size = (self.range.len() / FRACTION).clamp(SIZE.start, SIZE.end).max(least);
        if self.range.len() < SHORTEST {
            return self.bytes.extend_from_slice(&self.range[..self.range.len().min(FRONT)]);
        }
        let mut end = 0;
        for middle in spread(self.range.len(), WINDOWS) {
            let start =
                end + self.plan.whole_records(&self.range[end..middle - size / WINDOWS / 2]);
            end = start + size / WINDOWS;
            self.bytes.extend_from_slice(&self.range[start..end]);
        }
    }
}
