//! Rebuilding a part from its streams.
//!
//! It goes in passes over a batch of sequences: their runs and lengths by vector, then their
//! offsets, then the copies. Short loops let the cache misses of several copies overlap.

use super::sequence::{
    CLASS_BITS, LITERAL_BITS, LONG_MATCH, MANY_LITERALS, MAX_RAW_BITS, OFFSET_BIAS, RECENT_CLASSES,
    Recent, VERY_LONG, min_match, number_size,
};
use crate::error::{Fault, Refusal};
use crate::huffman::bits::BitReader;
use crate::kernel::copies::{Progress, WIDE, copy_sequences};
use crate::kernel::lanes::{chunk_at, chunk_at_mut, places_of, prefetch};
use crate::kernel::{Kernel, MARGIN, STEP, vectorized};
use crate::model::interface::{Decoding, Share};
use crate::wire::{Source, scratch_of};
use std::hint::select_unpredictable;
use std::ops::Range;

const BATCH: usize = 1024;

#[derive(Clone, Copy)]
#[repr(align(16))]
struct Class {
    /// The offset if the raw bits are 0.
    least: u32,
    mask: u32,
    raw_bits: u32,
}

/// An impossible class gets an impossible offset.
static CLASSES: [Class; 256] = {
    let mut classes = [Class { least: u32::MAX, mask: 0, raw_bits: 0 }; 256];
    let mut class = 0;
    while class < (MAX_RAW_BITS + 1) << CLASS_BITS {
        let (raw_bits, low) = (class >> CLASS_BITS, class % (1 << CLASS_BITS));
        let least = (1 << (raw_bits + CLASS_BITS)) + low - OFFSET_BIAS;
        classes[RECENT_CLASSES + class] =
            Class { least: least as u32, mask: (1 << raw_bits) - 1, raw_bits: raw_bits as u32 };
        class += 1;
    }
    classes
};

/// A decoded stream. It starts after the [`MARGIN`] of `padded`, and more may be read after it.
#[derive(Clone, Copy, Default)]
struct Stream<'a> {
    padded: &'a [u8],
    len: usize,
}

impl<'a> Stream<'a> {
    fn bytes(self) -> &'a [u8] {
        &self.padded[MARGIN..MARGIN + self.len]
    }
}

/// Where a replay gets its literals from. Places and sizes count bytes.
pub(crate) trait Literals<const W: usize> {
    /// Fills `run` of `block`, which follows `taken` bytes of literals. `offset` is that of the match
    /// before it, unless the literals are [`padded`](Literals::padded).
    fn fill(
        &mut self,
        block: &mut [u8],
        run: Range<usize>,
        taken: usize,
        offset: usize,
    ) -> Result<(), Fault>;

    /// All the literals and then [`WIDE`] more bytes, if they are known before the matches are.
    fn padded(&self) -> Option<&[u8]> {
        None
    }
}

/// Literals that are already decoded, with [`WIDE`] bytes after them.
pub(crate) struct Padded<'a>(pub &'a [u8]);

impl<const W: usize> Literals<W> for Padded<'_> {
    #[inline(always)]
    fn fill(
        &mut self,
        block: &mut [u8],
        run: Range<usize>,
        taken: usize,
        _: usize,
    ) -> Result<(), Fault> {
        copy_literals(&self.0[taken..], run.len(), &mut block[run])
    }

    #[inline(always)]
    fn padded(&self) -> Option<&[u8]> {
        Some(self.0)
    }
}

/// The checked lengths of a part's streams.
pub(crate) struct Sizes<const W: usize> {
    pub literals: usize,
    /// Of the tokens, classes, runs, lengths and long numbers.
    matches: [usize; 5],
}

impl<const W: usize> Sizes<W> {
    /// Reads what comes before the literals of a part that has this many `symbols`.
    pub fn read(source: &mut Source, symbols: usize) -> Result<Sizes<W>, Fault> {
        let mut next = || source.groups_of_seven(number_size(W)).map(|it| it as usize);
        let (literals, count, runs, lengths, longs) = (next()?, next()?, next()?, next()?, next()?);
        Fault::Size.unless(literals + count * min_match(W) <= symbols)?;
        Fault::Size
            .unless(runs.max(lengths) <= count && longs <= (runs + lengths) * number_size(W))?;
        Ok(Sizes { literals, matches: [count, count, runs, lengths, longs] })
    }

