//! "Model 5: UTF-16".

use super::body::{Setting, decode_parts};
use super::input::Input;
use super::{Refusal, Verdict, must, supported};

const MAX_NARROW: usize = 8_388_608;

pub fn decode_utf16(input: &mut Input, size: usize, setting: Setting) -> Verdict<Vec<u8>> {
    let encoding = input.u8()?;
    supported(encoding <= 1)?;
    must(size.is_multiple_of(2), "the size is even")?;
    let (units, n) = (size / 2, input.count()?);
    must((1..=MAX_NARROW.min(3 * units)).contains(&n), "N is from 1 to its limits")?;
    let narrow = decode_parts(input.rest(), &[], n, setting)?;

    let mut narrow = Input::new(&narrow);
    let mut original = Vec::new();
    for _ in 0..units {
        let unit = read_unit(&mut narrow)?;
        original.extend(if encoding == 0 { unit.to_le_bytes() } else { unit.to_be_bytes() });
    }
    must(narrow.left() == 0, "the units use up the narrow bytes")?;
    Ok(original)
}

fn read_unit(narrow: &mut Input) -> Verdict<u16> {
    let first = narrow.u8()?;
    let (bits, more) = match first.leading_ones() {
        0 => (first, 0),
        2 => (first & 0x1F, 1),
        3 => (first & 0x0F, 2),
        _ => return Err(Refusal::Rejected("a unit starts as one of the three forms")),
    };
    let mut unit = u16::from(bits);
    for &byte in narrow.take(more)? {
        must(byte >> 6 == 0b10, "a unit's later bytes start with 10")?;
        unit = unit << 6 | u16::from(byte & 0x3F);
    }
    Ok(unit)
}
