//! Bytes that look like programs: common instructions, and calls to a few places.

use fastrand::Rng;

/// How far a call at `place` has to go. A few lead anywhere, and so to the ends of the range.
fn distance(place: usize, rng: &mut Rng) -> i32 {
    match rng.u8(..40) {
        0 => rng.i32(..),
        1 => [0, -1, i32::MIN, i32::MAX, 1 << 24, -1 << 24, -1 << 27][rng.usize(..7)],
        _ => (rng.i32(0..300) >> rng.u32(..6)) * 4112 - place as i32,
    }
}

pub fn put_x86(rng: &mut Rng, out: &mut Vec<u8>) {
    const PLAIN: [&[u8]; 6] = [
        b"\x55",
        b"\x48\x89\xe5",
        b"\x48\x83\xec\x20",
        b"\x31\xc0",
        b"\x5d\xc3",
        b"\x48\x8b\x45\xe8",
    ];
    // Calls, a jump, a conditional jump, and an address relative to the instruction.
    const RELATIVE: [&[u8]; 5] = [b"\xe8", b"\xe8", b"\xe9", b"\x0f\x84", b"\x48\x8d\x05"];
    if rng.u8(..4) > 0 {
        return out.extend(PLAIN[rng.usize(..PLAIN.len())]);
    }
    out.extend(RELATIVE[rng.usize(..RELATIVE.len())]);
    out.extend(distance(out.len() + 4, rng).to_le_bytes());
}

pub fn put_arm64(rng: &mut Rng, out: &mut Vec<u8>) {
    const BL: u32 = 0x9400_0000;
    const ADRP: u32 = 0x9000_0000;
    const PLAIN: [u32; 5] = [0xa9bf_7bfd, 0xaa00_03e0, 0xf940_0000, 0x9100_0000, 0xd65f_03c0];
    let instruction = match rng.u8(..8) {
        0 | 1 => {
            // Calls of one function set its arguments alike.
            let target = distance(0, rng);
            let setup = [1, 2, 3].map(|step| PLAIN[step] | (target as u32 / 4112) << 5 & 0x3fe0);
            out.extend(setup.map(u32::to_le_bytes).as_flattened());
            BL | (target.wrapping_sub(out.len() as i32) >> 2) as u32 & 0x03ff_ffff
        }
        2 => {
            let pages = (distance(out.len(), rng) >> 12) as u32;
            ADRP | (pages & 3) << 29 | (pages >> 2 & 0x7_ffff) << 5 | rng.u32(..8)
        }
        _ => PLAIN[rng.usize(..PLAIN.len())] | rng.u32(..4),
    };
    out.extend(instruction.to_le_bytes());
}
