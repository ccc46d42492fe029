//! "Bodies", with their notice, inner parts and nested bytes.

use super::deltas::decode_deltas;
use super::dictionary::decode_with_dictionary;
use super::fields::decode_fields;
use super::first_repeats::decode_first_repeats;
use super::input::{Input, crc};
use super::machine_code::decode_machine_code;
use super::planes::decode_planes;
use super::predicted::decode_predicted;
use super::repeats::decode_repeats;
use super::slots::decode_slots;
use super::stream::decode_stream;
use super::utf16::decode_utf16;
use super::words::decode_words;
use super::{Given, Lengths, Refusal, Verdict, must, supported};

const NOTICE: u8 = 0x7F;

/// What the surroundings of some parts allow them.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub version: u8,
    pub table: Option<&'a Lengths>,
    base: Option<&'a [u8]>,
    /// The size of the base in the block's notice, if it has one.
    noticed: Option<u64>,
    /// The model of the part that holds these, if one does.
    outer_model: Option<u8>,
}

impl<'a> Setting<'a> {
    pub fn of_body(version: u8, given: Given<'a>) -> Setting<'a> {
        Setting { version, table: given.table, base: given.base, noticed: None, outer_model: None }
    }

    fn knows(self, model: u8) -> bool {
        model <= [2, 5, 11, 11, 11][usize::from(self.version) - 1]
    }

    fn allows(self, model: u8) -> bool {
        match self.outer_model {
            None => true,
            Some(4 | 7) => matches!(model, 0..=3 | 6 | 11),
            Some(5) => matches!(model, 0..=4 | 6 | 7 | 11),
            Some(_) => matches!(model, 0..=3 | 11),
        }
    }

    fn noticed_base(self) -> Verdict<&'a [u8]> {
        let needed = self.noticed.ok_or(Refusal::Rejected("models 9 and 10 follow a notice"))?;
        self.base_of_size(needed)
    }

    pub fn base_of_size(self, needed: u64) -> Verdict<&'a [u8]> {
        self.base.filter(|base| base.len() as u64 == needed).ok_or(Refusal::NeedsBase(needed))
    }
}

pub fn decode_body(body: &[u8], size: usize, setting: Setting) -> Verdict<Vec<u8>> {
    if body.is_empty() {
        return Ok(Vec::new());
    }
    if size < 256 {
        return decode_without_crc(body, size, setting);
    }
    must(body.len() >= 4, "the body has room for the CRC of the original")?;
    let (parts, check) = body.split_at(body.len() - 4);
    let original = decode_without_crc(parts, size, setting)?;
    must(check == crc(&original).to_le_bytes(), "the original matches its CRC")?;
    Ok(original)
}

/// Decodes a body that has no CRC at its end.
pub fn decode_without_crc(body: &[u8], size: usize, setting: Setting) -> Verdict<Vec<u8>> {
    let mut input = Input::new(body);
    let mut noticed = None;
    if setting.version >= 3 && body.first() == Some(&NOTICE) {
        input.u8()?;
        noticed = Some(input.base_position()?);
    }
    decode_parts(input.rest(), &[], size, Setting { noticed, ..setting })
}

pub fn nested_bytes(input: &mut Input, length: usize, setting: Setting) -> Verdict<Vec<u8>> {
    if length == 0 {
        return Ok(Vec::new());
    }
    let count = input.count()?;
    decode_parts(input.take(count)?, &[], length, setting)
}

/// Gives the `size` bytes that follow `dictionary` in the block of `parts`.
pub fn decode_parts(
    parts: &[u8],
    dictionary: &[u8],
    size: usize,
    setting: Setting,
) -> Verdict<Vec<u8>> {
    let mut input = Input::new(parts);
    let mut block = dictionary.to_vec();
    loop {
        let (model, is_last) = input.flagged()?;
        supported(setting.knows(model))?;
        must(setting.allows(model), "an inner part has a model that may stand there")?;
        let left = dictionary.len() + size - block.len();
        let (part_size, content_size) =
            if is_last { (left, input.left()) } else { (input.u24()?, input.u24()?) };
        must(is_last || (1..left).contains(&part_size), "a part has bytes and leaves some")?;
        let mut content = Input::new(input.take(content_size)?);
        let inside = Setting { outer_model: Some(model), ..setting };
        block.extend(match model {
            0 => decode_stream(&mut content, part_size, setting.table)?,
            1 => decode_planes(&mut content, part_size, setting.table)?,
            2 => decode_first_repeats(&mut content, part_size, setting.table)?,
            3 => decode_repeats(&mut content, part_size, &block, setting.table)?,
            4 => decode_fields(&mut content, part_size, inside)?,
            5 => decode_utf16(&mut content, part_size, inside)?,
            6 => decode_words(&mut content, part_size, inside)?,
            7 => decode_slots(&mut content, part_size, inside)?,
            8 => decode_machine_code(&mut content, part_size, inside)?,
            9 => decode_with_dictionary(&mut content, part_size, setting.noticed_base()?, inside)?,
            10 => decode_deltas(&mut content, part_size, setting.noticed_base()?, inside)?,
            _ => decode_predicted(&mut content, part_size, &block, setting.table)?,
        });
        must(content.left() == 0, "a part has no byte left over")?;
        if is_last {
            return Ok(block.split_off(dictionary.len()));
        }
    }
}
