//! "Model 8: code".

use super::body::{Setting, decode_parts};
use super::input::Input;
use super::{Verdict, supported};

pub fn decode_machine_code(input: &mut Input, size: usize, setting: Setting) -> Verdict<Vec<u8>> {
    let instruction_set = input.u8()?;
    supported(instruction_set <= 1)?;
    let mut bytes = decode_parts(input.rest(), &[], size, setting)?;
    [restore_x86, restore_arm64][usize::from(instruction_set)](&mut bytes);
    Ok(bytes)
}

fn restore_x86(bytes: &mut [u8]) {
    let mut p = 0;
    while p < bytes.len() {
        let q = match bytes[p..] {
            [0xE8, ..] => p + 1,
            [0x10 | 0x6F | 0x80..=0x8D | 0xFF, next, ..] if next & 0xC7 == 0x05 => p + 2,
            _ => {
                p += 1;
                continue;
            }
        };
        let [a, b, c, d, ..] = bytes[q..] else { return };
        if !(0x08..=0xF7).contains(&d) {
            let result = u32::from_le_bytes([c, b, a, d]).wrapping_sub(q as u32 + 4);
            let top = if result >> 27 & 1 == 1 { 0xF000_0000 } else { 0 };
            bytes[q..q + 4].copy_from_slice(&(result & 0x0FFF_FFFF | top).to_le_bytes());
        }
        p = q + 4;
    }
}

fn restore_arm64(bytes: &mut [u8]) {
    for (i, word) in (0u32..).zip(bytes.as_chunks_mut::<4>().0) {
        let mut w = u32::from_le_bytes(*word);
        if w & 0xFC00_0000 == 0x9400_0000 {
            w = 0x9400_0000 | (w.wrapping_sub(i) % (1 << 26));
        } else if w & 0x9F00_0000 == 0x9000_0000 {
            let number = (w >> 29 & 3) | (w >> 5 & 0x7_FFFF) << 2;
            let number = number.wrapping_sub(i / 1024) % (1 << 21);
            w = (w & 0x9F00_001F) | (number & 3) << 29 | (number >> 2) << 5;
        }
        *word = w.to_le_bytes();
    }
}
