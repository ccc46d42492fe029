//! The label that starts each packet. Any one of them says where its group and its record lie.

use super::{MAX_GROUP, MAX_PERCENT, Shape, Turn};
use crate::error::Fault;
use crate::wire::{Sink, Source, checked};

pub(crate) const MARKER: [u8; 4] = *b"\x89Hp\x9c";

/// The size of a label, which is that of the container's other headers.
pub(crate) const LABEL: usize = 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Label {
    /// A size of 0 makes it the *announcement*, which says at the front of a frame that it has parity.
    pub shape: Shape,
    /// The packets before it in the record.
    pub number: usize,
    pub group_checksum: u32,
    pub fragment_checksum: u32,
    pub shard_checksum: u32,
}

impl Label {
    pub fn write(&self, out: &mut Sink) {
        let (start, Shape { size, percent, turn }) = (out.len(), self.shape);
        out.put(&MARKER);
        out.put(&[percent, turn as u8]);
        let checksums = [self.group_checksum, self.fragment_checksum, self.shard_checksum];
        for value in [size as u32, self.number as u32].into_iter().chain(checksums) {
            out.put_int(value.into(), 4);
        }
        out.put_checksum_from(start);
    }

    /// Reads the label at the front of `bytes`.
    pub fn read(bytes: &[u8]) -> Result<Label, Fault> {
        let bytes = Source(bytes).take(LABEL)?;
        Fault::Marker.unless(bytes.starts_with(&MARKER))?;
        let mut fields = Source(&checked(bytes)?[MARKER.len()..]);
        let (percent, turn, size, number) =
            (fields.byte()?, fields.byte()?, fields.int(4)? as usize, fields.int(4)? as usize);
        Fault::Size.unless((1..=MAX_PERCENT).contains(&percent) && size <= MAX_GROUP)?;
        let turn =
            *[Turn::Inner, Turn::Only, Turn::Last].get(usize::from(turn)).ok_or(Fault::Size)?;
        let shape = Shape { size, percent, turn };
        let mut sum = || fields.int(4).map(|sum| sum as u32);
        let (group_checksum, fragment_checksum, shard_checksum) = (sum()?, sum()?, sum()?);
        let label = Label { shape, number, group_checksum, fragment_checksum, shard_checksum };
        let is_valid = if size == 0 {
            label == Label::announcement(percent)
        } else {
            number <= shape.packets()
        };
        Fault::Size.unless(is_valid).map(|()| label)
    }

    pub fn announcement(percent: u8) -> Label {
        let shape = Shape { size: 0, percent, turn: Turn::Inner };
        Label { shape, number: 0, group_checksum: 0, fragment_checksum: 0, shard_checksum: 0 }
    }

    /// The bytes from its start to the next label or header.
    pub fn packet_size(&self) -> usize {
        match self.shape {
            Shape { size: 0, .. } => LABEL,
            shape if self.number == shape.packets() => LABEL + shape.padding(),
            shape => shape.packet_size(),
        }
    }

    /// Where its group starts, if the label itself is at `position`. The announcement does not tell.
    pub fn group_start(&self, position: u64) -> Option<u64> {
        let before = self.shape.size + self.number * self.shape.packet_size();
        position.checked_sub(before as u64).filter(|_| self.shape.size > 0)
    }

    /// The label that must close its record.
    pub fn closing(self) -> Label {
        Label { number: self.shape.packets(), fragment_checksum: 0, shard_checksum: 0, ..self }
    }
}

/// Whether these bytes of an archive show that it has [parity](crate::Options::parity), so that
/// [`repair`](crate::repair) is worth a try. The first 35 do, and so do the last 30, if they are intact.
pub(crate) fn has_parity(bytes: &[u8]) -> bool {
    bytes.windows(LABEL).any(|window| Label::read(window).is_ok())
}
