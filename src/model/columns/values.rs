//! Values: short strings of bytes that lie in a longer one.

use crate::kernel::lanes::{chunk_at, chunk_at_mut};
use crate::model::probe::sampler::spread;
use crate::wire::scratch_of;
use std::ops::Range;

/// Values that lie anywhere in `bytes`.
#[derive(Clone, Copy)]
pub(crate) struct Values<'a> {
    pub bytes: &'a [u8],
    pub starts: &'a [u32],
    pub ends: &'a [u32],
    /// The length of each, if they are a field of binary records.
    pub width: Option<usize>,
}

impl<'a> Values<'a> {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> &'a [u8] {
        &self.bytes[self.starts[index] as usize..self.ends[index] as usize]
    }

    #[inline(always)]
    pub fn spans(&self) -> impl Iterator<Item = Range<usize>> + use<'a> {
        self.starts.iter().zip(self.ends).map(|(&start, &end)| start as usize..end as usize)
    }

    pub fn total_size(&self) -> usize {
        self.starts.iter().zip(self.ends).map(|(start, end)| end - start).sum::<u32>() as usize
    }

    /// The places of up to `most` values, evenly spread.
    pub fn picks(&self, most: usize) -> impl Iterator<Item = usize> + use<> {
        spread(self.len(), most.min(self.len()))
    }
}

/// Decoded values, one after another. Value `n` runs from `edges[n]` to `edges[n + 1]`.
#[derive(Debug, Default)]
pub(crate) struct Pool {
    /// The values may fill all but the last [`Pool::SLACK`] of the first `limit + SLACK`.
    pub bytes: Vec<u8>,
    pub limit: usize,
    pub edges: Vec<u32>,
}

impl Pool {
    /// Room for a copy that is wider than its value.
    pub const SLACK: usize = 2 * WIDE;

    /// Empties the pool, and makes room for that many `values`, of at most `limit` bytes together.
    pub fn reset(&mut self, limit: usize, values: usize) {
        scratch_of(&mut self.bytes, limit + Pool::SLACK);
        self.limit = limit;
        if self.edges.capacity() <= values {
            self.edges = Vec::with_capacity((values + 1).next_power_of_two());
        }
        self.edges.clear();
        self.edges.push(0);
    }

    pub fn end(&self) -> usize {
        self.edges[self.edges.len() - 1] as usize
    }

    pub fn room(&self) -> usize {
        self.limit - self.end()
    }
}

/// A short copy moves this many bytes, whatever its length. The next one overwrites the excess.
pub(crate) const WIDE: usize = 32;

/// [`WIDEST_MASK`] bytes, of which the first `count` are all ones and the rest zeros.
#[inline(always)]
pub(crate) fn mask_of(count: usize) -> &'static [u8] {
    const MASKS: &[[u8; WIDEST_MASK]; 2] = &[[0xff; WIDEST_MASK], [0; WIDEST_MASK]];
    &MASKS.as_flattened()[WIDEST_MASK - count..][..WIDEST_MASK]
}

pub(crate) const WIDEST_MASK: usize = 64;

/// Copies that span of `from` to `at`, and gives the place after it. It may spoil what follows.
#[inline(always)]
pub(crate) fn copy(from: &[u8], span: Range<usize>, to: &mut [u8], at: usize) -> usize {
    let length = span.end - span.start;
    if length > WIDE || !copy_exactly::<WIDE>(from, span.start, to, at) {
        copy_long(from, span, to, at);
    }
    at + length
}

/// Copies `N` bytes, if both slices are long enough.
#[inline(always)]
pub(crate) fn copy_exactly<const N: usize>(
    from: &[u8],
    start: usize,
    to: &mut [u8],
    at: usize,
) -> bool {
    let Some(bytes) = chunk_at::<N>(from, start) else { return false };
    let Some(room) = chunk_at_mut(to, at) else { return false };
    *room = *bytes;
    true
}

#[cold]
fn copy_long(from: &[u8], span: Range<usize>, to: &mut [u8], at: usize) {
    to[at..at + span.len()].copy_from_slice(&from[span]);
}
