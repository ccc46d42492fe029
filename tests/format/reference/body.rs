//! "Bodies".

use super::input::{Input, crc};
use super::planes::decode_planes;
use super::repeats::decode_repeats;
use super::stream::decode_stream;
use super::{Lengths, Verdict, must, supported};

pub fn decode_body(body: &[u8], size: usize, table: Option<&Lengths>) -> Verdict<Vec<u8>> {
    if body.is_empty() {
        return Ok(Vec::new());
    }
    if size < 256 {
        return decode_parts(body, size, table);
    }
    must(body.len() >= 4, "the body has room for the CRC of the original")?;
    let (parts, check) = body.split_at(body.len() - 4);
    let original = decode_parts(parts, size, table)?;
    must(check == crc(&original).to_le_bytes(), "the original matches its CRC")?;
    Ok(original)
}

/// Decodes a body that has no CRC at its end.
pub fn decode_parts(parts: &[u8], size: usize, table: Option<&Lengths>) -> Verdict<Vec<u8>> {
    let mut input = Input::new(parts);
    let mut original = Vec::new();
    loop {
        let (model, is_last) = input.flagged()?;
        supported(model <= 2)?;
        let left = size - original.len();
        let (part_size, content_size) =
            if is_last { (left, input.left()) } else { (input.u24()?, input.u24()?) };
        must(is_last || (1..left).contains(&part_size), "a part has bytes and leaves some")?;
        let mut content = Input::new(input.take(content_size)?);
        original.extend(match model {
            0 => decode_stream(&mut content, part_size, table)?,
            1 => decode_planes(&mut content, part_size, table)?,
            _ => decode_repeats(&mut content, part_size, table)?,
        });
        must(content.left() == 0, "a part has no byte left over")?;
        if is_last {
            return Ok(original);
        }
    }
}
