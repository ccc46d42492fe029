//! x86-64: the targets of calls, and of operands relative to the instruction pointer.
//!
//! The four bytes after an opcode are always passed over, converted or not, and no opcode is sought
//! in them. So the bytes that pick an operand never change, and both directions pick the same ones.

use crate::kernel::STEP;
use crate::kernel::lanes::{list_places, padded_step, places_of, places_where};
use std::hint::select_unpredictable;

const CALL: u8 = 0xe8;

/// Operands are listed for this many bytes at a time, which keeps branches out of both loops.
const BATCH: usize = 2 << 10;

/// Only a distance that fits this many bits is converted. A longer one is seldom a real address.
const ADDRESS_BITS: u32 = 28;

#[inline(always)]
pub(super) fn convert<const TO_ABSOLUTE: bool>(code: &mut [u8]) {
    let (mut places, mut after_opcode, mut floor) = ([0; BATCH + STEP], 0, 0);
    for first in (0..code.len()).step_by(BATCH) {
        let mut count = 0;
        for at in (first..code.len().min(first + BATCH)).step_by(STEP) {
            let spare = &mut None;
            let step = padded_step(code, at, spare);
            let opcodes = places_where(step, |byte| {
                (0x80..=0x8d).contains(&byte) | (byte == 0xff) | (byte == 0x10) | (byte == 0x6f)
            });
            let relative = places_where(step, |byte| byte & 0xc7 == 0x05);
            let found = places_of(CALL, step) | relative & (opcodes << 1 | after_opcode);
            count += list_places(found, at as u32, &mut places[count..]);
            after_opcode = opcodes >> 63;
        }
        for &place in &places[..count] {
            let Some([before, operand @ ..]) = code[place as usize..].first_chunk_mut::<5>() else {
                break;
            };
            // A ModRM byte counts only if its opcode too lies after the last operand.
            let is_operand = place >= floor + u32::from(*before != CALL);
            let (old, end) = (u32::from_le_bytes(*operand), place + 5);
            let is_near = wrapped(old) == old;
            let new = match TO_ABSOLUTE {
                true => high_first(wrapped(old.wrapping_add(end))),
                false => wrapped(high_first(old).wrapping_sub(end)),
            };
            *operand = select_unpredictable(is_operand & is_near, new, old).to_le_bytes();
            floor = select_unpredictable(is_operand, end, floor);
        }
    }
}

#[inline(always)]
fn wrapped(address: u32) -> u32 {
    (address as i32).wrapping_shl(32 - ADDRESS_BITS).wrapping_shr(32 - ADDRESS_BITS) as u32
}

/// Swaps bytes 0 and 2, so that the steadier one follows the opcode and lengthens its match. Byte 3
/// stays, since it tells both directions whether the operand is near.
#[inline(always)]
fn high_first(address: u32) -> u32 {
    address & 0xff00_ff00 | (address & 0x00ff_00ff).rotate_left(16)
}
