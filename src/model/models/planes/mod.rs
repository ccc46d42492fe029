//! The planes model: byte 0 of every number in one stream, byte 1 in the next, and so on.

mod choose;
mod layout;
mod parts;
mod probe;
mod search;
#[cfg(test)]
mod tests;
mod transform;

use crate::error::Refusal;
use crate::model::interface::{
    Bid, Confidence, Content, Decoding, Encoding, End, Job, Kind, Output, Plan, Scratch, Share,
    Survey,
};
use crate::wire::{Sink, Source};
use choose::Region;
use layout::Layout;
use search::Scales;
use std::ops::Range;

/// The bids are certain, since each layout has been weighed against plain bytes.
pub(crate) fn detect(survey: &Survey, scratch: &mut Scratch) -> Vec<Bid> {
    if survey.content != Content::Unknown {
        return Vec::new();
    }
    let (block, first) = (survey.block, survey.range.start);
    let is_choosy = survey.settings.effort.spares_planes && !survey.is_forced;
    let scales = &mut Scales { kernel: survey.settings.kernel, scratch: scratch.get() };
    let regions = choose::regions(scales, &block[survey.range.clone()], is_choosy);
    let bid = |Region { range, layout }| {
        let (range, layout) = (first + range.start..first + range.end, layout?.seen_before(first));
        let weigh = |window: Range<usize>| {
            scales.weigh(&block[window.clone()], Some(layout.seen_from(window.start)))
        };
        let estimate = survey.rate(range.clone(), weigh);
        let kind = Kind::Numbers { period: layout.width * layout.channels, is_in_base: false };
        Some(Bid { estimate, ..Bid::new(range, kind, Confidence::Certain, layout) })
    };
    regions.into_iter().filter_map(bid).collect()
}

/// A layout as seen from the start of the block.
impl Plan for Layout {
    fn write(&self, job: &Job, scratch: &mut Scratch, coder: &mut Encoding, out: &mut Sink) -> End {
        let (first, layout) = (job.range.start, self.seen_from(job.range.start));
        // Another bid may have left less than the bytes before the first element.
        let layout = Layout { lead: layout.lead.min(job.range.len()), ..layout };
        for (range, layout) in parts::parts(layout, job.range.len()) {
            let range = first + range.start..first + range.end;
            job.part(range.clone(), out, |out| {
                write(layout, &job.block[range], scratch.get(), coder, out)
            });
        }
        job.range.end
    }
}

fn write(
    layout: Layout,
    bytes: &[u8],
    scratch: &mut Vec<u8>,
    coder: &mut Encoding,
    out: &mut Sink,
) {
    layout.write(out);
    let whole = layout.whole_elements(bytes.len());
    coder.segmenter.store(&[&bytes[..whole.start], &bytes[whole.end..]].concat(), out);
    let planes = transform::forward(coder.settings.kernel, layout, &bytes[whole], scratch);
    for plane in planes.chunks((planes.len() / layout.width).max(1)) {
        coder.stream(plane, out);
    }
}

pub(crate) fn read(source: &mut Source, out: Output, coder: &mut Decoding) -> Result<(), Refusal> {
    let (scratch, out) = (out.scratch, &mut out.block[out.start..]);
    let layout = Layout::read(source, out.len())?;
    let whole = layout.whole_elements(out.len());
    let edges = &mut [0; 2 * layout::MAX_WIDTH][..out.len() - whole.len()];
    coder.streams.read(source, edges)?;
    out[..whole.start].copy_from_slice(&edges[..whole.start]);
    out[whole.end..].copy_from_slice(&edges[whole.start..]);
    let count = (whole.len() / layout.width).max(1);
    transform::backward(coder.kernel, layout, scratch.get(), &mut out[whole], |planes| {
        planes.chunks_mut(count).enumerate().try_for_each(|(place, plane)| {
            let before = *source;
            coder
                .streams
                .read(source, plane)
                .map(|()| coder.note(before, *source, || Share::plane(place, count)))
        })
    })
}
