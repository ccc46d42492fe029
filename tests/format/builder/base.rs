//! The notice, the identity, and parts of the two models that use a base.

use std::ops::Range;

use super::fields::varint;
use super::part::{Body, Part, nested};
use crate::reference::crc;

pub fn with_notice(base_size: usize, parts: &[Part]) -> Body {
    let Body { original, bytes } = Body::new(parts);
    Body { original, bytes: [vec![0x7F], varint(base_size), bytes].concat() }
}

pub fn with_identity(identity: u64, body: Body) -> Body {
    Body { bytes: [&[0x7D][..], &identity.to_le_bytes(), &body.bytes].concat(), ..body }
}

/// Bytes past the end of the base are left out, as a careless decoder might.
pub fn dictionary(base: &[u8], ranges: &[Range<usize>]) -> Vec<u8> {
    let inside = |range: &Range<usize>| base.iter().take(range.end).skip(range.start);
    ranges.iter().flat_map(inside).copied().collect()
}

pub fn with_dictionary(base: &[u8], ranges: &[Range<usize>], parts: &[Part]) -> Part {
    let (mut content, mut end) = (varint(ranges.len()), 0);
    for range in ranges {
        content.extend([varint(range.start - end), varint(range.len())].concat());
        end = range.end;
    }
    content.extend(crc(&dictionary(base, ranges)).to_le_bytes());
    let Body { original, bytes } = Body::without_crc(parts);
    Part { model: 9, original, content: [content, bytes].concat() }
}

/// Adds `changes` to the numbers of `base` from `start` on.
pub fn deltas(base: &[u8], start: usize, width: usize, changes: &[i64]) -> Part {
    deltas_with(base, start, width, changes, nested)
}

/// Likewise, with the nested bytes that `nest` makes of each plane.
pub fn deltas_with(
    base: &[u8],
    start: usize,
    width: usize,
    changes: &[i64],
    nest: impl Fn(&[u8]) -> Vec<u8>,
) -> Part {
    let range = &base[start..][..width * changes.len()];
    let mut original = Vec::new();
    let mut by_key: Vec<Vec<[u8; 8]>> = vec![Vec::new(); 256];
    for (old, &change) in range.chunks(width).zip(changes) {
        let number = old.iter().rfold(0, |value: i64, &byte| value << 8 | i64::from(byte));
        original.extend(&number.wrapping_add(change).to_le_bytes()[..width]);
        let key = old[width - 1] << 1 | old[width - 2] >> 7;
        by_key[usize::from(key)].push((change << 1 ^ change >> 63).to_le_bytes());
    }
    let mut content = [vec![width as u8], varint(start), crc(range).to_le_bytes().into()].concat();
    for p in 0..width {
        let plane: Vec<u8> = by_key.iter().flatten().map(|delta| delta[p]).collect();
        content.extend(nest(&plane));
    }
    Part { model: 10, original, content }
}
