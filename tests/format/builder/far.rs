//! Far bodies.

use super::fields::{signed, varint};
use super::part::Body;
use super::segment::stored_stream;
use crate::reference::crc;

/// A far body, made copy by copy. Its numbers are kept apart, so that any can be wrong.
#[derive(Clone, Default)]
pub struct Far {
    pub power: u8,
    pub original: Vec<u8>,
    pub own: Vec<u8>,
    pub copied: usize,
    pub copies: usize,
    /// Each one's distance and the own bytes of its source.
    pub references: Vec<(usize, Vec<u8>)>,
    pub gaps: Vec<u8>,
    pub lengths: Vec<u8>,
    pub choices: Vec<u8>,
    pub shifts: Vec<u8>,
    cursors: Vec<usize>,
    current: usize,
    gap: usize,
}

impl Far {
    pub fn new(power: u8) -> Far {
        Far { power, ..Far::default() }
    }

    pub fn reference(mut self, distance: usize, source: &[u8]) -> Far {
        self.references.push((distance, source.to_vec()));
        self.cursors.push(0);
        self
    }

    pub fn own(mut self, bytes: &[u8]) -> Far {
        self.own.extend(bytes);
        self.original.extend(bytes);
        self.gap += bytes.len();
        self
    }

    /// Copies from `start` in the source of `reference`, with a choice of 0 where that will do.
    pub fn copy(mut self, reference: usize, start: usize, length: usize) -> Far {
        let shift = start as i64 - (self.cursors[reference] + self.gap) as i64;
        self.gaps.extend(varint(self.gap));
        self.lengths.extend(varint(length));
        if (reference, shift) == (self.current, 0) {
            self.choices.push(0);
        } else {
            self.choices.extend(varint(reference + 1));
            self.shifts.extend(varint(signed(shift)));
        }
        self.original.extend(&self.references[reference].1[start..][..length]);
        (self.cursors[reference], self.current, self.gap) = (start + length, reference, 0);
        (self.copied, self.copies) = (self.copied + length, self.copies + 1);
        self
    }

    pub fn own_body(&self) -> Vec<u8> {
        if self.own.is_empty() { Vec::new() } else { Body::stored(&self.own).bytes }
    }

    pub fn list(&self) -> Vec<u8> {
        if self.copied == 0 { Vec::new() } else { self.list_with(stored_stream) }
    }

    /// The list, with the streams that `stream` makes.
    pub fn list_with(&self, stream: impl Fn(&[u8]) -> Vec<u8>) -> Vec<u8> {
        let mut list = [varint(self.copies), varint(self.references.len())].concat();
        for (distance, source) in &self.references {
            list.extend(varint(*distance));
            list.extend(crc(source).to_le_bytes());
        }
        for counts in [&self.gaps, &self.lengths, &self.choices, &self.shifts] {
            list.extend([varint(counts.len()), stream(counts)].concat());
        }
        list.extend(crc(&self.original).to_le_bytes());
        list
    }

    pub fn body(&self) -> Body {
        self.body_around(&self.own_body(), &self.list())
    }

    pub fn body_around(&self, own_body: &[u8], list: &[u8]) -> Body {
        let head = [vec![0x7E, self.power], varint(self.copied), varint(list.len())].concat();
        Body { original: self.original.clone(), bytes: [&head, own_body, list].concat() }
    }
}
