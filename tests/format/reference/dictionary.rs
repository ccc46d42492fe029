//! "Model 9: base".

use super::body::{Setting, decode_parts};
use super::input::{Input, crc};
use super::{Refusal, Verdict, must};

const MAX_RANGES: usize = 65_536;
const MAX_DICTIONARY: usize = 8_388_608;

pub fn decode_with_dictionary(
    input: &mut Input,
    size: usize,
    base: &[u8],
    setting: Setting,
) -> Verdict<Vec<u8>> {
    let ranges = input.count()?;
    must(ranges <= MAX_RANGES, "the ranges are within their limit")?;
    let (mut dictionary, mut end) = (Vec::new(), 0);
    for _ in 0..ranges {
        let (start, length) = (end + input.base_position()?, input.count()?);
        must(length >= 1, "a range has bytes")?;
        dictionary.extend(range_of(base, start, length)?);
        must(dictionary.len() <= MAX_DICTIONARY, "the dictionary is within its limit")?;
        end = start + length as u64;
    }
    check_base(input, &dictionary)?;
    decode_parts(input.rest(), &dictionary, size, setting)
}

pub fn range_of(base: &[u8], start: u64, length: usize) -> Verdict<&[u8]> {
    must(start + length as u64 <= base.len() as u64, "a range lies inside the base")?;
    Ok(&base[start as usize..][..length])
}

/// Reads the CRC that the bytes `taken` from the base must have.
pub fn check_base(input: &mut Input, taken: &[u8]) -> Verdict<()> {
    if input.u32()? == crc(taken) { Ok(()) } else { Err(Refusal::ChangedBase) }
}
