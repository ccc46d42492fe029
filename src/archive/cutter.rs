//! Where one piece of the input ends and the next begins. Each is compressed by itself.

use crate::error::Result;
use crate::wire::{aligned, read_up_to};
use std::io::Read;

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
pub(super) struct Cutter {
    pub longest: usize,
    /// Whether the content says where pieces end, so that an insertion moves only the cuts near it.
    pub follows_content: bool,
}

impl Cutter {
    /// The end of the piece that `bytes` begin, if they reach it. It is not in the first `seen`.
    pub fn end(self, bytes: &[u8], seen: usize) -> Option<usize> {
        let bytes = &bytes[..bytes.len().min(self.longest)];
        let chosen = self.follows_content.then(|| self.end_by_content(bytes, seen)).flatten();
        chosen.or((bytes.len() == self.longest).then_some(self.longest))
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
    pub fn shortest(self) -> usize {
        if self.follows_content { self.longest / 16 + 1 } else { self.longest }
    }

    /// Pieces come out at a third of the longest or so, and few have to be cut at that.
    fn end_by_content(self, bytes: &[u8], seen: usize) -> Option<usize> {
        let first = seen.max(self.shortest() - 1).min(bytes.len());
        let threshold = u64::MAX / (self.longest / 4).max(1) as u64;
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
        (self.longest - seen).min(if self.follows_content { 128 << 10 } else { usize::MAX })
    }

    /// Reads a piece to the [`aligned`] front of `buffer`. Gives its size, and whether it is the
    /// last. `excess` carries what was read beyond one piece to the next. The buffer grows only as far
    /// as the `expected` rest of the input needs, or as a first short read shows.
    pub fn read(
        self,
        input: &mut impl Read,
        expected: Option<u64>,
        excess: &mut Excess,
        buffer: &mut Vec<u8>,
    ) -> Result<(usize, bool)> {
        let (mut seen, mut size) = (0, excess.bytes.len());
        // One byte more shows where the input ends.
        let wanted = expected.unwrap_or(FIRST_READ).saturating_add(size as u64 + 1);
        let mut most = wanted.min(self.longest as u64) as usize;
        aligned(buffer, most)[..size].copy_from_slice(&excess.bytes);
        excess.bytes.clear();
        loop {
            if size == most && most < self.longest {
                // The input is longer. A larger buffer may be aligned differently.
                let read = aligned(buffer, size).to_vec();
                most = self.longest;
                if buffer.len() < most {
                    // Growing it in place would touch all of it.
                    *buffer = Vec::new();
                }
                aligned(buffer, most)[..size].copy_from_slice(&read);
            }
            let buffer = aligned(buffer, most);
            if let Some(end) = self.end(&buffer[..size], seen) {
                excess.bytes.extend_from_slice(&buffer[end..size]);
                return Ok((end, false));
            }
            if excess.has_ended {
                return Ok((size, true));
            }
            let room = &mut buffer[size..most.min(size + self.step(size))];
            let got = read_up_to(input, room)?;
            (seen, size, excess.has_ended) = (size, size + got, got < room.len());
        }
    }
}

/// What has been read beyond the last piece.
#[derive(Default)]
pub(super) struct Excess {
    bytes: Vec<u8>,
    /// A terminal tells of its end only once, so it must not be asked again.
    has_ended: bool,
}
