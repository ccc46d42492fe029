//! The value of `--range`.

use std::ops::Range;

/// Reads `OFFSET:LENGTH`, `OFFSET:` or `OFFSET`. With no length the range ends at `u64::MAX`.
pub fn parse(text: &str) -> Result<Range<u64>, String> {
    let (offset, length) = text.split_once(':').unwrap_or((text, ""));
    let start = parse_size(offset)?;
    let length = if length.is_empty() { u64::MAX } else { parse_size(length)? };
    Ok(start..start.saturating_add(length))
}

fn parse_size(text: &str) -> Result<u64, String> {
    let digits = text.bytes().take_while(u8::is_ascii_digit).count();
    let (number, unit) = text.split_at(digits);
    let unit: u64 = match unit.to_ascii_lowercase().as_str() {
        "" if digits > 0 => 1,
        "k" | "kib" if digits > 0 => 1 << 10,
        "m" | "mib" if digits > 0 => 1 << 20,
        "g" | "gib" if digits > 0 => 1 << 30,
        _ => return Err(format!("'{text}' is not a whole number, bare or with K, M or G")),
    };
    let size = number.parse().ok().and_then(|number: u64| number.checked_mul(unit));
    size.ok_or_else(|| format!("'{text}' is too large"))
}
