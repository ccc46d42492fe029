//! Turning sequences into streams.

use super::sequence::{
    LONG_MATCH, MANY_LITERALS, MAX_RAW_BITS, MIN_MATCH, Recent, VERY_LONG, token,
};
use crate::huffman::bits::BitWriter;
use crate::kernel::lanes::chunk_at;
use crate::kernel::{Kernel, STEP};
use crate::model::boundaries::Segmenter;
use crate::wire::{Sink, first_of};

/// Short runs of literals are copied as this many bytes, whatever their length.
const WIDE: usize = 32;

/// Sequences are turned into symbols so many at a time, while their literals are in the cache.
const BATCH: usize = 512;

/// A copy of `length` bytes from `offset` bytes back, to the place `start` in the block.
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

/// The matches of a part: their number, the bytes that they stand for, and the bits that they took.
#[derive(Clone, Copy, Debug)]
pub(in crate::model) struct Spent {
    pub matches: usize,
    pub matched: usize,
    pub bits: usize,
}

/// The matches that are not in the streams yet. An array for each field lets vectors work on them.
#[derive(Debug)]
struct Waiting {
    count: usize,
    starts: [u32; BATCH],
    lengths: [u32; BATCH],
    offsets: [u32; BATCH],
}

/// The streams of a part, which grow as a search finds its matches.
#[derive(Debug)]
pub(in crate::model) struct Streams {
    kernel: Kernel,
    waiting: Box<Waiting>,
    start: usize,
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
}

impl Streams {
    pub fn new(kernel: Kernel) -> Streams {
        let [literals, tokens, classes, runs, lengths, longs] = Default::default();
        let empty = [0; BATCH];
        let waiting = Box::new(Waiting { count: 0, starts: empty, lengths: empty, offsets: empty });
        let (position, recent, raw) = (0, Recent::START, Vec::new());
        Streams {
            kernel,
            waiting,
            start: 0,
            position,
            recent,
            literals,
            tokens,
            classes,
            runs,
            lengths,
            longs,
            raw,
        }
    }

    /// Starts a part at that place in its block.
    pub fn begin(&mut self, position: usize) {
        (self.start, self.position, self.recent) = (position, position, Recent::START);
        let Streams { literals, tokens, classes, runs, lengths, longs, .. } = self;
        for stream in [literals, tokens, classes, runs, lengths, longs] {
            stream.truncate(0);
        }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, block: &[u8], found: Match) {
        let Waiting { count, starts, lengths, offsets } = &mut *self.waiting;
        let slot = *count % BATCH;
        (starts[slot], lengths[slot], offsets[slot]) = (found.start, found.length, found.offset);
        *count += 1;
        if *count == BATCH {
            self.take_waiting(block);
        }
    }

    #[cold]
    fn take_waiting(&mut self, block: &[u8]) {
        self.kernel.vectorized(
            #[inline(always)]
            || {
                let runs = self.add_literals(block);
                self.add_tokens(&runs[..self.waiting.count]);
                self.add_offsets();
            },
        );
        self.waiting.count = 0;
    }

    /// Gives the length of each run.
    #[inline(always)]
    fn add_literals(&mut self, block: &[u8]) -> [u32; BATCH] {
        let Waiting { count, starts, lengths, .. } = &*self.waiting;
        let (mut runs, mut position, mut gathered) = ([0; BATCH], self.position, 0);
        let most = starts[..*count].last().map_or(0, |&last| last as usize - position);
        let literals = self.literals.room(most + WIDE);
        for ((slot, &start), &length) in runs.iter_mut().zip(&starts[..*count]).zip(lengths) {
            let run = start as usize - position;
            match chunk_at::<WIDE>(block, position) {
                Some(wide) if run <= WIDE => {
                    literals[gathered..gathered + WIDE].copy_from_slice(wide)
                }
                _ => literals[gathered..][..run].copy_from_slice(&block[position..][..run]),
            }
            (*slot, position, gathered) = (run as u32, (start + length) as usize, gathered + run);
        }
        self.position = position;
        self.literals.advance(gathered);
        runs
    }

    #[inline(always)]
    fn add_tokens(&mut self, runs: &[u32]) {
        let (lengths, mut longest) = (&self.waiting.lengths[..runs.len()], 0);
        for ((slot, &run), &length) in
            self.tokens.append(runs.len()).iter_mut().zip(runs).zip(lengths)
        {
            (*slot, longest) = (token(run, length), longest.max(run).max(length));
        }
        let kinds = [
            (runs, MANY_LITERALS, &mut self.runs),
            (lengths, MIN_MATCH + LONG_MATCH, &mut self.lengths),
        ];
        for (numbers, least, stream) in kinds {
            let mut bytes = [0; BATCH];
            for (byte, &number) in bytes.iter_mut().zip(numbers) {
                *byte = number.min(VERY_LONG as u32) as u8;
            }
            let bytes = &mut bytes[..numbers.len().next_multiple_of(STEP)];
            let bits = &mut [0; BATCH / 8];
            let count = self.kernel.partition(bytes, least as u8, false, stream.room(BATCH), bits);
            stream.advance(count);
        }
        if longest as usize >= VERY_LONG {
            for (&run, &length) in runs.iter().zip(lengths) {
                if run.max(length) as usize >= VERY_LONG {
                    let numbers = [run as usize, length as usize].into_iter();
                    numbers
                        .filter(|&number| number >= VERY_LONG)
                        .for_each(|number| self.longs.put_varint(number));
                }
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

    /// Ends the part where `block` does. Gives its literals, tokens, classes and long lengths.
    pub fn symbols(&mut self, block: &[u8]) -> [&[u8]; 4] {
        self.take_waiting(block);
        self.literals.put(&block[self.position..]);
        [&self.literals, &self.tokens, &self.classes, &self.lengths].map(Sink::bytes)
    }

    /// Ends the part where `block` does, and adds its content to `out`.
    pub fn finish(&mut self, block: &[u8], segmenter: &mut Segmenter, out: &mut Sink) -> Spent {
        self.symbols(block);
        let Streams { literals, tokens, classes, runs, lengths, longs, .. } = &*self;
        for stream in [literals, tokens, runs, lengths, longs] {
            out.put_varint(stream.len());
        }
        segmenter.write(literals.bytes(), out);
        let after_literals = out.len();
        for stream in [tokens, classes, runs, lengths, longs] {
            segmenter.write(stream.bytes(), out);
        }
        self.kernel.vectorized(
            #[inline(always)]
            || {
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
            },
        );
        let (matches, matched) = (tokens.len(), block.len() - self.start - literals.len());
        Spent { matches, matched, bits: 8 * (out.len() - after_literals) }
    }
}
