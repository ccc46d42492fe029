//! "Code lengths" and "The serial layout".

use super::input::{Bits, signed};
use super::{Lengths, Verdict, must};

/// The [`code_space`] of a complete code.
pub const COMPLETE: u32 = 1 << 15;

/// The sum of 2^-length, in units of 2^-15.
pub fn code_space(lengths: &Lengths) -> u32 {
    lengths.iter().filter(|&&length| length != 0).map(|length| COMPLETE >> length).sum()
}

pub fn read_lengths(bits: &mut Bits) -> Verdict<Lengths> {
    let k = bits.field(2)?;
    let mut lengths = [0; 256];
    let mut next_byte = 0;
    let mut previous = 8;
    while code_space(&lengths) < COMPLETE {
        let is_first_run = next_byte == 0;
        let start = next_byte + gamma(bits)? - usize::from(is_first_run);
        next_byte = start + gamma(bits)?;
        must(next_byte <= 256, "a run does not go past byte 255")?;
        for length in &mut lengths[start..next_byte] {
            previous += signed((zeros(bits)? << k) + bits.field(k)?);
            must((1..=15).contains(&previous), "a length is from 1 to 15")?;
            *length = previous as u8;
        }
    }
    must(code_space(&lengths) == COMPLETE, "a code is complete")?;
    Ok(lengths)
}

/// Counts the zeros before the next one.
fn zeros(bits: &mut Bits) -> Verdict<usize> {
    let mut count = 0;
    while !bits.bit()? {
        count += 1;
    }
    Ok(count)
}

fn gamma(bits: &mut Bits) -> Verdict<usize> {
    let z = zeros(bits)?;
    // Checked this early so that the shift cannot overflow.
    must(z <= 8, "a run does not go past byte 255")?;
    Ok((1 << z) + bits.field(z)?)
}

/// The length, codeword and byte of each symbol of a complete code, in ascending order.
pub struct SerialCode(Vec<(u8, u32, u8)>);

impl SerialCode {
    pub fn new(lengths: &Lengths) -> SerialCode {
        let mut entries: Vec<(u8, u32, u8)> = Vec::new();
        for length in 1..=15 {
            for byte in (0..=255).filter(|&byte| lengths[usize::from(byte)] == length) {
                let codeword = match entries.last() {
                    None => 0,
                    Some((last_length, last, _)) => (last + 1) << (length - last_length),
                };
                entries.push((length, codeword, byte));
            }
        }
        SerialCode(entries)
    }

    pub fn read(&self, bits: &mut Bits) -> Verdict<u8> {
        let mut so_far = (0, 0);
        loop {
            so_far = (so_far.0 + 1, so_far.1 << 1 | u32::from(bits.bit()?));
            if let Ok(found) = self.0.binary_search_by_key(&so_far, |entry| (entry.0, entry.1)) {
                return Ok(self.0[found].2);
            }
        }
    }
}
