//! Estimates in bytes. A bid that brings no rate is priced by writing a sample, and all the bids
//! for a range get the same one.

use super::bracket::Entry;
use super::write_job;
use crate::model::shared::bid::{Confidence, Estimate, Job, Plan};
use crate::model::shared::context::{Encoding, Settings};
use crate::model::shared::effort::{Effort, Parser};
use crate::wire::Sink;
use std::ops::Range;
use std::rc::Rc;

/// The sample is this fraction of its range, within these sizes. It costs that much time.
const FRACTION: usize = 48;
const SIZE: Range<usize> = 16 << 10..128 << 10;

/// It is made of this many windows, evenly spread, so that one odd spot cannot decide.
const WINDOWS: usize = 2;

/// A whole range compresses to about this multiple of its sample's rate, since there is more
/// history to match and to spread the code tables over.
const SCALING: f32 = 0.85;

pub(super) struct Sample<'a> {
    range: &'a [u8],
    plan: Rc<dyn Plan>,
    bytes: Vec<u8>,
    /// The bits for each byte, by the model's number.
    rates: [Option<f32>; 16],
}

impl<'a> Sample<'a> {
    /// Nothing is copied until a bid needs it.
    pub fn of(block: &'a [u8], entry: &Entry) -> Sample<'a> {
        let (range, plan) = (&block[entry.bid.range.clone()], entry.bid.plan.clone());
        Sample { range, plan, bytes: Vec::new(), rates: [None; 16] }
    }

    /// The size of the best choice for each of `entries`. A model that finds copies has to code
    /// only the share of the bytes that `uncopied` gives.
    pub fn price_all(
        &mut self,
        entries: &[Entry],
        uncopied: &dyn Fn() -> f32,
        cx: &mut Encoding,
        out: &mut Sink,
    ) -> f32 {
        let mut total = 0.0;
        for entry in entries {
            let Entry { row, bid, rivals } = entry;
            let mut rival = |this: &mut Self| this.price_all(rivals, uncopied, cx, out);
            total += match (bid.estimate, bid.confidence) {
                (Estimate::Relative(factor), _) => factor * rival(self),
                (_, confidence) => {
                    let rival =
                        if confidence == Confidence::Certain { f32::INFINITY } else { rival(self) };
                    rival.min(
                        self.price(entry, cx, out)
                            * if row.finds_copies { uncopied() } else { 1.0 },
                    )
                }
            };
        }
        total
    }

    /// The size of an entry's own bid. Leaves `out` as it was.
    pub fn price(&mut self, entry: &Entry, cx: &mut Encoding, out: &mut Sink) -> f32 {
        let model = usize::from(entry.row.number);
        let rate = entry.bid.rate().or(self.rates[model]).unwrap_or_else(|| {
            let rate = self.measure(entry, cx, out);
            *self.rates[model].insert(rate)
        });
        let rate =
            if let Estimate::AtMost(most) = entry.bid.estimate { rate.min(most) } else { rate };
        rate * entry.bid.range.len() as f32 / 8.0
    }

    /// Always with the fastest parser, so that a higher level tries all that a lower one does.
    fn measure(&mut self, entry: &Entry, cx: &mut Encoding, out: &mut Sink) -> f32 {
        if self.bytes.is_empty() {
            self.gather();
        }
        let (block, model, start) = (&self.bytes[..], entry.row.number, out.len());
        let effort = Effort {
            parser: Parser::Greedy,
            margin: 0.0,
            tries_contexts: false,
            ..cx.settings.effort
        };
        let settings = Settings { effort, ..cx.settings };
        // One depth down, since the match finder of this one remembers its block.
        let depth = cx.depth.enter(model).1;
        let cx = &mut Encoding { settings, segmenter: cx.segmenter, depth, ..*cx };
        let job = Job { block, range: 0..block.len(), origin: 0, is_first: true, model };
        let size = write_job(entry, &job, cx, out);
        let bits = 8
            * ((out.len() - start).saturating_sub(entry.bid.plan.overhead()) + block.len() - size);
        out.truncate(start);
        bits as f32 / block.len() as f32
            * if block.len() < self.range.len() { SCALING } else { 1.0 }
    }

    fn gather(&mut self) {
        let size = (self.range.len() / FRACTION).clamp(SIZE.start, SIZE.end);
        if self.range.len() < 2 * size {
            return self.bytes.extend_from_slice(self.range);
        }
        let mut end = 0;
        for window in 0..WINDOWS {
            let middle = self.range.len() * (2 * window + 1) / (2 * WINDOWS);
            let start =
                end + self.plan.whole_records(&self.range[end..middle - size / WINDOWS / 2]);
            end = start + size / WINDOWS;
            self.bytes.extend_from_slice(&self.range[start..end]);
        }
    }
}
