//! The frequency counter.

use crate::kernel::lanes::prefetch_to;
use crate::kernel::{Kernel, vectorized};
use std::io;

/// A sample takes this many bytes in a row.
const SAMPLE_PIECE: usize = 64;

/// A sample takes about 1/N of the bytes.
const SAMPLE_SCALE: u32 = 4;

/// The bytes from one of its pieces to the next. It is prime, so that records rarely show it the same fields.
const SAMPLE_STRIDE: usize = 257;

/// Fewer bytes are counted sooner than four tables are cleared and summed.
const SHORT: usize = 1024;

/// The input is prefetched this many bytes ahead of the counting.
const AHEAD: usize = 2 << 10;

/// How often each byte occurs in part of a block.
#[derive(Clone, Debug)]
#[repr(align(64))]
pub(crate) struct Histogram(pub [u32; 256]);

impl Histogram {
    pub const EMPTY: Histogram = Histogram([0; 256]);

    /// Counts every byte.
    pub fn of(kernel: Kernel, bytes: &[u8]) -> Histogram {
        if bytes.len() < SHORT {
            let mut histogram = Histogram::EMPTY;
            bytes.iter().for_each(|&byte| histogram.0[usize::from(byte)] += 1);
            return histogram;
        }
        let (pieces, tail) = bytes.as_chunks();
        Histogram::of_pieces(kernel, pieces.iter(), tail)
    }

    /// Counts an even sample. Counting everything would take as long as the rest of the encoder.
    pub fn of_sample(kernel: Kernel, bytes: &[u8]) -> Histogram {
        let (strides, tail) = bytes.as_chunks::<SAMPLE_STRIDE>();
        let pieces = strides.iter().filter_map(|stride| stride.first_chunk());
        Histogram::of_pieces(kernel, pieces, &tail[..tail.len().div_ceil(SAMPLE_SCALE as usize)])
    }

    fn of_pieces<'a>(
        kernel: Kernel,
        pieces: impl Iterator<Item = &'a [u8; SAMPLE_PIECE]>,
        tail: &[u8],
    ) -> Histogram {
        vectorized!(kernel, || {
            // With one table, each repeat of a byte would wait for the last one's store.
            let mut tables = [[0u32; 256]; 4];
            for piece in pieces {
                // A sample skips lines, which the CPU does not foresee, and the coder wants them all.
                for line in 0..SAMPLE_SCALE as usize {
                    prefetch_to::<2>(piece.as_ptr().wrapping_add(AHEAD + line * SAMPLE_PIECE));
                }
                for &four in piece.as_chunks().0 {
                    let four = u32::from_le_bytes(four);
                    for (place, table) in tables.iter_mut().enumerate() {
                        table[usize::from((four >> (8 * place)) as u8)] += 1;
                    }
                }
            }
            for &byte in tail {
                tables[0][usize::from(byte)] += 1;
            }
            let mut sum = Histogram::EMPTY;
            for (byte, count) in sum.0.iter_mut().enumerate() {
                *count = tables[0][byte] + tables[1][byte] + tables[2][byte] + tables[3][byte];
            }
            sum
        })
    }

    /// Turns the counts of a sample into estimates for the whole. A byte that occurs in `pieces`
    /// but escaped the sample counts once, so that it gets a codeword.
    pub fn scale_up<'a>(&mut self, kernel: Kernel, pieces: impl Iterator<Item = &'a [u8]>) {
        let mut seen = [0; 32];
        for (byte, count) in self.0.iter_mut().enumerate() {
            seen[byte / 8] |= u8::from(*count > 0) << (byte % 8);
            *count *= SAMPLE_SCALE;
        }
        for mut rest in pieces {
            while seen != [0xff; 32]
                && let Some(place) = kernel.find_outside(&seen, rest)
            {
                let byte = usize::from(rest[place]);
                seen[byte / 8] |= 1 << (byte % 8);
                self.0[byte] = 1;
                rest = &rest[place..];
            }
        }
    }

    #[inline(always)]
    pub fn add(&mut self, other: &Histogram) {
        for (count, more) in self.0.iter_mut().zip(&other.0) {
            *count += more;
        }
    }

    #[inline(always)]
    pub fn total(&self) -> u32 {
        self.0.iter().sum()
    }
}

/// How often each byte occurs in an input of any size.
///
/// It is also a [`Write`](io::Write), so [`io::copy`] counts a file in constant memory.
///
/// ```
/// let mut counts = huf::Counts::new();
/// counts.add(b"banana");
/// assert_eq!((counts.get(b'a'), counts.total()), (3, 6));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Counts([u64; 256]);

impl Counts {
    /// The counts of nothing.
    pub fn new() -> Counts {
        Counts([0; 256])
    }

    /// Counts `bytes` too.
    pub fn add(&mut self, bytes: &[u8]) {
        for piece in bytes.chunks(1 << 30) {
            for (count, more) in self.0.iter_mut().zip(Histogram::of(Kernel::best(), piece).0) {
                *count += u64::from(more);
            }
        }
    }

    /// How often `byte` has occurred.
    pub fn get(&self, byte: u8) -> u64 {
        self.0[usize::from(byte)]
    }

    /// The number of bytes counted.
    pub fn total(&self) -> u64 {
        self.0.iter().sum()
    }
}

impl Default for Counts {
    fn default() -> Counts {
        Counts::new()
    }
}

impl io::Write for Counts {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.add(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
