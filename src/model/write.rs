//! Encoding the body of a block: which model codes which stretch.

use super::boundaries::Segmenter;
use super::part::{self, Model};
use super::planes::{self, Layout, Region};
use super::repeats::{self, Matcher};
use super::{CHECKED_FROM, Level};
use crate::huffman::table::Table;
use crate::kernel::Kernel;
use crate::wire::{Sink, checksum};

/// A shorter block is counted exactly. That takes no time to speak of, and saves a few bytes.
const SAMPLED_BLOCK: usize = 512 << 10;

/// The search for repeats is tried on this much before it is given a long stretch.
const TRIAL: usize = 32 << 10;

/// Encodes bodies, keeping its buffers from one to the next.
#[derive(Debug)]
pub(crate) struct BodyWriter {
    level: Level,
    kernel: Kernel,
    segmenter: Segmenter,
    matcher: Matcher,
    scratch: Vec<u8>,
}

impl BodyWriter {
    pub fn new(level: Level, kernel: Kernel, table: Option<Table>) -> BodyWriter {
        let (segmenter, matcher) = (Segmenter::new(kernel, table), Matcher::new(kernel, level));
        BodyWriter { level, kernel, segmenter, matcher, scratch: Vec::new() }
    }

    /// Adds the body of `block` to `out`. It is at most 6 bytes longer than the block.
    pub fn write(&mut self, block: &[u8], out: &mut Sink) {
        if block.is_empty() {
            return;
        }
        // Taken first, because this is the fastest way to bring the block into the cache.
        let sum = (block.len() >= CHECKED_FROM).then(|| checksum(block));
        let start = out.len();
        self.segmenter.may_sample = block.len() >= SAMPLED_BLOCK;
        if self.level == Level::FAST {
            let write = |out: &mut Sink| self.segmenter.write_evenly(block, out);
            part::write(Model::Bytes, block.len(), true, out, write);
        } else {
            self.write_regions(block, out);
        }
        if out.len() - start > block.len() + 2 {
            out.truncate(start);
            part::write(Model::Bytes, block.len(), true, out, |out| {
                self.segmenter.store(block, out)
            });
        }
        if let Some(sum) = sum {
            out.put_int(sum.into(), 4);
        }
    }

    fn write_regions(&mut self, block: &[u8], out: &mut Sink) {
        let regions = planes::regions(self.kernel, block, &mut self.scratch);
        let is_promising =
            |region| self.level > Level::DEFAULT && self.has_repeats(block, region, out);
        let promising: Vec<bool> = regions.iter().map(is_promising).collect();
        let mut rest = &regions[..];
        // Matches may reach across the regions of one stretch.
        for alike in promising.chunk_by(|a, b| a == b) {
            let stretch;
            (stretch, rest) = rest.split_at(alike.len());
            let start = out.len();
            if alike[0] {
                let bytes = &block[stretch[0].range.start..stretch[stretch.len() - 1].range.end];
                self.write_repeats(bytes, true, rest.is_empty(), out);
                if self.clearly_beats_plain(block, stretch, out.len() - start) {
                    continue;
                }
            }
            let rival = out.len();
            for Region { range, layout } in stretch {
                let layout = layout.map(|layout| layout.seen_from(range.start));
                self.write_plain(&block[range.clone()], layout, range.end == block.len(), out);
            }
            if alike[0] {
                out.keep_shorter(start, rival);
            }
        }
    }

    /// Whether `size` is so far under a guess at the regions' plain size that trying is pointless.
    fn clearly_beats_plain(&mut self, block: &[u8], regions: &[Region], size: usize) -> bool {
        let guess = |region| planes::guess_size(self.kernel, block, region, &mut self.scratch);
        size < regions.iter().map(guess).sum::<usize>() / 8 * 7
    }

    /// Whether a full search of the region is worth its time. Leaves `out` as it was.
    fn has_repeats(&mut self, block: &[u8], region: &Region, out: &mut Sink) -> bool {
        let Region { range, layout } = region;
        let length = (range.len() / 4).min(if layout.is_some() { TRIAL / 2 } else { TRIAL });
        if range.len() <= TRIAL || layout.is_none() && length < TRIAL {
            return true;
        }
        let middle = range.start + (range.len() - length) / 2;
        let (sample, start) = (&block[middle..middle + length], out.len());
        self.write_repeats(sample, false, true, out);
        let searched = out.len() - start;
        self.write_plain(sample, layout.map(|layout| layout.seen_from(middle)), true, out);
        let plain = out.len() - start - searched;
        out.truncate(start);
        // More history would find more, so a near miss is promising too.
        searched <= plain + plain / 32 || self.matcher.sees_distant_copies(&block[range.clone()])
    }

    /// Writes a part from one parse, or if `is_thorough` from the best that the level offers.
    fn write_repeats(&mut self, bytes: &[u8], is_thorough: bool, is_last: bool, out: &mut Sink) {
        let BodyWriter { kernel, segmenter, matcher, scratch, .. } = self;
        part::write(Model::Repeats, bytes.len(), is_last, out, |out| {
            let start = out.len();
            repeats::write(*kernel, segmenter, bytes, matcher.parse(bytes), scratch, out);
            for parse_again in [Matcher::refine, Matcher::parse_greedily] {
                if is_thorough && let Some(sequences) = parse_again(matcher, bytes) {
                    let rival = out.len();
                    repeats::write(*kernel, segmenter, bytes, sequences, scratch, out);
                    out.keep_shorter(start, rival);
                }
            }
        });
    }

    /// Writes parts that use no repeats.
    fn write_plain(&mut self, bytes: &[u8], layout: Option<Layout>, is_last: bool, out: &mut Sink) {
        let Some(layout) = layout else {
            let write = |out: &mut Sink| self.segmenter.write(bytes, out);
            return part::write(Model::Bytes, bytes.len(), is_last, out, write);
        };
        let BodyWriter { kernel, segmenter, scratch, .. } = self;
        for (range, layout) in planes::parts(layout, bytes) {
            part::write(
                Model::Planes,
                range.len(),
                is_last && range.end == bytes.len(),
                out,
                |out| {
                    planes::write(*kernel, segmenter, layout, &bytes[range], scratch, out);
                },
            );
        }
    }
}
