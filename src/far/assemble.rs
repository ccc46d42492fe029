//! Carrying out a list of far copies: the one place where a block is put together from them.

use super::list::FarCopy;
use super::own::Placed;
use super::{List, Own, Reference};
use crate::base::View;
use crate::error::{At, BaseFault, Error, Fault, Result};
use crate::wire::checksum;
use std::sync::Arc;

/// The bytes from `start` on of the block at `position` in the archive, and the buffer for them.
pub(crate) struct Wanted<'a> {
    pub position: u64,
    pub start: usize,
    pub out: &'a mut [u8],
}

impl List {
    /// `source` is asked once for each reference that is needed, so only one source must be in memory at
    /// a time. Copies from one that it lacks get the `filler`, and without that are an error. Tells whether
    /// any byte is a filler.
    pub fn assemble(
        &self,
        own: &Own,
        mut wanted: Wanted,
        filler: Option<u8>,
        mut source: impl FnMut(&Reference) -> Result<Option<Arc<Own>>>,
    ) -> Result<bool> {
        let (mut copies, mut has_loss) = (self.place_own_bytes(own, &mut wanted)?, own.is_partial);
        let Wanted { position, out, .. } = wanted;
        let is_whole = self.is_whole(own, out);
        copies.sort_by_key(|copy| copy.source);
        let mut rest = &copies[..];
        for (number, reference) in self.references.iter().enumerate() {
            let from_source;
            (from_source, rest) = rest.split_at(rest.partition_point(|copy| copy.source == number));
            if from_source.is_empty() && !is_whole {
                continue;
            }
            let found = source(reference)?;
            if found.is_none() && filler.is_none() {
                return Err(Fault::FarSource.at(position));
            }
            has_loss |= found.as_ref().is_none_or(|own| own.is_partial);
            match found {
                Some(own) if from_source.iter().any(|it| it.place + it.length > own.len()) => {
                    return Err(Fault::FarCopy.at(position));
                }
                Some(own) => own.copy_to(from_source, out)?,
                None => from_source
                    .iter()
                    .for_each(|it| out[it.at..][..it.length].fill(filler.unwrap_or(0))),
            }
        }
        let is_intact = has_loss || self.matches(own, out);
        Fault::ContentChecksum.unless(is_intact).map(|()| has_loss).at(position)
    }

    /// As [`List::assemble`], for copies from a base.
    pub fn assemble_from_base(&self, own: &Own, mut wanted: Wanted, base: View) -> Result<bool> {
        for Placed { at, length, source, place } in self.place_own_bytes(own, &mut wanted)? {
            base.read(&mut wanted.out[at..at + length], self.base_offsets[source] + place as u64)?;
        }
        let has_loss = own.is_partial || base.loss_count() > 0;
        let is_intact = has_loss || self.matches(own, wanted.out);
        if is_intact { Ok(has_loss) } else { Err(Error::from(BaseFault::Differs)) }
    }

    fn is_whole(&self, own: &Own, out: &[u8]) -> bool {
        out.len()
            == own.len() + self.ends.last().map_or(0, |(end, own_end)| (end - own_end) as usize)
    }

    /// Only a whole block can be held against the checksum.
    fn matches(&self, own: &Own, out: &[u8]) -> bool {
        self.copies.is_empty() || !self.is_whole(own, out) || checksum(out) == self.checksum
    }

    /// Puts the wanted own bytes in their places, and gives the copies between them.
    fn place_own_bytes(&self, own: &Own, wanted: &mut Wanted) -> Result<Vec<Placed>> {
        let (start, end) = (wanted.start, wanted.start + wanted.out.len());
        let first = self.ends.partition_point(|&(end, _)| end as usize <= start);
        let (at, own_at) = first.checked_sub(1).map_or((0, 0), |before| self.ends[before]);
        let (mut at, mut own_at) = (at as usize, own_at as usize);
        let (mut gaps, mut copies) = (Vec::new(), Vec::new());
        // The own bytes after the last copy are a gap before one that never comes.
        let beyond = FarCopy { gap: u32::MAX / 2, ..FarCopy::default() };
        for copy in self.copies[first..].iter().chain([&beyond]) {
            let [gap, length, source, place] =
                [copy.gap, copy.length, copy.source, copy.place].map(|it| it as usize);
            let (copy_start, [from, to]) =
                (at + gap, [at, at + gap].map(|it| it.clamp(start, end)));
            if from < to {
                let place = own_at + from - at;
                gaps.push(Placed { at: from - start, length: to - from, source, place });
            }
            if copy_start >= end {
                break;
            }
            (at, own_at) = (copy_start + length, own_at + gap);
            copies.push(Placed {
                at: to - start,
                length: at.min(end) - to,
                source,
                place: place + to - copy_start,
            });
        }
        own.copy_to(&gaps, wanted.out).map(|()| copies)
    }
}
