//! The primitives in safe Rust, for any CPU. They work on eight symbols in a word.

use super::{Aligned, MARGIN};

pub(super) fn map(table: &[u8; 256], input: &[u8], out: &mut [u8]) {
    for (out, &byte) in out.iter_mut().zip(input) {
        *out = table[usize::from(byte)];
    }
}

pub(super) fn is_in(set: &[u8; 32], byte: u8) -> bool {
    set[usize::from(byte / 8)] >> (byte % 8) & 1 == 1
}

/// The number of whole steps at the front that hold only members of `set`.
pub(super) fn steps_inside(set: &[u8; 32], bytes: &[u8]) -> usize {
    let outside: [u8; 256] = std::array::from_fn(|byte| u8::from(!is_in(set, byte as u8)));
    let any = |step: &[u8; 64]| step.iter().fold(0, |any, &byte| any | outside[usize::from(byte)]);
    bytes.as_chunks().0.iter().take_while(|step| any(step) == 0).count()
}

/// The bytes of two words, one for each side. Compilers put both in one vector if there is one.
type Sides = [u64; 2];

/// By bitmap byte: the bytes that arrive in each of three rounds, which move bytes down by 1, 2
/// and 4 places and so close up each side. This is "compress" from Warren's "Hacker's Delight".
static ARRIVALS: Aligned<[[Sides; 3]; 256]> = moves(false);

/// The places that those bytes leave.
static DEPARTURES: Aligned<[[Sides; 3]; 256]> = moves(true);

const fn moves(is_departure: bool) -> Aligned<[[Sides; 3]; 256]> {
    let mut table = [[[0; 2]; 3]; 256];
    let mut entry = 0;
    while entry < 256 * 8 * 3 {
        let (bits, lane, round) = (entry / 24, entry / 3 % 8, entry % 3);
        let side = bits >> lane & 1;
        let others = if side == 1 { !bits } else { bits };
        let distance = (others & ((1usize << lane) - 1)).count_ones() as usize;
        if distance >> round & 1 == 1 {
            let place = lane - distance % (if is_departure { 1 } else { 2 } << round);
            table[bits][round][side] |= 0xff << (8 * place);
        }
        entry += 1;
    }
    Aligned(table)
}

/// By bitmap byte: all 1s in the bytes that go right.
static RIGHTS: [u64; 256] = {
    let mut table = [0; 256];
    let mut entry = 0;
    while entry < 256 * 8 {
        let (bits, lane) = (entry / 8, entry % 8);
        table[bits] |= (bits as u64 >> lane & 1) * (0xff << (8 * lane));
        entry += 1;
    }
    table
};

/// `new` under the 1s of `mask`, and `old` under its 0s.
#[inline(always)]
fn blend(old: u64, new: u64, mask: u64) -> u64 {
    old ^ (old ^ new) & mask
}

#[inline(always)]
fn word_at(bytes: &[u8], at: usize) -> u64 {
    u64::from_le_bytes(*bytes[at..at + 8].first_chunk().expect("the slice is a word long"))
}

/// The number of 1s in a bitmap byte, without the instruction that older CPUs lack.
fn ones(bits: u8) -> usize {
    static ONES: [u8; 256] = {
        let mut table = [0; 256];
        let mut bits = 0;
        while bits < 256 {
            table[bits] = bits.count_ones() as u8;
            bits += 1;
        }
        table
    };
    usize::from(ONES[usize::from(bits)])
}

