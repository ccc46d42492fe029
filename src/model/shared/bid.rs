//! How a model enters the contest: it surveys a block, and bids for the ranges that suit it.

use super::context::{BaseAccess, Content, Encoding, Settings};
use super::copies::FarCopies;
use super::estimate::mean_rate;
use super::part;
use super::scratch::Scratch;
use crate::version::Version;
use crate::wire::Sink;
use std::ops::Range;
use std::rc::Rc;

/// The models that suit any bytes are chosen and written this many bytes at a time, which stay in
/// the cache meanwhile. It also keeps every size in their parts within a varint.
pub(in crate::model) const SLICE: usize = 1 << 20;

/// `range` in slices.
pub(in crate::model) fn slices(range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    range.clone().step_by(SLICE).map(move |start| start..range.end.min(start + SLICE))
}

/// What a model's detector sees.
pub(in crate::model) struct Survey<'a> {
    pub settings: Settings,
    pub block: &'a [u8],
    /// Bids must lie in here, and each challenges what came before it.
    pub range: Range<usize>,
    /// The bytes of the block before this place are a dictionary.
    pub origin: usize,
    pub content: Content,
    /// The latest bids of the models before this one, which together cover the range.
    pub earlier: &'a [&'a Bid],
    pub base: Option<&'a BaseAccess<'a>>,
    pub far: &'a FarCopies<'a>,
    /// Whether to bid wherever the model can work at all.
    pub is_forced: bool,
}

impl Survey<'_> {
    /// The latest bid that covers `place`.
    pub fn bid_at(&self, place: usize) -> &Bid {
        self.earlier[self.earlier.partition_point(|bid| bid.range.end <= place)]
    }

    /// The longest ranges whose latest bids all pass `test`.
    pub fn ranges_of(&self, test: impl Fn(&Bid) -> bool) -> impl Iterator<Item = Range<usize>> {
        let runs = self.earlier.split(move |bid| !test(bid));
        runs.filter_map(|run| Some(run.first()?.range.start..run.last()?.range.end))
    }

    /// The estimate for a general model, if any later bid will be compared with it.
    pub fn rate(&self, range: Range<usize>, weigh: impl FnMut(Range<usize>) -> f32) -> Estimate {
        let has_challengers = self.settings.effort.version > Version::First;
        Estimate::Rate(if has_challengers { mean_rate(range, weigh) } else { 0.0 })
    }
}

/// How sure a detector is that its model beats the earlier bids for the same range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::model) enum Confidence {
    /// The model is written, and nothing is estimated.
    Certain,
    /// The model is written first, and its real size is compared with the rivals' estimate.
    Likely,
    /// Estimates decide which side is written first.
    Doubtful,
    /// No estimate would help, so both sides are written.
    Unknown,
}

/// Where the contest gets a bid's size from, when it must know.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::model) enum Estimate {
    /// The detector counted this many bits for each byte.
    Rate(f32),
    /// The lower of these counted bits for each byte and a sample's. Counts miss local structure, and
    /// a sample is too short to pay for a dictionary.
    AtMost(f32),
    /// This multiple of the rivals' estimate, for a gain that no sample is long enough to show.
    Relative(f32),
    /// The contest writes a sample.
    BySample,
}

#[derive(Clone)]
pub(in crate::model) struct Bid {
    pub range: Range<usize>,
    pub confidence: Confidence,
    pub estimate: Estimate,
    pub plan: Rc<dyn Plan>,
}

impl Bid {
    pub fn new(range: Range<usize>, confidence: Confidence, plan: impl Plan + 'static) -> Bid {
        Bid { range, confidence, estimate: Estimate::BySample, plan: Rc::new(plan) }
    }

    /// The counted bits for each byte. Only bids that use no matches have a rate.
    pub fn rate(&self) -> Option<f32> {
        if let Estimate::Rate(rate) = self.estimate { Some(rate) } else { None }
    }

    /// Whether the detector has recognised the bytes, so that later ones need not look at them.
    pub fn is_final(&self) -> bool {
        self.confidence == Confidence::Certain
            && (self.estimate == Estimate::BySample || self.plan.uses_base())
    }
}

/// What a detector found out, and so how to write the range of its bid or any range inside it.
pub(in crate::model) trait Plan {
    /// Adds parts from the start of the job's range, and gives the place where they end. The rivals
    /// get whatever is left.
    fn write(&self, job: &Job, scratch: &mut Scratch, cx: &mut Encoding, out: &mut Sink) -> usize;

    /// The size in bytes of the numbers or records that the plan sees.
    fn period(&self) -> usize {
        1
    }

    /// How much of the front of `bytes` a sample can leave out, and still be in step with the records.
    fn whole_records(&self, bytes: &[u8]) -> usize {
        bytes.len() / self.period() * self.period()
    }

    fn uses_base(&self) -> bool {
        false
    }

    /// The bytes that a part takes however short it is. They would make a sample look dear.
    fn overhead(&self) -> usize {
        0
    }
}

/// A range of a block that a model is to write.
pub(in crate::model) struct Job<'a> {
    pub block: &'a [u8],
    pub range: Range<usize>,
    /// The bytes before this place are a dictionary, and in no part.
    pub origin: usize,
    /// Whether it is the model's first job in this block. Each later one lies further on.
    pub is_first: bool,
    pub model: u8,
}

impl Job<'_> {
    pub fn bytes(&self) -> &[u8] {
        &self.block[self.range.clone()]
    }

    /// The same job for a part of its range.
    pub fn within(&self, range: Range<usize>) -> Job<'_> {
        Job { range, ..*self }
    }

    /// Adds a part of the bytes model for that range of the block, unless it is empty.
    pub fn plain_part(&self, range: Range<usize>, cx: &mut Encoding, out: &mut Sink) {
        let job = Job { model: part::PLAIN, range: range.clone(), ..*self };
        if !range.is_empty() {
            job.part(range, out, |out| cx.stream(job.bytes(), out));
        }
    }

    /// Adds a part for that range of the block, whose content `write` adds.
    pub fn part(&self, range: Range<usize>, out: &mut Sink, write: impl FnOnce(&mut Sink)) {
        part::write(self.model, range.len(), range.end == self.block.len(), out, write);
    }
}
