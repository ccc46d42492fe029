//! The primitives in safe Rust, for any CPU.

pub(super) fn vectorized<R>(work: impl FnOnce() -> R) -> R {
    work()
}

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

/// For each bitmap byte, where its eight symbols stand among sixteen: the left ones from 0, the
/// right ones from 8.
static PLACES: [[u8; 8]; 256] = {
    let mut table = [[0; 8]; 256];
    let mut entry = 0;
    while entry < 256 * 8 {
        let (bits, lane) = (entry / 8, entry % 8);
        let ones_before = (bits & ((1usize << lane) - 1)).count_ones() as u8;
        let goes_right = bits >> lane & 1 == 1;
        table[bits][lane] = if goes_right { 8 + ones_before } else { lane as u8 - ones_before };
        entry += 1;
    }
    table
};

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
    let (mut lefts, mut rights) = (0, 0);
    for (group, bits) in bits.iter_mut().enumerate() {
        let mut eight = [0; 8];
        eight.copy_from_slice(&ranks[group * 8..][..8]);
        // The multiplication gathers the low bit of each byte into the top byte.
        let flags = u64::from_le_bytes(eight.map(|rank| u8::from(rank >= threshold)));
        *bits = (flags.wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8;
        // Each rank is written to both sides, and only the side that takes it moves on.
        let (left, right) = (&mut ranks[lefts..lefts + 8], &mut right[rights..rights + 8]);
        let (mut kept, mut moved) = (0, 0);
        for rank in eight {
            if KEEP_LEFT {
                left[kept] = rank;
            }
            right[moved] = rank;
            kept += usize::from(rank < threshold);
            moved += usize::from(rank >= threshold);
        }
        lefts += kept;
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

/// Merges eight symbols at a time; `left` gives the eight that follow so many left ones.
#[inline(always)]
fn merge_with(bits: &[u8], left: impl Fn(usize, &mut [u8]), right: &[u8], out: &mut [u8]) {
    let mut rights = 0;
    for (group, (out, &bits)) in out.as_chunks_mut::<8>().0.iter_mut().zip(bits).enumerate() {
        let mut sixteen = [0; 16];
        left(group * 8 - rights, &mut sixteen[..8]);
        sixteen[8..].copy_from_slice(&right[rights..rights + 8]);
        for (out, &place) in out.iter_mut().zip(&PLACES[usize::from(bits)]) {
            *out = sixteen[usize::from(place & 15)];
        }
        rights += ones(bits);
    }
}

pub(super) fn merge(bits: &[u8], left: &[u8], right: &[u8], out: &mut [u8], _soon: *const u8) {
    merge_with(bits, |at, eight| eight.copy_from_slice(&left[at..at + 8]), right, out);
}

pub(super) fn merge_symbol(bits: &[u8], symbol: u8, right: &[u8], out: &mut [u8]) {
    merge_with(bits, |_, eight| eight.fill(symbol), right, out);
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
        let mut eight = [0; 8];
        eight.copy_from_slice(&packed[group * width..][..8]);
        let mut word = u64::from_le_bytes(eight);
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
