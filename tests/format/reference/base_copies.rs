//! "Copies from a base".

use super::body::Setting;
use super::far::{MAX_COPIES, own_bytes};
use super::input::{Input, crc, signed};
use super::{Refusal, Verdict, must};

/// Decodes what follows the first byte of the body.
pub fn decode_base_copies(input: &mut Input, size: usize, setting: Setting) -> Verdict<Vec<u8>> {
    let base_size = input.base_position()?;
    let own = own_bytes(input, size, setting)?;
    let mut left = size - own.len();
    if left == 0 {
        return Ok(own);
    }
    let count = input.count()?;
    must((1..=MAX_COPIES).contains(&count), "the copies are from 1 to their limit")?;
    let mut copies = Vec::new();
    for _ in 0..count {
        copies.push((input.count()?, input.count()?, signed(input.base_position()? as usize)));
    }
    let expected = input.u32()?;
    must(input.left() == 0, "the list has no byte left over")?;

    let (mut own, mut stretches, mut cursor) = (Input::new(&own), Vec::new(), 0);
    for (gap, length, shift) in copies {
        must((1..=left).contains(&length), "a length is from 1 to what is left to copy")?;
        left -= length;
        let start = cursor + gap as i128 + i128::from(shift);
        cursor = start + length as i128;
        must(start >= 0 && cursor <= base_size.into(), "a copy lies inside the base")?;
        stretches.push((own.take(gap)?, start as usize..cursor as usize));
    }
    must(left == 0, "the lengths add up to the bytes that are copies")?;

    let (base, mut original) = (setting.base_of_size(base_size)?, Vec::new());
    for (gap, copy) in stretches {
        original.extend(gap.iter().chain(&base[copy]));
    }
    original.extend(own.rest());
    if crc(&original) == expected { Ok(original) } else { Err(Refusal::ChangedBase) }
}
