//! How numbers lie in a range of bytes, and what is done to them before coding.

use crate::error::{Fault, Refusal};
use crate::kernel::MAX_LAG;
use crate::wire::{Sink, Source};
use std::ops::Range;

pub(super) const WIDTHS: [usize; 5] = [1, 2, 3, 4, MAX_WIDTH];
pub(super) const MAX_WIDTH: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Transform {
    None,
    /// Left by one bit, which takes a float's sign out of its exponent's byte.
    Rotate,
    /// From the last element of the same channel.
    Difference,
    /// The difference of differences, which is smaller still for a smooth signal.
    SecondDifference,
}

/// By their numbers in the format.
pub(super) const TRANSFORMS: [Transform; 4] =
    [Transform::None, Transform::Rotate, Transform::Difference, Transform::SecondDifference];

const BIG_ENDIAN: u8 = 0x80;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Layout {
    /// Bytes in an element.
    pub width: usize,
    /// Bytes before the first element, fewer than `width`.
    pub lead: usize,
    /// The number of signals whose elements take turns.
    pub channels: usize,
    pub big_endian: bool,
    pub transform: Transform,
}

impl Layout {
    /// The same elements, for a range that starts `offset` bytes later.
    pub fn seen_from(self, offset: usize) -> Layout {
        Layout { lead: (self.lead + self.width - offset % self.width) % self.width, ..self }
    }

    /// The same elements, for a range that starts `offset` bytes earlier.
    pub fn seen_before(self, offset: usize) -> Layout {
        Layout { lead: (self.lead + offset) % self.width, ..self }
    }

    pub(super) fn whole_elements(self, size: usize) -> Range<usize> {
        self.lead..size - (size - self.lead) % self.width
    }

    /// The place in an element of the byte with that significance, 0 being the least.
    pub(super) fn place(self, significance: usize) -> usize {
        if self.big_endian { self.width - 1 - significance } else { significance }
    }

    pub(super) fn write(self, out: &mut Sink) {
        let transform = self.transform as u8 | if self.big_endian { BIG_ENDIAN } else { 0 };
        out.put(&[self.width as u8, transform, self.channels as u8, self.lead as u8]);
    }

    /// Reads the layout of a part with `size` original bytes.
    pub(super) fn read(source: &mut Source, size: usize) -> Result<Layout, Refusal> {
        let (number, flags) = (source.byte()?, source.byte()?);
        let (channels, lead) = (source.byte()?.into(), source.byte()?.into());
        let width = usize::from(number);
        if !WIDTHS.contains(&width) {
            return Err(Refusal::Unknown { feature: "element width", number });
        }
        let unknown = Refusal::Unknown { feature: "transform", number: flags & !BIG_ENDIAN };
        let transform = *TRANSFORMS.get(usize::from(flags & !BIG_ENDIAN)).ok_or(unknown)?;
        Fault::Size.unless((1..=MAX_LAG).contains(&channels) && lead < width && lead <= size)?;
        Ok(Layout { width, lead, channels, big_endian: flags & BIG_ENDIAN != 0, transform })
    }
}
