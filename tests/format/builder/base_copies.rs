//! Far bodies that copy from a base.

use super::fields::{signed, varint};
use super::part::Body;
use crate::reference::crc;

/// Made copy by copy. Its numbers are kept apart, so that any can be wrong.
#[derive(Clone, Default)]
pub struct BaseCopies {
    base: Vec<u8>,
    pub base_size: usize,
    pub original: Vec<u8>,
    pub own: Vec<u8>,
    pub copied: usize,
    /// Each one's gap, length and shift.
    pub copies: Vec<(usize, usize, i64)>,
    cursor: usize,
    gap: usize,
}

impl BaseCopies {
    pub fn new(base: &[u8]) -> BaseCopies {
        BaseCopies { base: base.to_vec(), base_size: base.len(), ..BaseCopies::default() }
    }

    pub fn own(mut self, bytes: &[u8]) -> BaseCopies {
        self.own.extend(bytes);
        self.original.extend(bytes);
        self.gap += bytes.len();
        self
    }

    pub fn copy(mut self, start: usize, length: usize) -> BaseCopies {
        self.copies.push((self.gap, length, start as i64 - (self.cursor + self.gap) as i64));
        self.original.extend(&self.base[start..][..length]);
        (self.cursor, self.gap, self.copied) = (start + length, 0, self.copied + length);
        self
    }

    pub fn own_body(&self) -> Vec<u8> {
        if self.own.is_empty() { Vec::new() } else { Body::stored(&self.own).bytes }
    }

    pub fn list(&self) -> Vec<u8> {
        if self.copied == 0 {
            return Vec::new();
        }
        let numbers = self.copies.iter().flat_map(|&(gap, size, shift)| [gap, size, signed(shift)]);
        let numbers = [self.copies.len()].into_iter().chain(numbers);
        numbers.flat_map(varint).chain(crc(&self.original).to_le_bytes()).collect()
    }

    pub fn body(&self) -> Body {
        self.body_around(&self.own_body(), &self.list())
    }

    pub fn body_around(&self, own_body: &[u8], list: &[u8]) -> Body {
        let head = [self.base_size, self.copied, list.len()].map(varint).concat();
        Body {
            original: self.original.clone(),
            bytes: [&[0x7C], &head[..], own_body, list].concat(),
        }
    }
}
