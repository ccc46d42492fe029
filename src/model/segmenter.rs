//! Where the segments of a stream begin and end.

use crate::huffman::counts::Histogram;
use crate::huffman::entropy::{Entropy, entropy};
use crate::huffman::segment::{Span, StreamWriter};
use crate::huffman::table::Table;
use crate::kernel::{Kernel, vectorized};
use crate::wire::Sink;
use std::ops::Range;

/// The length of level 1's segments.
const EVEN_SEGMENT: usize = 128 << 10;

/// A stream is weighed in stretches of about this many bytes, and codes change only between those.
const STRETCH: usize = 8 << 10;

/// Stretches are merged and written this many at a time, to stay in the cache.
const WINDOW: usize = 32;

/// A shorter stream is counted exactly.
const SAMPLED_FROM: usize = 32 << 10;

/// A code made from a sample wastes about a third of a byte for each symbol. So with fewer bytes
/// than this to a symbol, they are counted again in full.
const BYTES_PER_SYMBOL: usize = 320;

/// A run of one byte gets its own segment from this length on.
const LONG_RUN: usize = 1 << 10;

/// What a new code must save, in bits: a fixed price for the time it takes, and one per symbol.
const CODE_PRICE: f32 = 400.0;
const SYMBOL_PRICE: f32 = 5.0;

/// In haste, a coarse segmenter asks this many times as much of a new code, and of a second count.
/// On tars that takes 4% off the time, and adds 0.3% to the size.
const COARSE: usize = 5;

/// In a hasty block, no code is built above this many bits per byte. It could not save enough.
const HOPELESS: f32 = 7.97;

/// Spans next to each other that will share a code.
#[derive(Clone, Debug)]
struct Group {
    spans: Range<usize>,
    /// The bytes in the spans that are not runs, and the counts of them or of a sample.
    size: usize,
    histogram: Histogram,
    entropy: Entropy,
}

fn bits(size: usize, Entropy { bits_per_byte, symbols }: Entropy) -> f32 {
    size as f32 * bits_per_byte + symbols as f32 * SYMBOL_PRICE
}

/// Cuts streams into segments and has them written.
#[derive(Debug)]
pub(crate) struct Segmenter {
    kernel: Kernel,
    is_coarse: bool,
    writer: StreamWriter,
    spans: Vec<Span>,
    groups: Vec<Group>,
}

impl Segmenter {
    pub fn new(kernel: Kernel, table: Option<Table>, is_coarse: bool) -> Segmenter {
        let writer = StreamWriter::new(kernel, table);
        Segmenter { kernel, is_coarse, writer, spans: Vec::new(), groups: Vec::new() }
    }

    pub fn store(&self, stream: &[u8], out: &mut Sink) {
        if !stream.is_empty() {
            self.writer.store(stream, &[Span { range: 0..stream.len(), is_run: false }], out);
        }
    }

    /// Writes segments of one length, without looking for better places.
    pub fn write_evenly(&mut self, stream: &[u8], is_hasty: bool, out: &mut Sink) {
        let mut start = 0;
        while start < stream.len() {
            let run = run_around(stream, start, start).len();
            let span = Span {
                range: start..stream.len().min(start + run.max(EVEN_SEGMENT)),
                is_run: run >= EVEN_SEGMENT,
            };
            start = span.range.end;
            if span.is_run {
                self.writer.store(stream, &[span], out);
                continue;
            }
            let bytes = &stream[span.range.clone()];
            let is_sampled = is_hasty && bytes.len() >= SAMPLED_FROM;
            let mut histogram = count(self.kernel, bytes, is_sampled);
            if is_sampled {
                histogram.scale_up(self.kernel, [bytes].into_iter());
            }
            self.writer.code(stream, &[span], &histogram, is_hasty, out);
        }
    }

    /// Writes segments that end where the statistics change or a long run begins. In haste, long
    /// streams are counted by sample, and short ones too get the fast layout.
    pub fn write(&mut self, stream: &[u8], is_hasty: bool, out: &mut Sink) {
        let is_sampled = is_hasty && stream.len() >= SAMPLED_FROM;
        if (1..LONG_RUN).contains(&stream.len()) {
            let all = Span { range: 0..stream.len(), is_run: false };
            let histogram = Histogram::of(self.kernel, stream);
            return self.writer.code(stream, &[all], &histogram, is_hasty, out);
        }
        let mut source = Spans { stream, position: 0, run: next_run(stream, 0) };
        while source.position < stream.len() {
            self.spans.clear();
            self.groups.clear();
            while self.groups.len() < WINDOW && source.position < stream.len() {
                self.add_stretch(&mut source, is_sampled);
            }
            let code_price = CODE_PRICE * self.strictness(is_hasty) as f32;
            for group in merge_alike(self.kernel, code_price, &mut self.groups) {
                self.write_group(stream, group, is_hasty, out);
            }
        }
    }

    fn strictness(&self, is_hasty: bool) -> usize {
        if is_hasty && self.is_coarse { COARSE } else { 1 }
    }

