//! Where one piece of the input ends and the next begins. Each is compressed by itself.

use crate::archive::Options;
use crate::error::Result;
use crate::input::{Input, PeekReader};
use crate::wire::aligned;

/// The hash that places a cut depends on this many bytes before it.
const WINDOW: usize = u64::BITS as usize;

/// Input of unknown size starts in a buffer of this many bytes, so that a short one touches little memory.
const FIRST_READ: u64 = 32 << 10;

/// A random number for each byte. The hash is the "gear" of Xia et al., FastCDC, 2016.
static GEARS: [u64; 256] = {
    let (mut gears, mut state, mut byte) = ([0; 256], 1u64, 0);
    while byte < 256 {
        state = state.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(1);
        gears[byte] = state ^ state >> 29;
        byte += 1;
    }
    gears
};

#[derive(Clone, Copy, Debug)]
pub(in crate::archive) struct Chunker {
    /// The most bytes in a piece.
    pub max_size: usize,
    /// Whether the content says where pieces end, so that an insertion moves only the cuts near it.
    pub follows_content: bool,
}

impl Chunker {
    pub fn new(options: &Options) -> Chunker {
        Chunker { max_size: options.max_piece(), follows_content: options.is_rsyncable }
    }

    /// The end of the piece that `bytes` begin, if they reach it. It is not in the first `seen`.
    pub fn end(self, bytes: &[u8], seen: usize) -> Option<usize> {
        let bytes = &bytes[..bytes.len().min(self.max_size)];
        let chosen = self.follows_content.then(|| self.end_by_content(bytes, seen)).flatten();
        chosen.or((bytes.len() == self.max_size).then_some(self.max_size))
    }

    /// The pieces of `bytes`, each with whether it is the last. That one may be empty.
    pub fn pieces(self, bytes: &[u8]) -> impl Iterator<Item = (&[u8], bool)> {
        let mut rest = Some(bytes);
        std::iter::from_fn(move || {
            let (bytes, end) = rest.map(|bytes| (bytes, self.end(bytes, 0)))?;
            rest = end.map(|end| &bytes[end..]);
            Some((&bytes[..end.unwrap_or(bytes.len())], end.is_none()))
        })
    }

    /// The fewest bytes in a piece other than the last.
    pub fn min_size(self) -> usize {
        if self.follows_content { self.max_size / 16 + 1 } else { self.max_size }
    }

    /// Pieces come out at a third of the largest size or so, and few have to be cut at that.
    fn end_by_content(self, bytes: &[u8], seen: usize) -> Option<usize> {
        let first = seen.max(self.min_size() - 1).min(bytes.len());
        let threshold = u64::MAX / (self.max_size / 4).max(1) as u64;
        let roll = |hash: u64, &byte: &u8| (hash << 1).wrapping_add(GEARS[usize::from(byte)]);
        let mut hash = bytes[first.saturating_sub(WINDOW)..first].iter().fold(0, roll);
        let is_last = |byte: &u8| {
            hash = roll(hash, byte);
            hash <= threshold
        };
        Some(first + bytes[first..].iter().position(is_last)? + 1)
    }

    /// How much to take in after `seen` bytes, so that little is taken beyond the end.
    pub fn step(self, seen: usize) -> usize {
        (self.max_size - seen).min(if self.follows_content { 128 << 10 } else { usize::MAX })
    }

    /// Reads a piece to the [`aligned`] front of `buffer`. Gives its size, and whether it is the last.
    /// The buffer grows only as far as the input's size, or a first short read, shows to be needed.
    pub fn read(
        self,
        input: &mut PeekReader<impl Input>,
        buffer: &mut Vec<u8>,
    ) -> Result<(usize, bool)> {
        let max_size = if self.follows_content { self.peek_end(input)? } else { self.max_size };
        let expected =
            input.input.size().map_or(FIRST_READ, |size| size.saturating_sub(input.position()));
        // One byte more shows where the input ends.
        let room = expected.saturating_add(1).min(max_size as u64) as usize;
        let mut size = input.read_into(aligned(buffer, room))?;
        if size == room && room < max_size {
            input.unread(aligned(buffer, size));
            if buffer.len() < max_size {
                // Growing it in place would touch all of it.
                *buffer = Vec::new();
            }
            size = input.read_into(aligned(buffer, max_size))?;
        }
        Ok((size, size < max_size))
    }

    /// Where the content ends the next piece. If the input ends first, a place after that.
    fn peek_end(self, input: &mut PeekReader<impl Input>) -> Result<usize> {
        let mut seen = 0;
        loop {
            let wanted = seen + self.step(seen);
            let bytes = input.peek(wanted)?;
            match self.end(bytes, seen) {
                None if bytes.len() == wanted => seen = wanted,
                end => return Ok(end.unwrap_or(wanted)),
            }
        }
    }
}
