//! Full frames with the pieces of a catalogue among their blocks.

use super::fields::{integer, varint, with_crc};
use super::frame::FullFrame;
use super::part::Body;
use crate::reference::{Group, crc};

#[derive(Clone)]
pub enum Item {
    Block(Body),
    /// The size of its entries, and its body.
    Piece(usize, Vec<u8>),
    /// A record of parity. A frame with parity has one as its last item.
    Record,
}

pub const CLOSING: Item = Item::Piece(0, Vec::new());
const PERCENT: u8 = 5;

/// A piece whose first member is at `start` in the tar.
pub fn piece(start: usize, entries: &Body) -> Item {
    Item::Piece(entries.original.len(), [&varint(start)[..], &entries.bytes].concat())
}

/// The entry of a member of so many times 512 bytes.
pub fn entry(units: usize, kind: usize, names: &[&str]) -> Vec<u8> {
    let names = names.iter().flat_map(|name| name.bytes().chain([0]));
    varint(4 * units + kind).into_iter().chain(names).collect()
}

pub fn bodies(items: &[Item]) -> Vec<Body> {
    let body = |item: &Item| if let Item::Block(body) = item { Some(body.clone()) } else { None };
    items.iter().filter_map(body).collect()
}

pub fn frame_of(version: u8, items: &[Item]) -> Vec<u8> {
    let mut frame = FullFrame { version, ..FullFrame::new(&bodies(items)) };
    let record = |bytes: &[u8], turn| Group { bytes, percent: PERCENT, turn }.record();
    let (mut bytes, has_parity) = (frame.start(), matches!(items.last(), Some(Item::Record)));
    if has_parity {
        bytes.extend(Group { bytes: &[], percent: PERCENT, turn: 0 }.label(0, [0; 3]));
    }
    let (mut number, mut previous, mut group_start) = (0, 0, 0);
    for item in &items[..items.len() - usize::from(has_parity)] {
        match item {
            Item::Block(_) => {
                if number > 0 && number % 2 == 0 {
                    frame.index[number / 2 - 1].1 = bytes.len();
                }
                bytes.extend(frame.blocks[number].to_bytes());
                number += 1;
            }
            Item::Piece(size, body) => {
                let header = [
                    &[0x89, 0x48, 0x63, 0x9C][..],
                    &frame.frame_id.to_le_bytes(),
                    &integer(previous, 64),
                    &integer(*size, 24),
                    &integer(body.len(), 24),
                    &crc(body).to_le_bytes(),
                ];
                previous = bytes.len();
                bytes.extend(with_crc(&header.concat()).iter().chain(body));
            }
            Item::Record => {
                bytes.extend(record(&bytes[group_start..], 0));
                group_start = bytes.len();
            }
        }
    }
    frame.length = bytes.len() + frame.end_record().len();
    bytes.extend(frame.end_record());
    if has_parity {
        bytes.extend(record(&bytes[group_start..], if group_start == 0 { 1 } else { 2 }));
    }
    bytes
}
