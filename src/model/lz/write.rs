//! Turning sequences into streams.

use super::compare::Text;
use super::sequence::{
    LONG_MATCH, MANY_LITERALS, MAX_RAW_BITS, Recent, VERY_LONG, min_match, number_size, token,
};
use crate::huffman::bits::BitWriter;
use crate::kernel::lanes::chunk_at;
use crate::kernel::{Kernel, STEP, vectorized};
use crate::model::interface::Encoding;
use crate::wire::{Sink, first_of};
use std::ops::Range;

/// Short runs of literals are copied as this many bytes, whatever their length.
const WIDE: usize = 32;

/// Sequences are turned into symbols this many at a time, while their literals are in the cache.
const BATCH: usize = 512;

/// A copy of `length` symbols from `offset` symbols back, to the place `start` in the block.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Match {
    pub start: u32,
    pub length: u32,
    pub offset: u32,
}

impl Match {
    #[inline(always)]
    pub fn new(start: usize, length: usize, offset: usize) -> Match {
        Match { start: start as u32, length: length as u32, offset: offset as u32 }
    }

    #[inline(always)]
    pub fn end(self) -> usize {
        (self.start + self.length) as usize
    }
}

/// The matches that are not in the streams yet. An array for each field lets vectors work on them.
#[derive(Debug)]
struct Waiting {
    count: usize,
    starts: [u32; BATCH],
    lengths: [u32; BATCH],
    offsets: [u32; BATCH],
}

impl Default for Waiting {
    fn default() -> Waiting {
        Waiting { count: 0, starts: [0; BATCH], lengths: [0; BATCH], offsets: [0; BATCH] }
    }
}

/// The streams of a part, which grow as a parser finds its matches.
#[derive(Debug, Default)]
pub(crate) struct Sequences<const W: usize> {
    kernel: Option<Kernel>,
    waiting: Box<Waiting>,
    /// The end of the last match that is in the streams.
    position: usize,
    recent: Recent,
    literals: Sink,
    tokens: Sink,
    classes: Sink,
    runs: Sink,
    lengths: Sink,
    longs: Sink,
    /// The raw bits of each offset, above five bits for their number.
    raw: Vec<u32>,
    /// Every match, if they are kept, between two empty ones at the ends of the part.
    matches: Vec<Match>,
    /// The symbols at the front of the block that are a dictionary, and how many the matches take from it.
    pub(super) dictionary: usize,
    pub from_dictionary: usize,
}

impl<const W: usize> Sequences<W> {
    /// Starts a part at that place in its block. [`Self::runs`] needs `keeps_matches`.
    pub(super) fn begin(&mut self, kernel: Kernel, position: usize, keeps_matches: bool) {
        self.matches.clear();
        self.from_dictionary = 0;
        self.matches
            .extend(keeps_matches.then(|| Match::new(position, 0, Recent::START.0[0] as usize)));
        (self.kernel, self.position, self.recent) = (Some(kernel), position, Recent::START);
        let Sequences { literals, tokens, classes, runs, lengths, longs, .. } = self;
        for stream in [literals, tokens, classes, runs, lengths, longs] {
            stream.truncate(0);
        }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, text: Text<W>, found: Match) {
        if self.waiting.count == BATCH {
            self.take_waiting(text.0);
        }
        let Waiting { count, starts, lengths, offsets } = &mut *self.waiting;
        let slot = *count % BATCH;
        (starts[slot], lengths[slot], offsets[slot]) = (found.start, found.length, found.offset);
        *count += 1;
    }

    /// Takes back the match that was pushed last, without a branch.
    #[inline(always)]
    pub(super) fn pop_if(&mut self, condition: bool) {
        self.waiting.count -= usize::from(condition);
    }

    #[cold]
    fn take_waiting(&mut self, block: &[u8]) {
        let kernel = self.kernel.unwrap_or_else(Kernel::best);
        vectorized!(kernel, || {
            let runs = self.add_literals(block);
            self.add_tokens(kernel, &runs[..self.waiting.count]);
            self.add_offsets();
        });
        let Waiting { count, starts, lengths, offsets } = &mut *self.waiting;
        if self.dictionary > 0 {
            let copied =
                (0..*count).filter(|&at| ((starts[at] - offsets[at]) as usize) < self.dictionary);
            self.from_dictionary += copied.map(|at| lengths[at] as usize).sum::<usize>();
        }
        if !self.matches.is_empty() {
            let found = |at| Match { start: starts[at], length: lengths[at], offset: offsets[at] };
            self.matches.extend((0..*count).map(found));
        }
        *count = 0;
    }

    /// Gives the length of each run.
    #[inline(always)]
    fn add_literals(&mut self, block: &[u8]) -> [u32; BATCH] {
        let Waiting { count, starts, lengths, .. } = &*self.waiting;
        let (mut runs, mut position, mut gathered) = ([0; BATCH], self.position, 0);
        let most = starts[..*count].last().map_or(0, |&last| last as usize - position);
        let literals = self.literals.room(most * W + WIDE);
        for ((slot, &start), &length) in runs.iter_mut().zip(&starts[..*count]).zip(lengths) {
            let (from, run) = (position * W, (start as usize - position) * W);
            match chunk_at::<WIDE>(block, from) {
                Some(wide) if run <= WIDE => {
                    literals[gathered..gathered + WIDE].copy_from_slice(wide)
                }
                _ => literals[gathered..][..run].copy_from_slice(&block[from..][..run]),
            }
            (*slot, position, gathered) =
                ((run / W) as u32, (start + length) as usize, gathered + run);
        }
        self.position = position;
        self.literals.advance(gathered);
        runs
    }

