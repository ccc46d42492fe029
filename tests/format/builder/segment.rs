//! Segments and streams.

use super::code::{code_lengths, pivot, serial};
use super::fields::varint;
use crate::reference::{Lengths, crc};
use crate::specification::ENGLISH;

#[derive(Clone, Copy)]
pub enum Layout {
    Serial,
    Pivot,
}

#[derive(Clone)]
pub struct Segment {
    /// With the layout's bit.
    pub kind: u8,
    pub symbols: Vec<u8>,
    pub data: Vec<u8>,
}

impl Segment {
    pub fn raw(kind: u8, symbols: &[u8], data: Vec<u8>) -> Segment {
        Segment { kind, symbols: symbols.to_vec(), data }
    }

    pub fn stored(symbols: &[u8]) -> Segment {
        Segment::raw(0, symbols, symbols.iter().map(|symbol| symbol.wrapping_add(1)).collect())
    }

    pub fn run(byte: u8, count: usize) -> Segment {
        Segment::raw(1, &vec![byte; count], vec![byte])
    }

    pub fn own(layout: Layout, code: &Lengths, k: usize, symbols: &[u8]) -> Segment {
        Segment::coded(2, code_lengths(code, k), layout, code, symbols)
    }

    pub fn previous(layout: Layout, code: &Lengths, symbols: &[u8]) -> Segment {
        Segment::coded(3, Vec::new(), layout, code, symbols)
    }

    pub fn english(layout: Layout, symbols: &[u8]) -> Segment {
        Segment::coded(4, Vec::new(), layout, &ENGLISH, symbols)
    }

    pub fn shared(layout: Layout, table: &Lengths, symbols: &[u8]) -> Segment {
        Segment::coded(5, crc(table).to_le_bytes().to_vec(), layout, table, symbols)
    }

    fn coded(kind: u8, head: Vec<u8>, layout: Layout, code: &Lengths, symbols: &[u8]) -> Segment {
        let (flag, coded) = match layout {
            Layout::Serial => (0, serial(code, symbols)),
            Layout::Pivot => (0x40, pivot(code, symbols)),
        };
        Segment::raw(kind | flag, symbols, [head, coded].concat())
    }
}

pub fn stream(segments: &[Segment]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for (number, segment) in segments.iter().enumerate() {
        if number + 1 == segments.len() {
            bytes.push(segment.kind | 0x80);
        } else {
            bytes.push(segment.kind);
            bytes.extend(varint(segment.symbols.len()));
        }
        bytes.extend(&segment.data);
    }
    bytes
}

pub fn stored_stream(symbols: &[u8]) -> Vec<u8> {
    if symbols.is_empty() { Vec::new() } else { stream(&[Segment::stored(symbols)]) }
}

/// Streams by context, each of them stored.
pub fn by_context(streams: &[Vec<u8>]) -> Vec<u8> {
    let lengths = streams.iter().flat_map(|symbols| varint(symbols.len()));
    lengths.chain(streams.iter().flat_map(|symbols| stored_stream(symbols))).collect()
}
