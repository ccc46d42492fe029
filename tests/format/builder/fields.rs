//! Integers, varints and bit strings.

use crate::reference::crc;

pub fn integer(value: usize, bits: usize) -> Vec<u8> {
    (value as u64).to_le_bytes()[..bits / 8].to_vec()
}

/// Also a count or a position, which differ only in how long they may be.
pub fn varint(value: usize) -> Vec<u8> {
    match value {
        0..128 => vec![value as u8],
        _ => [vec![value as u8 | 0x80], varint(value >> 7)].concat(),
    }
}

/// The signed number that stands for `value`.
pub fn signed(value: i64) -> usize {
    2 * value.unsigned_abs() as usize - usize::from(value < 0)
}

pub fn with_crc(bytes: &[u8]) -> Vec<u8> {
    [bytes, &crc(bytes).to_le_bytes()].concat()
}

/// Bits are kept as text, in the order they are read, as the specification shows them.
pub fn field(value: usize, width: usize) -> String {
    (0..width).map(|place| if value >> place & 1 == 1 { '1' } else { '0' }).collect()
}

pub fn bit_string(bits: &str) -> Vec<u8> {
    let pack = |digits: &[u8]| digits.iter().rfold(0, |byte, digit| byte << 1 | (digit - b'0'));
    bits.as_bytes().chunks(8).map(pack).collect()
}

/// Inverts the bits of `mask` in one byte. A negative `position` counts from the end.
pub fn flipped(mut bytes: Vec<u8>, position: isize, mask: u8) -> Vec<u8> {
    let position = position.rem_euclid(bytes.len() as isize) as usize;
    bytes[position] ^= mask;
    bytes
}
