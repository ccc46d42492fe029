//! Parts of the bytes and planes models, and the bodies and nested bytes made of parts.

use super::fields::{integer, varint};
use super::segment::{Segment, stored_stream, stream};
use crate::reference::crc;

/// A model that no release is likely to have for a long time.
pub const UNKNOWN_MODEL: u8 = 100;

#[derive(Clone)]
pub struct Part {
    pub model: u8,
    pub original: Vec<u8>,
    pub content: Vec<u8>,
}

impl Part {
    pub fn bytes(segments: &[Segment]) -> Part {
        let original = segments.iter().flat_map(|segment| segment.symbols.clone()).collect();
        Part { model: 0, original, content: stream(segments) }
    }

    pub fn stored(original: &[u8]) -> Part {
        Part::bytes(&[Segment::stored(original)])
    }

    pub fn run(byte: u8, count: usize) -> Part {
        Part::bytes(&[Segment::run(byte, count)])
    }
}

#[derive(Clone, Copy)]
pub struct Planes {
    pub width: usize,
    pub transform: u8,
    pub is_big_endian: bool,
    pub channels: usize,
    pub lead: usize,
}

impl Planes {
    pub fn part(self, original: &[u8]) -> Part {
        let Planes { width, transform, is_big_endian, channels, lead } = self;
        let whole = original[lead..].chunks_exact(width);
        let edges = [&original[..lead], whole.remainder()].concat();
        let append = |value: u64, byte: &u8| value << 8 | u64::from(*byte);
        let read = |bytes: &[u8]| match is_big_endian {
            true => bytes.iter().fold(0, append),
            false => bytes.iter().rfold(0, append),
        };
        let x: Vec<u64> = whole.map(read).collect();
        let y = match transform {
            0 => x,
            1 => x.iter().map(|x| x << 1 | x >> (8 * width - 1)).collect(),
            2 => difference(&x, channels),
            _ => difference(&difference(&x, channels), channels),
        };

        let flagged_transform = transform | u8::from(is_big_endian) << 7;
        let mut content = vec![width as u8, flagged_transform, channels as u8, lead as u8];
        content.extend(stored_stream(&edges));
        for plane in 0..width {
            let place = if is_big_endian { width - 1 - plane } else { plane };
            let symbols: Vec<u8> = y.iter().map(|y| y.to_le_bytes()[place]).collect();
            content.extend(stored_stream(&symbols));
        }
        Part { model: 1, original: original.to_vec(), content }
    }
}

fn difference(x: &[u64], channels: usize) -> Vec<u64> {
    let earlier = std::iter::repeat_n(&0, channels).chain(x);
    let bias = 0x8080_8080_8080_8080;
    x.iter().zip(earlier).map(|(x, earlier)| x.wrapping_sub(*earlier).wrapping_add(bias)).collect()
}

#[derive(Clone)]
pub struct Body {
    pub original: Vec<u8>,
    pub bytes: Vec<u8>,
}

impl Body {
    pub fn new(parts: &[Part]) -> Body {
        let mut body = Body::without_crc(parts);
        if body.original.len() >= 256 {
            body.bytes.extend(crc(&body.original).to_le_bytes());
        }
        body
    }

    pub fn without_crc(parts: &[Part]) -> Body {
        let (mut original, mut bytes) = (Vec::new(), Vec::new());
        for (number, part) in parts.iter().enumerate() {
            if number + 1 == parts.len() {
                bytes.push(part.model | 0x80);
            } else {
                bytes.push(part.model);
                bytes.extend(integer(part.original.len(), 24));
                bytes.extend(integer(part.content.len(), 24));
            }
            bytes.extend(&part.content);
            original.extend(&part.original);
        }
        Body { original, bytes }
    }

    pub fn stored(original: &[u8]) -> Body {
        Body::new(&[Part::stored(original)])
    }
}

pub fn nested_parts(parts: &[Part]) -> Vec<u8> {
    let bytes = Body::without_crc(parts).bytes;
    [varint(bytes.len()), bytes].concat()
}

/// Nested bytes in one segment: a run where that will do, so that large tables stay small.
pub fn nested(bytes: &[u8]) -> Vec<u8> {
    match bytes {
        [] => Vec::new(),
        [first, rest @ ..] if rest.iter().all(|byte| byte == first) => {
            nested_parts(&[Part::run(*first, bytes.len())])
        }
        _ => nested_parts(&[Part::stored(bytes)]),
    }
}
