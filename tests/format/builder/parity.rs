//! Full frames with parity. A sound record comes from the reference, since its group fixes it.

use super::fields::with_crc;
use super::frame::FullFrame;
use super::part::Body;
use crate::reference::{Group, Sizes};

pub struct ParityFrame {
    pub frame: FullFrame,
    pub announcement: Vec<u8>,
    pub percent: u8,
    /// The blocks that have a record before them. The end record counts as one more block.
    pub cuts: Vec<usize>,
    pub record: fn(Group) -> Vec<u8>,
}

impl ParityFrame {
    pub fn new(percent: u8, bodies: &[Body], cuts: &[usize]) -> ParityFrame {
        let mut frame = FullFrame { version: 4, ..FullFrame::new(bodies) };
        let (mut group_start, mut position) = (0, 35);
        for number in 0..=bodies.len() {
            for _ in cuts.iter().filter(|&&cut| cut == number) {
                position += Sizes::new(position - group_start, percent, 0).record;
                group_start = position;
            }
            let Some(body) = bodies.get(number) else { break };
            if number > 0 && number % 2 == 0 {
                frame.index[number / 2 - 1].1 = position;
            }
            position += 30 + body.bytes.len();
        }
        frame.length = position + frame.end_record().len();
        let announcement = Group { bytes: &[], percent, turn: 0 }.label(0, [0; 3]);
        let record = |group: Group| group.record();
        ParityFrame { frame, announcement, percent, cuts: cuts.to_vec(), record }
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let record =
            |bytes: &[u8], turn| (self.record)(Group { bytes, percent: self.percent, turn });
        let mut bytes = [self.frame.start(), self.announcement.clone()].concat();
        let mut group_start = 0;
        let blocks = self.frame.blocks.iter().map(|block| block.to_bytes());
        for (number, piece) in blocks.chain([self.frame.end_record()]).enumerate() {
            for _ in self.cuts.iter().filter(|&&cut| cut == number) {
                bytes.extend(record(&bytes[group_start..], 0));
                group_start = bytes.len();
            }
            bytes.extend(piece);
        }
        bytes.extend(record(&bytes[group_start..], if self.cuts.is_empty() { 1 } else { 2 }));
        bytes
    }
}

/// A record with only what every decoder checks, for a group that is empty or too large to code.
pub fn hollow_record(group: Group) -> Vec<u8> {
    let closing = group.label(group.sizes().packets, [0; 3]);
    [group.label(0, [0; 3]), vec![0; group.sizes().record - 60], closing].concat()
}

/// Inverts the bits of `mask` in byte `place` of the label at `start`, and makes its CRC fit.
pub fn relabelled(mut bytes: Vec<u8>, start: usize, place: usize, mask: u8) -> Vec<u8> {
    bytes[start + place] ^= mask;
    let label = with_crc(&bytes[start..][..26]);
    bytes[start..][..30].copy_from_slice(&label);
    bytes
}
