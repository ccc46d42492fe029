//! Sizes, as every option takes them.

use std::ops::Range;

const UNITS: &str = "KMGT";

/// Reads `4096`, `0x1000`, or a number with a unit: `4K` and `4KiB` are 4,096 and `4kB` is 4,000,
/// as for dd. With a unit it may have decimals, and is rounded down.
pub fn size(text: &str) -> Result<u64, String> {
    let hexadecimal = text.strip_prefix("0x").or(text.strip_prefix("0X"));
    let size = hexadecimal.map_or_else(|| decimal(text), |it| u64::from_str_radix(it, 16).ok());
    size.ok_or(format!("'{text}' is not a size such as 4096, 0x1000, 64K or 1.5M, or is too large"))
}

fn decimal(text: &str) -> Option<u64> {
    let number = text.trim_end_matches(|letter: char| letter.is_ascii_alphabetic());
    let unit = unit(&text[number.len()..])?;
    let (whole, decimals) = number.split_once('.').unwrap_or((number, ""));
    let is_allowed = !number.contains('+') && (unit > 1 || decimals.is_empty());
    let digits: u128 = [whole, decimals].concat().parse().ok().filter(|_| is_allowed)?;
    let bytes = digits.checked_mul(unit.into())? / 10u128.checked_pow(decimals.len() as u32)?;
    bytes.try_into().ok()
}

/// A limit on memory, as zstd and xz read it: `MB` is 2^20, and 0 or `max` is no limit.
pub fn memory(text: &str) -> Result<u64, String> {
    match text {
        "0" | "max" => Ok(u64::MAX),
        _ => size(text.strip_suffix('B').filter(|rest| !rest.is_empty()).unwrap_or(text)),
    }
}

fn unit(name: &str) -> Option<u64> {
    // A small `b` alone is left out, since to dd it is 512.
    if name.is_empty() || name == "B" {
        return Some(1);
    }
    let name = name.to_ascii_uppercase();
    let power = UNITS.find(&name[..1])? as u32 + 1;
    match &name[1..] {
        "" | "I" | "IB" => Some(1024u64.pow(power)),
        "B" => Some(1000u64.pow(power)),
        _ => None,
    }
}

/// Reads `OFFSET:LENGTH`, of which one may be left out. With no length it ends at `u64::MAX`.
pub fn range(text: &str) -> Result<Range<u64>, String> {
    if text.contains('-') {
        return Err("a range is OFFSET:LENGTH, not START-END, and neither can be negative".into());
    }
    let (start, length) = match text.split_once(':').unwrap_or((text, "")) {
        ("", "") => return Err("a range needs an offset, a length or both, as in 2G:64K".into()),
        ("", length) => (0, size(length)?),
        (offset, "") => (size(offset)?, u64::MAX),
        (offset, length) => (size(offset)?, size(length)?),
    };
    Ok(start..start.saturating_add(length))
}

pub fn block_size(text: &str) -> Result<usize, String> {
    const MAX: usize = huf::Options::MAX_BLOCK_SIZE;
    let allowed = usize::try_from(size(text)?).ok().filter(|size| (1..=MAX).contains(size));
    allowed.ok_or_else(|| format!("a block holds from 1 byte to {}M", MAX >> 20))
}

pub fn percent(text: &str) -> Result<u8, &'static str> {
    let number = text.strip_suffix('%').unwrap_or(text).parse().ok();
    number.filter(|&percent| percent <= 100).ok_or("it must be a whole number from 0 to 100")
}
