//! Values: short strings of bytes that lie in a longer one.

use crate::kernel::lanes::{chunk_at, chunk_at_mut, equal_bytes, padded};
use crate::model::probe::sampler::spread;
use crate::wire::{first_of, scratch_of};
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
    pub fn span(&self, row: usize) -> Range<usize> {
        self.starts[row] as usize..self.ends[row] as usize
    }

    #[inline(always)]
    pub fn get(&self, row: usize) -> &'a [u8] {
        &self.bytes[self.span(row)]
    }

    #[inline(always)]
    pub fn spans(&self) -> impl Iterator<Item = Range<usize>> + use<'a> {
        self.starts.iter().zip(self.ends).map(|(&start, &end)| start as usize..end as usize)
    }

    pub fn total_size(&self) -> usize {
        self.starts.iter().zip(self.ends).map(|(start, end)| end - start).sum::<u32>() as usize
    }

    /// The first 8 bytes of a span, or fewer and then zeros, as a number that sorts as they do.
    #[inline(always)]
    pub fn front(&self, Range { start, end }: Range<usize>) -> u64 {
        let word = chunk_at(self.bytes, start)
            .copied()
            .unwrap_or_else(|| padded(&self.bytes[start.min(end)..]));
        u64::from_be_bytes(word)
            & !u64::MAX.unbounded_shr(8 * end.saturating_sub(start).min(8) as u32)
    }

    /// The places of up to `most` values, evenly spread.
    pub fn picks(&self, most: usize) -> impl Iterator<Item = usize> + use<> {
        spread(self.len(), most.min(self.len()))
    }
}

/// Decoded values, one after another. Value `n` runs from `edges[n]` to `edges[n + 1]`.
#[derive(Debug, Default)]
pub(crate) struct Pool {
    /// It grows as values come, since dictionaries keep most pools far below their `limit`.
    pub bytes: Vec<u8>,
    limit: usize,
    pub edges: Vec<u32>,
}

impl Pool {
    /// Room for a copy that is wider than its value.
    pub const SLACK: usize = 2 * WIDE;

    /// Empties the pool, for values that may fill that range of it.
    pub fn reset(&mut self, room: Range<usize>) {
        // Growing would move what the caller keeps at the front, so the usual values fit beside it.
        scratch_of(&mut self.bytes, room.start + room.start.min(room.len()) / 4 + Pool::SLACK);
        self.limit = room.end;
        self.edges.clear();
        self.edges.push(room.start as u32);
    }

    /// Makes room for `size` more bytes, as far as the limit allows, and gives where that room ends.
    /// [`Pool::SLACK`] bytes follow it.
    pub fn grow(&mut self, size: usize) -> usize {
        let end = self.end() + size.min(self.room());
        if self.bytes.capacity() < end + Pool::SLACK {
            let most = (end + end / 2).min(self.limit);
            self.bytes.reserve_exact(most + Pool::SLACK - self.bytes.len());
        }
        first_of(&mut self.bytes, end + Pool::SLACK);
        end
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

/// How many bytes agree from two places on, but at most `limit`.
#[inline(always)]
pub(crate) fn common_length(bytes: &[u8], early: usize, late: usize, limit: usize) -> usize {
    let mut length = 0;
    while let (Some(a), Some(b)) =
        (chunk_at::<WIDE>(bytes, early + length), chunk_at(bytes, late + length))
    {
        let agreeing = equal_bytes(a, b).trailing_ones() as usize;
        length += agreeing;
        if agreeing < WIDE || length >= limit {
            break;
        }
    }
    length.min(limit)
}

/// Copies that span of `from` to `at`, and gives the place after it. It may spoil what follows.
#[inline(always)]
pub(crate) fn copy(from: &[u8], span: Range<usize>, to: &mut [u8], at: usize) -> usize {
    let length = span.end - span.start;
    if length <= WIDE
        && let Some(bytes) = chunk_at::<WIDE>(from, span.start)
        && let Some(room) = chunk_at_mut(to, at)
    {
        *room = *bytes;
    } else {
        copy_long(from, span, to, at);
    }
    at + length
}

#[cold]
fn copy_long(from: &[u8], span: Range<usize>, to: &mut [u8], at: usize) {
    to[at..at + span.len()].copy_from_slice(&from[span]);
}
