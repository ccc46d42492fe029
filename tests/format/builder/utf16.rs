//! Parts of the UTF-16 model.

use super::fields::varint;
use super::part::{Body, Part};

#[derive(Clone, Copy)]
pub enum Order {
    Little = 0,
    Big = 1,
}

impl Order {
    pub fn bytes(self, units: &[u16]) -> Vec<u8> {
        let write = match self {
            Order::Little => u16::to_le_bytes,
            Order::Big => u16::to_be_bytes,
        };
        units.iter().copied().flat_map(write).collect()
    }
}

pub fn units(text: &str) -> Vec<u16> {
    text.encode_utf16().collect()
}

/// A part that claims to give `units`. Its narrow bytes are whatever `parts` give.
pub fn utf16(order: Order, units: &[u16], parts: &[Part]) -> Part {
    let narrow = Body::without_crc(parts);
    let content = [vec![order as u8], varint(narrow.original.len()), narrow.bytes].concat();
    Part { model: 5, original: order.bytes(units), content }
}

/// Little-endian units, with their narrow bytes in one stored part.
pub fn stored_utf16(units: &[u16], narrow: &[u8]) -> Part {
    utf16(Order::Little, units, &[Part::stored(narrow)])
}
