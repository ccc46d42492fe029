//! How a model enters the contest: it surveys a block, and bids for the ranges that suit it.

use super::coder::{BaseAccess, Content, Encoding, Settings};
use super::part;
use super::scratch::Scratch;
use crate::model::id::{Id, Models};
use crate::model::probe::copies::CopyProbe;
use crate::model::probe::regions;
use crate::model::probe::sampler::mean_rate;
use crate::wire::Sink;
use std::ops::Range;
use std::rc::Rc;

/// The models that suit any bytes are chosen and written this many bytes at a time, which stay in
/// the cache meanwhile. It also keeps every size in their parts within a varint.
pub(crate) const SLICE: usize = 1 << 20;

/// An input of such a size is too short for the specialised models, and long enough to pay for naming a base.
pub(crate) const UNRIVALLED: Range<usize> = 512..2 << 10;

/// `range` in slices.
pub(crate) fn slices(range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    range.clone().step_by(SLICE).map(move |start| start..range.end.min(start + SLICE))
}

/// What a model's detector sees.
pub(crate) struct Survey<'a> {
    pub settings: Settings,
    pub block: &'a [u8],
    /// Bids must lie in here. Each challenges the earlier models' bids for the same bytes.
    pub range: Range<usize>,
    /// The bytes of the block before this place are a dictionary.
    pub origin: usize,
    pub content: Content,
    /// The latest bids of the models before this one, which together cover the range.
    pub earlier: &'a [&'a Bid],
    pub base: Option<&'a BaseAccess<'a>>,
    pub far: &'a CopyProbe<'a>,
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

    /// The [`regions::fitting`] within the ranges of at least `shortest` bytes whose latest bids are
    /// of the repetitive or the text kind.
    pub fn regions(
        &self,
        shortest: usize,
        edge_price: usize,
        gain: impl Fn(&[u8], usize) -> f32,
    ) -> Vec<Range<usize>> {
        let open = self.ranges_of(|bid| matches!(bid.kind, Kind::Repetitive | Kind::Text));
        let long = open.filter(|range| range.len() >= shortest);
        long.flat_map(|range| regions::fitting(self.block, range, edge_price, &gain)).collect()
    }

    /// An estimate from the bits per byte that `weigh` gives for a few windows of `range`.
    pub fn rate(&self, range: Range<usize>, weigh: impl FnMut(Range<usize>) -> f32) -> Estimate {
        Estimate::Rate(if self.settings.effort.rates_bids { mean_rate(range, weigh) } else { 0.0 })
    }
}

/// What a detector saw. Later detectors go by this alone, and never by which model made a bid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Unknown,
    /// An array that repeats its layout every `period` bytes, and perhaps is the base's, slightly changed.
    Numbers {
        period: usize,
        is_in_base: bool,
    },
    /// Any bytes with enough copies for LZ77.
    Repetitive,
    MachineCode,
    Text,
    Table,
    /// Bytes that the base has too.
    InBase,
}

/// How sure a detector is that its model beats the earlier bids for the same range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Confidence {
    /// The model is written, and its rivals are not.
    Certain,
    /// The same, except in a short range or at a thorough level. There its real size is checked.
    Likely,
    /// Its estimate must beat that of its rivals, and then its real size is checked.
    Doubtful,
    /// No sample can price the model. It is written, and so are the rivals unless they look far larger.
    Unknown,
}

/// Where the contest gets a bid's size from, when it must know.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Estimate {
    /// The detector counted this many bits for each byte.
    Rate(f32),
    /// That of its rivals. The model gains a little on them, which no sample is long enough to show.
    AsRivals,
    /// The contest writes a sample, and multiplies its size by this.
    BySample(f32),
}

#[derive(Clone)]
pub(crate) struct Bid {
    pub range: Range<usize>,
    pub kind: Kind,
    pub confidence: Confidence,
    pub estimate: Estimate,
    pub plan: Rc<dyn Plan>,
}

impl Bid {
    pub fn new(
        range: Range<usize>,
        kind: Kind,
        confidence: Confidence,
        plan: impl Plan + 'static,
    ) -> Bid {
        Bid { range, kind, confidence, estimate: Estimate::BySample(1.0), plan: Rc::new(plan) }
    }

    /// The bits for each byte, if the detector counted them.
    pub fn rate(&self) -> Option<f32> {
        if let Estimate::Rate(rate) = self.estimate { Some(rate) } else { None }
    }
}

/// The place in the block where the parts for a job end. Its rivals get whatever is left.
pub(crate) type End = usize;

/// What a detector found out, and so how to write its range. It must accept any other bytes too.
pub(crate) trait Plan {
    /// Adds parts from the start of the job's range.
    fn write(&self, job: &Job, scratch: &mut Scratch, coder: &mut Encoding, out: &mut Sink) -> End;

    /// The length of `bytes`, rounded down to whole records. A sample starts at such a place.
    fn whole_records(&self, bytes: &[u8]) -> usize {
        bytes.len()
    }

    /// The bytes that a part takes however short it is. They would make a sample look dear.
    fn overhead(&self) -> usize {
        0
    }
}

/// A range of a block that a model is to write.
pub(crate) struct Job<'a> {
    pub block: &'a [u8],
    pub range: Range<usize>,
    /// The bytes before this place are a dictionary, and in no part.
    pub origin: usize,
    /// Whether it is the model's first job in this block. Each later one lies further on.
    pub is_first: bool,
    pub model: Id,
    /// The models that the format allows here, given its version and the parts around.
    pub allowed: Models,
}

impl Job<'_> {
    pub fn bytes(&self) -> &[u8] {
        &self.block[self.range.clone()]
    }

    /// Adds a part of the bytes model for that range of the block, unless it is empty.
    pub fn plain_part(&self, range: Range<usize>, coder: &mut Encoding, out: &mut Sink) {
        let job = Job { model: Id::Bytes, range: range.clone(), ..*self };
        if !range.is_empty() {
            job.part(range, out, |out| coder.stream(job.bytes(), out));
        }
    }

    /// Adds a part for that range of the block, whose content `write` adds.
    pub fn part(&self, range: Range<usize>, out: &mut Sink, write: impl FnOnce(&mut Sink)) {
        out.require(self.allowed.has(self.model));
        part::write(self.model, range.len(), range.end == self.block.len(), out, write);
    }
}