    /// Reads what comes after the literals, and fills `block` from symbol `start` on. Matches may
    /// reach into what it holds before that. `settled` gets the symbols in order, as they are done.
    #[inline(always)]
    pub fn replay(
        &self,
        coder: &mut Decoding,
        source: &mut Source,
        scratch: &mut Vec<u8>,
        literals: &mut impl Literals<W>,
        (block, start): (&mut [u8], usize),
        settled: impl FnMut(&[u8]),
    ) -> Result<(), Refusal> {
        let scratch = scratch_of(scratch, MARGIN + self.matches.iter().sum::<usize>() + BATCH);
        let (mut end, before) = (MARGIN, *source);
        // Matches of words have no bytes of their own to count.
        let matched = if W == 1 { block.len() - start - self.literals } else { 0 };
        for len in self.matches {
            coder.streams.read(source, &mut scratch[end..end + len])?;
            end += len;
        }
        let mut rest = &*scratch;
        let streams = self.matches.map(|len| {
            let padded = rest;
            rest = &rest[len..];
            Stream { padded, len }
        });
        let (kernel, raw_bits, literals) = (coder.kernel, source.0, (literals, self.literals * W));
        *source = vectorized!(kernel, || replay::<W>(
            kernel,
            literals,
            streams,
            raw_bits,
            (block, start * W),
            settled
        ))?;
        coder.note(before, *source, || Share::new("matches", matched, self.matches[0]));
        Ok(())
    }
}

/// Carries out the sequences, and gives what follows the raw bits.
#[inline(always)]
fn replay<'a, const W: usize>(
    kernel: Kernel,
    (literals, literal_size): (&mut impl Literals<W>, usize),
    streams: [Stream; 5],
    raw_bits: &'a [u8],
    (block, start): (&mut [u8], usize),
    mut settled: impl FnMut(&[u8]),
) -> Result<Source<'a>, Fault> {
    let [tokens, classes, mut long_runs, mut long_lengths, longs] = streams;
    let mut longs = Source(longs.bytes());
    let (mut bits, mut recent) = (BitReader::new(raw_bits), Recent::START);
    let mut progress = Progress { sequences: 0, literals: 0, position: start };
    let (mut runs, mut lengths, mut offsets) = ([0; BATCH], [0; BATCH], [0; BATCH]);
    let batches = tokens.bytes().chunks(BATCH).zip(classes.bytes().chunks(BATCH));
    for (tokens, classes) in batches {
        for ((run, length), token) in runs.iter_mut().zip(&mut lengths).zip(tokens) {
            *run = token & MANY_LITERALS as u8;
            *length = (token >> LITERAL_BITS) + min_match(W) as u8;
        }
        let count = tokens.len();
        replace_largest(kernel, &mut runs, count, MANY_LITERALS, &mut long_runs)?;
        replace_largest(kernel, &mut lengths, count, min_match(W) + LONG_MATCH, &mut long_lengths)?;
        let (offsets, mut latest) = (&mut offsets[..count], recent.0[0] as usize * W);
        let (pairs, last) = offsets.as_chunks_mut::<2>();
        for (pair, classes) in pairs.iter_mut().zip(classes.as_chunks::<2>().0) {
            let mut word = bits.peek();
            for (offset, &class) in pair.iter_mut().zip(classes) {
                let used;
                (*offset, used) = offset_from(class, word, &mut recent);
                word >>= used;
                bits.skip(used as usize);
            }
        }
        if let [offset] = last {
            *offset = next_offset(classes[count - 1], &mut bits, &mut recent);
        }

        let first = progress.position;
        if literals.padded().is_none() {
            prefetch_matches::<W>((&runs, &lengths, offsets), block, first);
        }
        progress.sequences = 0;
        loop {
            if let Some(padded) = literals.padded() {
                copy_sequences::<W>((&runs, &lengths, offsets), padded, block, &mut progress);
            }
            let Progress { sequences: next, literals: taken, position } = progress;
            let Some(&offset) = offsets.get(next) else { break };
            let mut in_full = |number: u8| match usize::from(number) {
                VERY_LONG => longs.groups_of_seven(number_size(W)).map(|it| it as usize),
                number => Ok(number),
            };
            let (run, length) = (in_full(runs[next])? * W, in_full(lengths[next])? * W);
            let (offset, end) = ((offset as usize).saturating_mul(W), position + run);
            Fault::MatchLength.unless(taken + run <= literal_size && end <= block.len())?;
            literals.fill(block, position..end, taken, latest)?;
            let from = end.checked_sub(offset).ok_or(Fault::MatchOffset)?;
            if !(length <= offset && copy_short_match(block, from, end, length)) {
                copy_match(&mut block[from..], offset, length)?;
            }
            progress =
                Progress { sequences: next + 1, literals: taken + run, position: end + length };
            latest = offset;
        }
        settled(&block[first..progress.position]);
    }
    let last = progress.position..block.len();
    Fault::MatchLength.unless(progress.literals + last.len() == literal_size)?;
    literals.fill(block, last.clone(), progress.literals, recent.0[0] as usize * W)?;
    settled(&block[last]);
    Fault::Leftover.unless(long_runs.len + long_lengths.len == 0)?;
    longs.expect_end()?;
    bits.finish()
}

