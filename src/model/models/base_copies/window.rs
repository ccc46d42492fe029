//! A dictionary and the part after it, in one buffer.

use super::ranges;
use crate::base::View;
use crate::error::BaseFault;
use crate::wire::{checksum, first_of, scratch_of};
use std::ops::Range;

#[derive(Debug, Default)]
pub(super) struct Window {
    bytes: Vec<u8>,
    /// The view, the ranges and the checksum of the dictionary that is in it. Messages against a small
    /// base all have the same one.
    loaded: Option<(usize, Vec<Range<u64>>, u32)>,
}

impl Window {
    /// Gives the dictionary with `room` bytes after it, and its checksum.
    pub fn load(
        &mut self,
        base: View,
        ranges: &[Range<u64>],
        room: usize,
    ) -> Result<(&mut [u8], u32), BaseFault> {
        let size = ranges::size(ranges);
        if let Some((view, known, sum)) = &self.loaded
            && (*view, &known[..]) == (base.id(), ranges)
        {
            return Ok((first_of(&mut self.bytes, size + room), *sum));
        }
        self.loaded = None;
        let bytes = scratch_of(&mut self.bytes, size + room);
        ranges::load(base, ranges, bytes)?;
        let sum = checksum(&bytes[..size]);
        self.loaded = Some((base.id(), ranges.to_vec(), sum));
        Ok((bytes, sum))
    }
}
