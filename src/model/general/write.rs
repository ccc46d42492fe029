//! Choosing among the models that suit any bytes: plain, planes and repeats.

use super::plan::{FarCopies, Plan, may_repeat, symbols_may_repeat};
use crate::huffman::table::Table;
use crate::kernel::Kernel;
use crate::model::Level;
use crate::model::boundaries::Segmenter;
use crate::model::estimate::middle_of;
use crate::model::part::{self, Kind};
use crate::model::planes::{self, Layout, Region};
use crate::model::repeats::{Matcher, Streams};
use crate::wire::Sink;
use std::ops::Range;

/// The models are chosen for so many bytes at a time, which stay in the cache meanwhile.
pub(in crate::model) const SLICE: usize = 1 << 20;

/// A shorter slice is counted exactly. That takes no time to speak of, and saves a few bytes.
const SAMPLED_SLICE: usize = 512 << 10;

/// Data is odd if the matches in a sample of this size take fewer bits than this on average, or are
/// shorter than this, or if it shrinks to less than one part in so many.
const ODDNESS_SAMPLE: usize = 32 << 10;
const REGULAR_BITS: usize = 12;
const SHORT_MATCH: usize = 6;
const VANISHING: usize = 100;

/// Fewer symbols than this have no repeats to speak of.
const FEW_SYMBOLS: usize = 32;

/// The first level with repeats.
const REPEATS: u8 = 3;

/// Writes parts, keeping its buffers from one to the next.
#[derive(Debug)]
pub(in crate::model) struct PartWriter {
    level: Level,
    kernel: Kernel,
    pub segmenter: Segmenter,
    /// The size of the table that the bytes come from, or 0.
    table_size: usize,
    /// For each level from the first with repeats up to this one.
    matchers: Vec<Matcher>,
    /// Those that stand in for them inside a table, and the one for samples.
    column_matchers: Vec<Matcher>,
    sampler: Matcher,
    streams: Streams,
    scratch: Vec<u8>,
}

impl PartWriter {
    pub fn new(level: Level, kernel: Kernel, table: Option<Table>) -> PartWriter {
        let (levels, matcher) = (REPEATS..=level.get(), |level| Matcher::new(kernel, level));
        let is_outermost = |&number: &u8| number == REPEATS || number == level.get();
        PartWriter {
            level,
            kernel,
            segmenter: Segmenter::new(kernel, table),
            table_size: 0,
            matchers: levels.clone().map(matcher).collect(),
            column_matchers: levels.filter(is_outermost).map(matcher).collect(),
            sampler: matcher(REPEATS),
            streams: Streams::new(kernel),
            scratch: Vec::new(),
        }
    }

    /// Lets `write` code the columns of a table of `size` bytes, without forgetting the block.
    pub fn for_columns(&mut self, size: usize, write: impl FnOnce(&mut PartWriter)) {
        std::mem::swap(&mut self.matchers, &mut self.column_matchers);
        self.table_size = size;
        write(self);
        self.table_size = 0;
        std::mem::swap(&mut self.matchers, &mut self.column_matchers);
    }

    /// Forgets the last block, for one of `size` bytes.
    pub fn begin_block(&mut self, size: usize) {
        self.matchers.iter_mut().for_each(|matcher| matcher.begin_block(size));
    }

    /// Adds the parts for all of `bytes`, as for a block of their own.
    pub fn write_all(&mut self, bytes: &[u8], out: &mut Sink) {
        self.begin_block(bytes.len());
        self.write(bytes, 0..bytes.len(), &mut FarCopies::of(bytes), out);
    }

    /// As [`PartWriter::write_all`], for symbols that each stand for a value. Planes cannot suit them.
    pub fn write_symbols(&mut self, symbols: &[u8], out: &mut Sink) {
        let is_one_run = symbols.get(1..) == symbols.get(..symbols.len().wrapping_sub(1));
        let is_promising = symbols.len() > FEW_SYMBOLS
            && !is_one_run
            && (self.level > Level::DEFAULT || symbols_may_repeat(self.kernel, symbols));
        self.begin_block(symbols.len());
        for start in (0..symbols.len()).step_by(SLICE) {
            let slice = start..symbols.len().min(start + SLICE);
            let regions = vec![(Region { range: 0..slice.len(), layout: None }, is_promising)];
            self.carry_out(symbols, &Plan { slice, regions }, out);
        }
    }

    /// Adds the parts for that range of `block`.
    pub fn write(
        &mut self,
        block: &[u8],
        range: Range<usize>,
        far: &mut FarCopies,
        out: &mut Sink,
    ) {
        for start in range.clone().step_by(SLICE) {
            let plan = self.plan(block, start..range.end.min(start + SLICE), far);
            self.carry_out(block, &plan, out);
        }
    }

