//! The bytes model: the input is the one stream. It bids for everything, so there is always a way.

use super::shared::bid::{Bid, Confidence, Job, Plan, Survey};
use super::shared::context::{Decoding, Encoding, Output};
use super::shared::estimate::bits_per_byte;
use super::shared::scratch::Scratch;
use crate::error::Refusal;
use crate::wire::{Sink, Source};

struct Plain;

pub(super) fn detect(survey: &Survey, _: &mut Scratch) -> Vec<Bid> {
    let (kernel, range) = (survey.settings.kernel, survey.range.clone());
    let weigh = |window| bits_per_byte(kernel, &survey.block[window]);
    let estimate = survey.rate(range.clone(), weigh);
    vec![Bid { estimate, ..Bid::new(range, Confidence::Certain, Plain) }]
}

impl Plan for Plain {
    fn write(&self, job: &Job, _: &mut Scratch, cx: &mut Encoding, out: &mut Sink) -> usize {
        job.part(job.range.clone(), out, |out| match cx.settings.effort.adapts_codes {
            true => cx.stream(job.bytes(), out),
            false => cx.segmenter.write_evenly(job.bytes(), cx.settings.is_hasty, out),
        });
        job.range.end
    }
}

pub(super) fn read(
    source: &mut Source,
    out: Output,
    _: &mut Scratch,
    cx: &mut Decoding,
) -> Result<(), Refusal> {
    cx.streams.read_each(source, &mut out.block[out.start..], out.visit)
}