/// Literals taken one at a time would keep the cache misses of the matches from overlapping. After a
/// very long run or match the addresses are wrong, which costs only time.
#[inline(always)]
fn prefetch_matches<const W: usize>(
    (runs, lengths, offsets): (&[u8], &[u8], &[u32]),
    block: &[u8],
    first: usize,
) {
    let mut place = block.as_ptr().wrapping_add(first);
    for ((&run, &length), &offset) in runs.iter().zip(lengths).zip(offsets) {
        place = place.wrapping_add(usize::from(run) * W);
        prefetch(place.wrapping_sub((offset as usize).wrapping_mul(W)));
        place = place.wrapping_add(usize::from(length) * W);
    }
}

/// Copies a match that does not overlap itself as a fixed number of bytes, if it is that short and
/// there is room. Gives whether it did.
#[inline(always)]
fn copy_short_match(block: &mut [u8], from: usize, to: usize, length: usize) -> bool {
    const SIZE: usize = 2 * WIDE;
    if length <= SIZE
        && let Some(bytes) = chunk_at::<SIZE>(block, from).copied()
        && let Some(room) = chunk_at_mut::<SIZE>(block, to)
    {
        *room = bytes;
        return true;
    }
    false
}

/// Among the first `count` of `numbers`, puts the next byte of `longer` for each `largest`.
#[inline(always)]
fn replace_largest(
    kernel: Kernel,
    numbers: &mut [u8; BATCH],
    count: usize,
    largest: usize,
    longer: &mut Stream,
) -> Result<(), Fault> {
    let numbers = &mut numbers[..count.next_multiple_of(STEP)];
    numbers[count..].fill(0);
    let (mut bits, mut spread) = ([0; BATCH / 8], [0; BATCH]);
    for (bits, step) in bits.as_chunks_mut().0.iter_mut().zip(numbers.as_chunks::<STEP>().0) {
        *bits = places_of(largest as u8, step).to_le_bytes();
    }
    let taken = kernel.count_ones(&bits);
    longer.len = longer.len.checked_sub(taken).ok_or(Fault::Overrun)?;
    kernel.merge_symbol(&bits, 0, longer.padded, &mut spread[..numbers.len()]);
    longer.padded = &longer.padded[taken..];
    for (number, &spread) in numbers.iter_mut().zip(&spread) {
        *number = spread | if *number == largest as u8 { 0 } else { *number };
    }
    Ok(())
}

#[inline(always)]
pub(crate) fn next_offset(class: u8, bits: &mut BitReader, recent: &mut Recent) -> u32 {
    let (offset, used) = offset_from(class, bits.peek(), recent);
    bits.skip(used as usize);
    offset
}

/// The offset for a class, with raw bits from the low end of `word`, and the number of those.
#[inline(always)]
fn offset_from(class: u8, word: u64, recent: &mut Recent) -> (u32, u32) {
    let Class { least, mask, raw_bits } = CLASSES[usize::from(class)];
    let sent = least + ((word as u32 & mask) << CLASS_BITS);
    let [latest, earlier] = recent.0;
    let other = select_unpredictable(class == 1, earlier, sent);
    let offset = select_unpredictable(class == 0, latest, other);
    *recent = Recent([offset, select_unpredictable(class == 0, earlier, latest)]);
    (offset, raw_bits)
}

#[inline(never)]
pub(crate) fn copy_literals(literals: &[u8], run: usize, out: &mut [u8]) -> Result<(), Fault> {
    Fault::MatchLength.unless(run <= literals.len().min(out.len()))?;
    out[..run].copy_from_slice(&literals[..run]);
    Ok(())
}

/// Continues the first `offset` bytes of `window` for `length` more.
#[inline(never)]
pub(crate) fn copy_match(window: &mut [u8], offset: usize, length: usize) -> Result<(), Fault> {
    let (mut filled, end) = (offset, offset + length);
    Fault::MatchLength.unless(end <= window.len())?;
    if offset == 1 {
        let byte = window[0];
        window[..end].fill(byte);
        return Ok(());
    }
    while filled < end {
        let step = filled.min(end - filled);
        window.copy_within(..step, filled);
        filled += step;
    }
    Ok(())
}