    pub fn plan(&mut self, block: &[u8], slice: Range<usize>, far: &mut FarCopies) -> Plan {
        let bytes = &block[slice.clone()];
        if self.level == Level::FAST {
            return Plan { slice, regions: Vec::new() };
        }
        let regions = planes::regions(self.kernel, bytes, &mut self.scratch);
        let judged = |region: Region| {
            let is_promising = self.level == Level::BEST
                || self.level.get() >= REPEATS && may_repeat(bytes, &region, far);
            (region, is_promising)
        };
        Plan { slice, regions: regions.into_iter().map(judged).collect() }
    }

    /// Adds the parts for the slice of `block` that `plan` is for.
    pub fn carry_out(&mut self, block: &[u8], plan: &Plan, out: &mut Sink) {
        let (slice, base) = (&block[plan.slice.clone()], plan.slice.start);
        self.segmenter.set_haste(
            slice.len().max(self.table_size) >= SAMPLED_SLICE && self.level < Level::BEST,
        );
        if self.level == Level::FAST {
            let write = |out: &mut Sink| self.segmenter.write_evenly(slice, out);
            return part::write(
                Kind::Bytes,
                slice.len(),
                plan.slice.end == block.len(),
                out,
                write,
            );
        }
        for stretch in plan.regions.chunk_by(|a, b| a.1 == b.1) {
            let ((first, is_promising), (last, _)) = (&stretch[0], &stretch[stretch.len() - 1]);
            let start = out.len();
            if *is_promising {
                self.write_repeats(block, base + first.range.start..base + last.range.end, out);
                if self.clearly_beats_plain(slice, stretch, out.len() - start) {
                    continue;
                }
            }
            let rival = out.len();
            for (Region { range, layout }, _) in stretch {
                let layout = layout.map(|layout| layout.seen_from(range.start));
                let is_last = base + range.end == block.len();
                self.write_plain(&slice[range.clone()], layout, is_last, out);
            }
            if *is_promising {
                out.keep_shorter(start, rival);
            }
        }
    }

    /// Whether `size` is so far under a guess at the regions' plain size that trying is pointless.
    fn clearly_beats_plain(
        &mut self,
        slice: &[u8],
        regions: &[(Region, bool)],
        size: usize,
    ) -> bool {
        let guess =
            |(region, _): &_| planes::guess_size(self.kernel, slice, region, &mut self.scratch);
        size < regions.iter().map(guess).sum::<usize>() / 8 * 7
    }

    /// A deeper search does not always do better, so on odd data the lower levels' are tried too.
    fn write_repeats(&mut self, block: &[u8], range: Range<usize>, out: &mut Sink) {
        let is_odd = self.matchers.len() > 1 && self.is_odd(&block[range.clone()], out);
        let PartWriter { segmenter, matchers, streams, .. } = self;
        part::write(Kind::Repeats, range.len(), range.end == block.len(), out, |out| {
            let start = out.len();
            for matcher in matchers.iter_mut().rev() {
                let rival = out.len();
                let spent =
                    matcher.write(&block[..range.end], range.start, streams, segmenter, out);
                if rival > start {
                    out.keep_shorter(start, rival);
                } else if !is_odd && out.len() - start > range.len() / VANISHING
                    || spent.matches == 0
                {
                    break;
                }
            }
        });
    }

    /// In lines that differ only by a counter, the nearest match gives tokens so regular that they
    /// cost less than longer matches from afar. And where nearly all matches are short, a search
    /// for longer ones misses them. Leaves `out` as it was.
    fn is_odd(&mut self, bytes: &[u8], out: &mut Sink) -> bool {
        let (sample, start) = (middle_of(bytes, ODDNESS_SAMPLE), out.len());
        self.sampler.begin_block(sample.len());
        let spent = self.sampler.write(sample, 0, &mut self.streams, &mut self.segmenter, out);
        out.truncate(start);
        spent.bits < spent.matches * REGULAR_BITS || spent.matched <= spent.matches * SHORT_MATCH
    }

    /// Writes parts that use no repeats.
    fn write_plain(&mut self, bytes: &[u8], layout: Option<Layout>, is_last: bool, out: &mut Sink) {
        let Some(layout) = layout else {
            let write = |out: &mut Sink| self.segmenter.write(bytes, out);
            return part::write(Kind::Bytes, bytes.len(), is_last, out, write);
        };
        let PartWriter { kernel, segmenter, scratch, .. } = self;
        for (range, layout) in planes::parts(layout, bytes) {
            let is_last = is_last && range.end == bytes.len();
            part::write(Kind::Planes, range.len(), is_last, out, |out| {
                planes::write(*kernel, segmenter, layout, &bytes[range], scratch, out);
            });
        }
    }
}