    #[inline(always)]
    fn add_tokens(&mut self, kernel: Kernel, runs: &[u32]) {
        let (lengths, mut longest) = (&self.waiting.lengths[..runs.len()], 0);
        for ((slot, &run), &length) in
            self.tokens.append(runs.len()).iter_mut().zip(runs).zip(lengths)
        {
            (*slot, longest) = (token::<W>(run, length), longest.max(run).max(length));
        }
        let kinds = [
            (runs, MANY_LITERALS, &mut self.runs),
            (lengths, min_match(W) + LONG_MATCH, &mut self.lengths),
        ];
        for (numbers, least, stream) in kinds {
            let mut bytes = [0; BATCH];
            for (byte, &number) in bytes.iter_mut().zip(numbers) {
                *byte = number.min(VERY_LONG as u32) as u8;
            }
            let bytes = &mut bytes[..numbers.len().next_multiple_of(STEP)];
            let bits = &mut [0; BATCH / 8];
            let count = kernel.partition(bytes, least as u8, false, stream.room(BATCH), bits);
            stream.advance(count);
        }
        if longest as usize >= VERY_LONG {
            let numbers = runs.iter().zip(lengths).flat_map(|(&run, &length)| [run, length]);
            for number in numbers.filter(|&number| number as usize >= VERY_LONG) {
                self.longs.put_groups_of_seven(number.into(), number_size(W));
            }
        }
    }

    #[inline(always)]
    fn add_offsets(&mut self) {
        let (offsets, before) = (&self.waiting.offsets[..self.waiting.count], self.classes.len());
        // Only this waits for the match before, so it has a loop of its own.
        let (mut recent, mut latest, mut earlier) = (self.recent, [0; BATCH], [0; BATCH]);
        for ((&offset, latest), earlier) in offsets.iter().zip(&mut latest).zip(&mut earlier) {
            Recent([*latest, *earlier]) = recent;
            recent = recent.after(offset);
        }
        self.recent = recent;
        let raw = &mut first_of(&mut self.raw, before + offsets.len())[before..];
        let slots = self.classes.append(offsets.len()).iter_mut().zip(raw);
        for ((class, raw), ((&offset, &latest), &earlier)) in
            slots.zip(offsets.iter().zip(&latest).zip(&earlier))
        {
            let coded = Recent([latest, earlier]).code(offset);
            (*class, *raw) = (coded.class, coded.raw << 5 | coded.raw_bits);
        }
    }

    /// Ends the part where `text` does.
    pub(super) fn finish(&mut self, text: Text<W>) {
        self.take_waiting(text.0);
        self.literals.put(&text.0[self.position * W..]);
        if !self.matches.is_empty() {
            self.matches.push(Match::new(text.len(), 0, 0));
        }
    }

    /// Where each run of literals lies, and the offset of the match before it.
    pub fn runs(&self) -> impl Iterator<Item = (Range<usize>, usize)> {
        let pairs = self.matches.array_windows();
        pairs.map(|[before, after]| (before.end()..after.start as usize, before.offset as usize))
    }

    pub fn literals(&self) -> &[u8] {
        self.literals.bytes()
    }

    /// The literals, tokens, classes and long lengths.
    pub(super) fn streams(&self) -> [&[u8]; 4] {
        [&self.literals, &self.tokens, &self.classes, &self.lengths].map(Sink::bytes)
    }

    /// Adds what comes before the literals. No long number is larger than the symbols in the part,
    /// so those fit their fields if that number does.
    pub fn write_sizes(&self, symbols: usize, out: &mut Sink) {
        out.require(symbols >> (7 * number_size(W)) == 0);
        out.put_groups_of_seven((self.literals.len() / W) as u64, number_size(W));
        for stream in [&self.tokens, &self.runs, &self.lengths, &self.longs] {
            out.put_groups_of_seven(stream.len() as u64, number_size(W));
        }
    }

    /// Adds what comes after the literals.
    pub fn write_matches(&self, coder: &mut Encoding, out: &mut Sink) {
        let Sequences { tokens, classes, runs, lengths, longs, .. } = self;
        for stream in [tokens, classes, runs, lengths, longs] {
            coder.stream(stream.bytes(), out);
        }
        vectorized!(coder.settings.kernel, || {
            BitWriter::write_to(
                out,
                tokens.len() * MAX_RAW_BITS,
                #[inline(always)]
                |bits| {
                    let (pairs, last) = self.raw[..tokens.len()].as_chunks::<2>();
                    for pair in pairs {
                        for &raw in pair {
                            bits.hold((raw >> 5).into(), raw as usize % 32);
                        }
                        bits.flush();
                    }
                    last.iter().for_each(|&raw| bits.put((raw >> 5).into(), raw as usize % 32));
                },
            );
        });
    }
}
