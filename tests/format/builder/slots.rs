//! Parts of the slots model.

use super::columns::Column;
use super::fields::varint;
use super::part::{Body, Part, nested_parts};

/// A marker with no value to stand for gives nothing, as a careless decoder might.
pub fn slots(marker: u8, skeleton: &[Part], columns: &[Column]) -> Part {
    let bytes = Body::without_crc(skeleton).original;
    let mut content = [vec![marker, columns.len() as u8], varint(bytes.len())].concat();
    content.extend(columns.iter().flat_map(|column| varint(column.cells.len())));
    content.extend(nested_parts(skeleton));
    content.extend(columns.iter().flat_map(|column| &column.bytes));

    let mut cells: Vec<_> = columns.iter().map(|column| column.cells.iter()).collect();
    let mut pieces = bytes.split(|&byte| byte == marker);
    let mut original = pieces.next().unwrap().to_vec();
    for (&slot, text) in pieces.filter_map(<[u8]>::split_first) {
        let value = cells.get_mut(usize::from(slot)).and_then(Iterator::next);
        original.extend(value.into_iter().flatten().chain(text));
    }
    Part { model: 7, original, content }
}

/// With `$` as the marker, and the skeleton in one stored part.
pub fn stored_slots(skeleton: &[u8], columns: &[Column]) -> Part {
    slots(b'$', &[Part::stored(skeleton)], columns)
}
