//! Finding the long stretches that a piece has in common with the base.
//!
//! As far copies they need no decoding. So a chain of nightly archives is read by following copies
//! from link to link, and only what each night changed goes through the models.

use super::finder::{ALIGNMENT, Found};
use super::list::FarCopy;
use super::runs::{common_prefix, common_suffix};
use super::{List, Own, Reach};
use crate::anchors::KEY;
use crate::base::index::GRAIN;
use crate::base::{View, hits};
use crate::error::BaseFault;
use crate::kernel::Kernel;
use crate::wire::scratch_of;
use std::sync::Arc;

/// The models code shorter stretches more cheaply, and use the bytes around them as a dictionary.
const MIN_COPY: usize = 32 << 10;

/// A piece with more than one own byte in so many is left whole, so that the models see its numbers
/// and records at their places.
const MAX_OWN_SHARE: usize = 3;

/// A piece and a base must each have so many bytes, or the base is not worth indexing for this.
const MIN_SIZE: usize = (512 << 10) + 1;

/// The base is compared in reads that double from the first size to the second.
const READ_SIZES: [usize; 2] = [1 << 10, 128 << 10];

/// `offset` is where `piece` starts in the input. Up to so many `threads` may index the base.
pub(crate) fn find_in_base(
    kernel: Kernel,
    (base, threads): (View, usize),
    piece: &[u8],
    offset: u64,
) -> Result<Option<Found>, BaseFault> {
    if piece.len() < MIN_SIZE || base.size() < MIN_SIZE as u64 {
        return Ok(None);
    }
    let hits = hits::find(kernel, (base, base.index(kernel, threads)?), piece, offset)?;
    let mut comparer = Comparer { base, buffer: Vec::new() };
    let (mut own, mut list) = (Vec::new(), List::default());
    let (mut copied, mut compared) = (0, 0);
    // Content that the base has twice is best taken from the place in line with the last copy.
    let mut last_copy = (0, offset);
    for hit in &hits {
        if hit.at < compared {
            continue;
        } else if own.len() + compared - copied > piece.len() / MAX_OWN_SHARE {
            return Ok(None);
        }
        let (key, in_line) = (&piece[hit.at..][..KEY], last_copy.1 + (hit.at - last_copy.0) as u64);
        let mut place = (comparer.read(in_line, KEY)? == key).then_some(in_line);
        if place.is_none() && !hit.is_ambiguous {
            place = comparer.place_of(key, hit.in_base)?;
        }
        let Some(place) = place else { continue };
        let back = comparer.before(&piece[copied..hit.at], place)?;
        compared = hit.at + comparer.after(&piece[hit.at..], place)?;
        let (start, length) = (hit.at - back, (compared - hit.at + back) / ALIGNMENT * ALIGNMENT);
        if length >= MIN_COPY {
            let [gap, source] = [start - copied, list.copies.len()].map(|it| it as u32);
            list.copies.push(FarCopy { gap, length: length as u32, source, place: 0 });
            list.base_offsets.push(place - back as u64);
            own.extend_from_slice(&piece[copied..start]);
            copied = start + length;
            last_copy = (hit.at, place);
        }
    }
    if own.len() + piece.len() - copied > piece.len() / MAX_OWN_SHARE {
        return Ok(None);
    }
    own.extend_from_slice(&piece[copied..]);
    let (reach, own) = (Reach::Base(base.size()), Arc::new(Own::new(own, None)));
    Ok(Some(Found { reach, own, sources: Vec::new(), list }))
}

struct Comparer<'a> {
    base: View<'a>,
    buffer: Vec<u8>,
}

impl Comparer<'_> {
    /// At most `size` bytes of the base from `start` on.
    fn read(&mut self, start: u64, size: usize) -> Result<&[u8], BaseFault> {
        let size = self.base.size().saturating_sub(start).min(size as u64) as usize;
        let bytes = scratch_of(&mut self.buffer, size);
        self.base.read(bytes, start).map(|()| &*bytes)
    }

    /// The exact place of `key`, which the index knows only to within its grain.
    fn place_of(&mut self, key: &[u8], near: u64) -> Result<Option<u64>, BaseFault> {
        let bytes = self.read(near, 2 * GRAIN as usize + KEY)?;
        Ok(bytes.windows(KEY).position(|it| it == key).map(|at| near + at as u64))
    }

    /// How many of `bytes` the base has from `place` on.
    fn after(&mut self, bytes: &[u8], place: u64) -> Result<usize, BaseFault> {
        let mut alike = 0;
        loop {
            let size = alike.clamp(READ_SIZES[0], READ_SIZES[1]);
            let old = self.read(place + alike as u64, size.min(bytes.len() - alike))?;
            let more = common_prefix(&bytes[alike..][..old.len()], old);
            alike += more;
            if more < size {
                return Ok(alike);
            }
        }
    }

    /// How many of the last `bytes` the base has just before `place`.
    fn before(&mut self, bytes: &[u8], place: u64) -> Result<usize, BaseFault> {
        let (mut alike, most) = (0, place.min(bytes.len() as u64) as usize);
        loop {
            let size = alike.clamp(READ_SIZES[0], READ_SIZES[1]);
            let end = alike + size.min(most - alike);
            let old = self.read(place - end as u64, end - alike)?;
            let more = common_suffix(&bytes[bytes.len() - end..bytes.len() - alike], old);
            alike += more;
            if more < size {
                return Ok(alike);
            }
        }
    }
}
