//! "Bodies", and the nested bytes of model 4 and the narrow bytes of model 5, which are read like one.

use super::fields::decode_fields;
use super::first_repeats::decode_first_repeats;
use super::input::{Input, crc};
use super::planes::decode_planes;
use super::repeats::decode_repeats;
use super::stream::decode_stream;
use super::utf16::decode_utf16;
use super::{Lengths, Verdict, must, supported};

/// What the surroundings of some parts allow them.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub version: u8,
    table: Option<&'a Lengths>,
    /// The highest model that may stand here.
    top_model: u8,
}

impl<'a> Setting<'a> {
    pub fn of_body(version: u8, table: Option<&'a Lengths>) -> Setting<'a> {
        Setting { version, table, top_model: 5 }
    }
}

pub fn decode_body(body: &[u8], size: usize, setting: Setting) -> Verdict<Vec<u8>> {
    if body.is_empty() {
        return Ok(Vec::new());
    }
    if size < 256 {
        return decode_parts(body, size, setting);
    }
    must(body.len() >= 4, "the body has room for the CRC of the original")?;
    let (parts, check) = body.split_at(body.len() - 4);
    let original = decode_parts(parts, size, setting)?;
    must(check == crc(&original).to_le_bytes(), "the original matches its CRC")?;
    Ok(original)
}

pub fn nested_bytes(input: &mut Input, length: usize, setting: Setting) -> Verdict<Vec<u8>> {
    if length == 0 {
        return Ok(Vec::new());
    }
    let count = input.count()?;
    decode_parts(input.take(count)?, length, Setting { top_model: 3, ..setting })
}

pub fn narrow_bytes(input: &mut Input, length: usize, setting: Setting) -> Verdict<Vec<u8>> {
    decode_parts(input.take(input.left())?, length, Setting { top_model: 4, ..setting })
}

/// Decodes a body that has no CRC at its end.
pub fn decode_parts(parts: &[u8], size: usize, setting: Setting) -> Verdict<Vec<u8>> {
    let mut input = Input::new(parts);
    let mut original = Vec::new();
    loop {
        let (model, is_last) = input.flagged()?;
        supported(model <= if setting.version == 1 { 2 } else { 5 })?;
        must(model <= setting.top_model, "a part inside another has a lower model")?;
        let left = size - original.len();
        let (part_size, content_size) =
            if is_last { (left, input.left()) } else { (input.u24()?, input.u24()?) };
        must(is_last || (1..left).contains(&part_size), "a part has bytes and leaves some")?;
        let mut content = Input::new(input.take(content_size)?);
        original.extend(match model {
            0 => decode_stream(&mut content, part_size, setting.table)?,
            1 => decode_planes(&mut content, part_size, setting.table)?,
            2 => decode_first_repeats(&mut content, part_size, setting.table)?,
            3 => decode_repeats(&mut content, part_size, &original, setting.table)?,
            4 => decode_fields(&mut content, part_size, setting)?,
            _ => decode_utf16(&mut content, part_size, setting)?,
        });
        must(content.left() == 0, "a part has no byte left over")?;
        if is_last {
            return Ok(original);
        }
    }
}