pub(super) fn partition<const KEEP_LEFT: bool>(
    ranks: &mut [u8],
    threshold: u8,
    right: &mut [u8],
    bits: &mut [u8],
) -> usize {
    for (bits, step) in bits.as_chunks_mut::<8>().0.iter_mut().zip(ranks.as_chunks::<64>().0) {
        let flags = step.map(|rank| u8::from(rank >= threshold));
        for (bits, &flags) in bits.iter_mut().zip(flags.as_chunks().0) {
            // The multiplication gathers the low bit of each byte into the top byte.
            *bits = (u64::from_le_bytes(flags).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8;
        }
    }
    let mut rights = 0;
    for (step, bits) in bits.as_chunks::<8>().0.iter().enumerate() {
        let eights: [[u8; 8]; 8] = ranks[step * 64..][..64].as_chunks().0.try_into().unwrap();
        let (left, right) = (&mut ranks[step * 64 - rights..][..64], &mut right[rights..][..64]);
        let mut moved = 0;
        for (group, (&bits, eight)) in bits.iter().zip(eights).enumerate() {
            let mut sides = [u64::from_le_bytes(eight); 2];
            for (round, masks) in ARRIVALS.0[usize::from(bits)].iter().enumerate() {
                sides =
                    [0, 1].map(|side| blend(sides[side], sides[side] >> (8 << round), masks[side]));
            }
            if KEEP_LEFT {
                left[group * 8 - moved..][..8].copy_from_slice(&sides[0].to_le_bytes());
            }
            right[moved..][..8].copy_from_slice(&sides[1].to_le_bytes());
            moved += ones(bits);
        }
        rights += moved;
    }
    rights
}

#[inline(always)]
pub(super) fn count_ones(bits: &[u8]) -> usize {
    let (words, tail) = bits.as_chunks::<8>();
    // The last word overlaps the one before, which spares a loop of unforeseeable length.
    let last = match bits.last_chunk() {
        Some(&last) => u64::from_le_bytes(last) >> 8 >> (56 - 8 * tail.len()),
        None => crate::wire::little_endian(tail),
    };
    let whole: usize =
        words.iter().map(|&word| u64::from_le_bytes(word).count_ones() as usize).sum();
    whole + last.count_ones() as usize
}

pub(super) fn merge(bits: &[u8], left: &[u8], right: &[u8], out: &mut [u8], _soon: *const u8) {
    let mut rights = 0;
    for (step, (out, bits)) in
        out.as_chunks_mut::<64>().0.iter_mut().zip(bits.as_chunks::<8>().0).enumerate()
    {
        let (left, right) =
            (&left[MARGIN + step * 64 - rights..][..64], &right[MARGIN + rights..][..64]);
        // Spreading and blending in one loop keeps the compiler from using vectors.
        let (mut spread, mut moved) = ([[0; 2]; 8], 0);
        for (group, (spread, &bits)) in spread.iter_mut().zip(bits).enumerate() {
            let mut sides = [word_at(left, group * 8 - moved), word_at(right, moved)];
            for (round, masks) in DEPARTURES.0[usize::from(bits)].iter().enumerate().rev() {
                sides =
                    [0, 1].map(|side| blend(sides[side], sides[side] << (8 << round), masks[side]));
            }
            *spread = sides;
            moved += ones(bits);
        }
        rights += moved;
        for ((out, &bits), [left, right]) in out.as_chunks_mut().0.iter_mut().zip(bits).zip(spread)
        {
            *out = blend(left, right, RIGHTS[usize::from(bits)]).to_le_bytes();
        }
    }
}

pub(super) fn merge_symbol(bits: &[u8], symbol: u8, right: &[u8], out: &mut [u8]) {
    let (symbols, mut rights) = (u64::from_le_bytes([symbol; 8]), MARGIN);
    for (out, &bits) in out.as_chunks_mut().0.iter_mut().zip(bits) {
        let mut word = word_at(right, rights);
        for (round, [_, mask]) in DEPARTURES.0[usize::from(bits)].into_iter().enumerate().rev() {
            word = blend(word, word << (8 << round), mask);
        }
        *out = blend(symbols, word, RIGHTS[usize::from(bits)]).to_le_bytes();
        rights += ones(bits);
    }
}

pub(super) fn pack(ranks: &[u8], first: u8, width: usize, out: &mut [u8]) {
    let firsts = u64::from_le_bytes([first; 8]);
    for (group, &eight) in ranks.as_chunks::<8>().0.iter().enumerate() {
        // Close the gaps between pairs of bytes, then of 16-bit lanes, then of 32-bit lanes.
        let mut word = u64::from_le_bytes(eight).wrapping_sub(firsts);
        word = word & 0x00ff_00ff_00ff_00ff | (word & 0xff00_ff00_ff00_ff00) >> (8 - width);
        word = word & 0x0000_ffff_0000_ffff | (word & 0xffff_0000_ffff_0000) >> (16 - 2 * width);
        word = word & 0x0000_0000_ffff_ffff | (word >> 32) << (4 * width);
        out[group * width..][..8].copy_from_slice(&word.to_le_bytes());
    }
}

pub(super) fn unpack(packed: &[u8], width: usize, symbols: &[u8; 128], out: &mut [u8]) {
    let mask = ((1 << width) - 1) & 127;
    for (group, out) in out.as_chunks_mut::<8>().0.iter_mut().enumerate() {
        let mut word = word_at(packed, group * width);
        for out in out {
            *out = symbols[(word & mask) as usize];
            word >>= width;
        }
    }
}

pub(super) fn running_sum(bytes: &mut [u8], lag: usize) {
    // One channel at a time keeps the sum in a register.
    for channel in 0..lag.min(bytes.len()) {
        let mut sum = 0u8;
        for byte in bytes[channel..].iter_mut().step_by(lag) {
            sum = sum.wrapping_add(*byte);
            *byte = sum;
        }
    }
}