    fn add_stretch(&mut self, source: &mut Spans, is_sampled: bool) {
        let (first, mut size, mut histogram) = (self.spans.len(), 0, Histogram::EMPTY);
        while size < STRETCH / 2
            && let Some(span) = source.next()
        {
            if !span.is_run {
                histogram.add(&count(self.kernel, &source.stream[span.range.clone()], is_sampled));
                size += span.range.len();
            }
            self.spans.push(span);
        }
        let entropy = vectorized!(self.kernel, || entropy(&histogram));
        self.groups.push(Group { spans: first..self.spans.len(), size, histogram, entropy });
    }

    fn write_group(&mut self, stream: &[u8], group: usize, is_hasty: bool, out: &mut Sink) {
        let is_sampled = is_hasty && stream.len() >= SAMPLED_FROM;
        let bytes_per_symbol = BYTES_PER_SYMBOL / self.strictness(is_hasty);
        let Group { spans, size, histogram, entropy } = &mut self.groups[group];
        let mut joined: Vec<Span> = self.spans[spans.clone()].to_vec();
        joined.dedup_by(|next, span| {
            let joins = !span.is_run && !next.is_run;
            span.range.end = if joins { next.range.end } else { span.range.end };
            joins
        });
        if is_hasty && *size >= STRETCH && entropy.bits_per_byte > HOPELESS {
            return self.writer.store(stream, &joined, out);
        }
        let coded =
            joined.iter().filter(|span| !span.is_run).map(|span| &stream[span.range.clone()]);
        if is_sampled && *size >= entropy.symbols.max(1) as usize * bytes_per_symbol {
            histogram.scale_up(self.kernel, coded);
        } else if is_sampled {
            *histogram = Histogram::EMPTY;
            coded.for_each(|bytes| histogram.add(&Histogram::of(self.kernel, bytes)));
        }
        self.writer.code(stream, &joined, histogram, is_hasty, out);
    }
}

fn count(kernel: Kernel, bytes: &[u8], is_sampled: bool) -> Histogram {
    if is_sampled { Histogram::of_sample(kernel, bytes) } else { Histogram::of(kernel, bytes) }
}

/// Joins neighbours, the most alike first, for as long as that saves bits. Gives the places of the
/// groups that are left.
fn merge_alike(kernel: Kernel, code_price: f32, groups: &mut [Group]) -> Vec<usize> {
    let weigh = |a: &Group, b: &Group| {
        let mut histogram = a.histogram.clone();
        let both = vectorized!(kernel, || {
            histogram.add(&b.histogram);
            entropy(&histogram)
        });
        let apart = bits(a.size, a.entropy) + bits(b.size, b.entropy);
        (code_price + apart - bits(a.size + b.size, both), both)
    };
    let mut left: Vec<usize> = (0..groups.len()).collect();
    let mut savings: Vec<_> = groups.windows(2).map(|pair| weigh(&pair[0], &pair[1])).collect();
    while let Some(best) = (0..savings.len()).max_by(|&a, &b| savings[a].0.total_cmp(&savings[b].0))
        && savings[best].0 >= 0.0
    {
        let (before, after) = groups.split_at_mut(left.remove(best + 1));
        let (group, next) = (&mut before[left[best]], &after[0]);
        group.histogram.add(&next.histogram);
        (group.spans.end, group.size) = (next.spans.end, group.size + next.size);
        group.entropy = savings.remove(best).1;
        for pair in best.saturating_sub(1)..savings.len().min(best + 1) {
            savings[pair] = weigh(&groups[left[pair]], &groups[left[pair + 1]]);
        }
    }
    left
}

/// A stream as long runs and the stretches between them.
struct Spans<'a> {
    stream: &'a [u8],
    position: usize,
    /// The next long run, or an empty range at the end.
    run: Range<usize>,
}

impl Iterator for Spans<'_> {
    type Item = Span;

    fn next(&mut self) -> Option<Span> {
        let start = self.position;
        let is_run = start == self.run.start;
        if is_run {
            self.position = self.run.end;
            self.run = next_run(self.stream, self.position);
        } else if self.run.start - start < STRETCH + STRETCH / 2 {
            self.position = self.run.start;
        } else {
            self.position += STRETCH;
        }
        (self.position > start).then_some(Span { range: start..self.position, is_run })
    }
}

/// The first long run from `from` on. The stride is too short to step over one.
fn next_run(stream: &[u8], from: usize) -> Range<usize> {
    let mut probe = from;
    while let Some(&word) = stream.get(probe..).and_then(<[u8]>::first_chunk::<8>) {
        if word == [word[0]; 8] {
            let run = run_around(stream, from, probe);
            if run.len() >= LONG_RUN {
                return run;
            }
        }
        probe += LONG_RUN - word.len();
    }
    stream.len()..stream.len()
}

/// The run of one byte that `at` is in, from `floor` on.
fn run_around(stream: &[u8], floor: usize, at: usize) -> Range<usize> {
    const STEP: usize = 32;
    let (before, after, same) = (&stream[floor..at], &stream[at..], [stream[at]; STEP]);
    let back = STEP * before.as_rchunks().1.iter().rev().take_while(|&step| *step == same).count();
    let ahead = STEP * after.as_chunks().0.iter().take_while(|&step| *step == same).count();
    let is_same = |byte: &&u8| **byte == same[0];
    let back = back + before[..before.len() - back].iter().rev().take_while(is_same).count();
    at - back..at + ahead + after[ahead..].iter().take_while(is_same).count()
}
