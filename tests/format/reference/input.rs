//! "Conventions": integers, varints, counts, positions, the CRC and bit strings.

use bitvec::{order::Lsb0, slice::BitSlice, view::BitView};

use super::{Refusal, Verdict, must};

const ENDS_EARLY: Refusal = Refusal::Rejected("the input holds all that is due");

pub fn crc(bytes: &[u8]) -> u32 {
    let mut state = u32::MAX;
    for &byte in bytes {
        state ^= u32::from(byte);
        for _ in 0..8 {
            state = if state & 1 == 1 { (state >> 1) ^ 0x82F6_3B78 } else { state >> 1 };
        }
    }
    !state
}

/// What a signed number stands for.
pub fn signed(number: usize) -> i64 {
    let n = number as i64;
    if n % 2 == 0 { n / 2 } else { -(n / 2) - 1 }
}

/// Bytes, read from the front.
pub struct Input<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl<'a> Input<'a> {
    pub fn new(bytes: &'a [u8]) -> Input<'a> {
        Input { bytes, position: 0 }
    }

    pub fn position(&self) -> usize {
        self.position
    }

    pub fn left(&self) -> usize {
        self.bytes.len() - self.position
    }

    /// What has been read from `start` on.
    pub fn since(&self, start: usize) -> &'a [u8] {
        &self.bytes[start..self.position]
    }

    pub fn is_at(&self, marker: &[u8]) -> bool {
        self.bytes[self.position..].starts_with(marker)
    }

    pub fn take(&mut self, count: usize) -> Verdict<&'a [u8]> {
        let taken = self.bytes[self.position..].get(..count).ok_or(ENDS_EARLY)?;
        self.position += count;
        Ok(taken)
    }

    pub fn rest(&mut self) -> &'a [u8] {
        let start = std::mem::replace(&mut self.position, self.bytes.len());
        &self.bytes[start..]
    }

    pub fn u8(&mut self) -> Verdict<u8> {
        Ok(self.take(1)?[0])
    }

    /// A byte, as its bits 0 to 6 and its bit 7.
    pub fn flagged(&mut self) -> Verdict<(u8, bool)> {
        self.u8().map(|byte| (byte & 0x7F, byte & 0x80 != 0))
    }

    pub fn u24(&mut self) -> Verdict<usize> {
        Ok(self.integer(24)? as usize)
    }

    pub fn u32(&mut self) -> Verdict<u32> {
        Ok(self.integer(32)? as u32)
    }

    pub fn integer(&mut self, bits: usize) -> Verdict<u64> {
        Ok(self.take(bits / 8)?.iter().rfold(0, |value, &byte| value << 8 | u64::from(byte)))
    }

    pub fn varint(&mut self) -> Verdict<usize> {
        Ok(self.sevens(3, "a varint has at most 3 bytes")? as usize)
    }

    pub fn count(&mut self) -> Verdict<usize> {
        Ok(self.sevens(4, "a count has at most 4 bytes")? as usize)
    }

    pub fn base_position(&mut self) -> Verdict<u64> {
        self.sevens(9, "a position has at most 9 bytes")
    }

    fn sevens(&mut self, most_bytes: usize, rule: &'static str) -> Verdict<u64> {
        let mut value = 0;
        for place in 0..most_bytes {
            let (bits, another_follows) = self.flagged()?;
            value |= u64::from(bits) << (7 * place);
            if !another_follows {
                return Ok(value);
            }
        }
        Err(Refusal::Rejected(rule))
    }

    /// Reads one bit string with `read`, and then its padding.
    pub fn bit_string<T>(&mut self, read: impl FnOnce(&mut Bits) -> Verdict<T>) -> Verdict<T> {
        let mut bits = Bits::new(self.bytes[self.position..].view_bits());
        let value = read(&mut bits)?;
        while !bits.position.is_multiple_of(8) {
            must(!bits.bit()?, "padding is 0")?;
        }
        self.position += bits.position / 8;
        Ok(value)
    }
}

/// Bits, read from the front.
pub struct Bits<'a> {
    bits: &'a BitSlice<u8, Lsb0>,
    position: usize,
}

impl<'a> Bits<'a> {
    pub fn new(bits: &'a BitSlice<u8, Lsb0>) -> Bits<'a> {
        Bits { bits, position: 0 }
    }

    pub fn left(&self) -> usize {
        self.bits.len() - self.position
    }

    pub fn bit(&mut self) -> Verdict<bool> {
        let bit = *self.bits.get(self.position).ok_or(ENDS_EARLY)?;
        self.position += 1;
        Ok(bit)
    }

    pub fn field(&mut self, width: usize) -> Verdict<usize> {
        (0..width).map(|place| Ok(usize::from(self.bit()?) << place)).sum()
    }
}
