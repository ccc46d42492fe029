//! The bit writer and reader. Bits fill each byte from its lowest place up.

use crate::error::Fault;
use crate::wire::{Sink, Source, little_endian};

/// The most bits that go in between two flushes, and the fewest that a peek gives.
pub(crate) const WORD_BITS: usize = 56;

pub(crate) struct BitWriter<'a> {
    out: &'a mut [u8],
    written: usize,
    word: u64,
    held: usize,
}

impl BitWriter<'_> {
    /// Adds to `out` the bits that `write` puts, at most `most`, and zeros to fill the last byte.
    #[inline(always)]
    pub fn write_to(out: &mut Sink, most: usize, write: impl FnOnce(&mut BitWriter)) {
        let mut writer = BitWriter { out: out.room(most / 8 + 9), written: 0, word: 0, held: 0 };
        write(&mut writer);
        writer.flush();
        let written = writer.written + writer.held.div_ceil(8);
        out.advance(written);
    }

    /// Holds `count` more bits until the next flush. `bits` has no 1 above them.
    #[inline(always)]
    pub fn hold(&mut self, bits: u64, count: usize) {
        self.word |= bits << self.held;
        self.held += count;
    }

    #[inline(always)]
    pub fn flush(&mut self) {
        self.out[self.written..][..8].copy_from_slice(&self.word.to_le_bytes());
        self.written += self.held / 8;
        self.word >>= self.held & !7;
        self.held &= 7;
    }

    #[inline(always)]
    pub fn put(&mut self, bits: u64, count: usize) {
        self.hold(bits, count);
        self.flush();
    }
}

/// Reads zeros past the end, so that loops need no check; [`BitReader::finish`] makes up for it.
#[derive(Clone)]
pub(crate) struct BitReader<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl<'a> BitReader<'a> {
    pub fn new(bytes: &'a [u8]) -> BitReader<'a> {
        BitReader { bytes, position: 0 }
    }

    pub fn position(&self) -> usize {
        self.position
    }

    /// At least the next [`WORD_BITS`] bits.
    #[inline(always)]
    pub fn peek(&self) -> u64 {
        self.peek_after(0)
    }

    /// As [`BitReader::peek`], past the next `bits`.
    #[inline(always)]
    pub fn peek_after(&self, bits: usize) -> u64 {
        let at = (self.position + bits) / 8;
        let word = match self.bytes.get(at..at + 8).and_then(<[u8]>::first_chunk) {
            Some(&eight) => u64::from_le_bytes(eight),
            None => last_word(self.bytes, at),
        };
        word >> ((self.position + bits) % 8)
    }

    #[inline(always)]
    pub fn skip(&mut self, count: usize) {
        self.position += count;
    }

    #[inline(always)]
    pub fn take(&mut self, count: usize) -> u64 {
        let bits = self.peek() & ((1 << count) - 1);
        self.skip(count);
        bits
    }

    /// Checks that the bits read were there and that zeros fill the last byte. Gives what follows.
    pub fn finish(self) -> Result<Source<'a>, Fault> {
        let mut rest = Source(self.bytes);
        take_bits(&mut rest, self.position)?;
        Ok(rest)
    }
}

#[cold]
fn last_word(bytes: &[u8], at: usize) -> u64 {
    bytes.get(at..).map_or(0, little_endian)
}

/// The bytes that hold `count` bits, if the rest of the last one is zeros.
#[inline]
pub(super) fn take_bits<'a>(source: &mut Source<'a>, count: usize) -> Result<&'a [u8], Fault> {
    let bytes = source.take(count.div_ceil(8))?;
    Fault::Leftover.unless(bytes.get(count / 8).is_none_or(|last| last >> (count % 8) == 0))?;
    Ok(bytes)
}
