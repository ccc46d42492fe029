//! The bytes model: the input is the one stream. It bids for everything, so there is always a way.

use crate::error::Refusal;
use crate::huffman::entropy::{bits_per_byte, coded_size};
use crate::model::interface::{
    Bid, Confidence, Content, Decoding, Encoding, End, Estimate, Job, Kind, Output, Plan, Scratch,
    Survey, UNRIVALLED,
};
use crate::model::probe::sampler::MIN_JUDGED;
use crate::wire::{Sink, Source};

/// A short stream may do better than its estimate, since the built-in code need not be sent.
const SHORT_DISCOUNT: f32 = 0.75;

struct Plain;

pub(crate) fn detect(survey: &Survey, _: &mut Scratch) -> Vec<Bid> {
    let (kernel, range) = (survey.settings.kernel, survey.range.clone());
    let weigh = |window| bits_per_byte(kernel, &survey.block[window]);
    let is_message = survey.base.is_some() && survey.content == Content::Unknown;
    let estimate = match range.len() {
        // Matches into a base nearly always win these bytes, so they are not counted. If the base
        // goes unused, a rate of 0 makes the contest write both plain bytes and repeats.
        size if survey.origin > 0 || is_message && UNRIVALLED.contains(&size) => {
            Estimate::Rate(0.0)
        }
        ..MIN_JUDGED => {
            let size = coded_size(kernel, &survey.block[range.clone()]);
            Estimate::Rate(SHORT_DISCOUNT * 8.0 * size as f32 / range.len() as f32)
        }
        _ => survey.rate(range.clone(), weigh),
    };
    vec![Bid { estimate, ..Bid::new(range, Kind::Unknown, Confidence::Certain, Plain) }]
}

impl Plan for Plain {
    fn write(&self, job: &Job, _: &mut Scratch, coder: &mut Encoding, out: &mut Sink) -> End {
        job.part(job.range.clone(), out, |out| match coder.settings.effort.adapts_codes {
            true => coder.stream(job.bytes(), out),
            false => coder.segmenter.write_evenly(job.bytes(), coder.settings.is_hasty, out),
        });
        job.range.end
    }
}

pub(crate) fn read(source: &mut Source, out: Output, coder: &mut Decoding) -> Result<(), Refusal> {
    coder.streams.read_each(source, &mut out.block[out.start..], out.visit)
}
