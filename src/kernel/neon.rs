//! The primitives for NEON, from the same shuffle tables as AVX2.
//!
//! Each `unsafe fn` needs the lengths that the entry of the same name in `mod.rs` checks.

use super::shuffles::{
    LAST_OF_CHANNEL, MERGE_HIGH, MERGE_LOW, PACK, PARTITION, SHIFT_UP, UNPACK_FACTORS, UNPACK_PAIRS,
};
use std::arch::aarch64::*;

/// The routines read wide lanes from bytes, which assumes little-endian order.
pub(super) fn detected() -> bool {
    cfg!(target_endian = "little") && std::arch::is_aarch64_feature_detected!("neon")
}

#[target_feature(enable = "neon")]
pub(super) fn vectorized<R>(work: impl FnOnce() -> R) -> R {
    work()
}

/// The first 16 bytes.
#[inline]
#[target_feature(enable = "neon")]
fn load(bytes: &[u8]) -> uint8x16_t {
    // SAFETY: the slice is checked to hold a vector.
    unsafe { vld1q_u8(bytes[..16].as_ptr()) }
}

/// The first 64 bytes.
#[inline]
#[target_feature(enable = "neon")]
fn load_four(bytes: &[u8]) -> uint8x16x4_t {
    uint8x16x4_t(load(bytes), load(&bytes[16..]), load(&bytes[32..]), load(&bytes[48..]))
}

#[inline]
#[target_feature(enable = "neon")]
fn store(bytes: &mut [u8; 16], vector: uint8x16_t) {
    // SAFETY: the array holds a vector.
    unsafe { vst1q_u8(bytes.as_mut_ptr(), vector) }
}

#[target_feature(enable = "neon")]
pub(super) fn map(table: &[u8; 256], input: &[u8], out: &mut [u8]) {
    let quarters = [0, 64, 128, 192].map(|at| load_four(&table[at..]));
    for (input, out) in input.as_chunks::<16>().0.iter().zip(out.as_chunks_mut().0) {
        let mut indexes = load(input);
        let mut found = vqtbl4q_u8(quarters[0], indexes);
        for &quarter in &quarters[1..] {
            indexes = vsubq_u8(indexes, vdupq_n_u8(64));
            found = vorrq_u8(found, vqtbl4q_u8(quarter, indexes));
        }
        store(out, found);
    }
}

#[target_feature(enable = "neon")]
pub(super) fn steps_inside(set: &[u8; 32], bytes: &[u8]) -> usize {
    let set = uint8x16x2_t(load(set), load(&set[16..]));
    let bits = vreinterpretq_u8_u64(vdupq_n_u64(0x8040_2010_0804_0201));
    let inside = |step: &&[u8; 64]| {
        let [a, b, c, d] = [0, 16, 32, 48].map(|at| {
            let bytes = load(&step[at..]);
            let bit = vqtbl1q_u8(bits, vandq_u8(bytes, vdupq_n_u8(7)));
            vtstq_u8(vqtbl2q_u8(set, vshrq_n_u8::<3>(bytes)), bit)
        });
        vminvq_u8(vandq_u8(vandq_u8(a, b), vandq_u8(c, d))) != 0
    };
    bytes.as_chunks().0.iter().take_while(inside).count()
}

/// The number of 1s in each byte of a step's bitmap, as the bytes of a word.
#[inline]
#[target_feature(enable = "neon")]
fn ones_per_byte(bits: [u8; 8]) -> [u8; 8] {
    let ones = vcnt_u8(vcreate_u8(u64::from_le_bytes(bits)));
    vget_lane_u64::<0>(vreinterpret_u64_u8(ones)).to_le_bytes()
}

#[target_feature(enable = "neon")]
pub(super) unsafe fn partition<const KEEP_LEFT: bool>(
    ranks: &mut [u8],
    threshold: u8,
    right: &mut [u8],
    bits: &mut [u8],
) -> usize {
    let threshold = vdupq_n_u8(threshold);
    let weights = vreinterpretq_u8_u64(vdupq_n_u64(0x8040_2010_0804_0201));
    for (bits, ranks) in bits.as_chunks_mut::<8>().0.iter_mut().zip(ranks.as_chunks::<64>().0) {
        let [a, b, c, d] =
            [0, 16, 32, 48].map(|at| vandq_u8(vcgeq_u8(load(&ranks[at..]), threshold), weights));
        let nibbles = vpaddq_u8(vpaddq_u8(a, b), vpaddq_u8(c, d));
        let bytes = vreinterpretq_u64_u8(vpaddq_u8(nibbles, nibbles));
        *bits = vgetq_lane_u64::<0>(bytes).to_le_bytes();
    }
    let (mut next, right) = (ranks.as_mut_ptr(), right.as_mut_ptr());
    let (mut left, mut rights) = (next, 0);
    for &step in bits.as_chunks::<8>().0 {
        for (bits, ones) in step.into_iter().zip(ones_per_byte(step)) {
            // SAFETY: `ranks` and `right` hold 8 bytes for each byte of `bits`, and none of the
            // three places moves on by more than 8.
            unsafe {
                let eight = vcombine_u8(vld1_u8(next), vdup_n_u8(0));
                let sorted = vqtbl1q_u8(eight, load(&PARTITION.0[usize::from(bits)]));
                if KEEP_LEFT {
                    vst1_u8(left, vget_low_u8(sorted));
                    left = left.add(8 - usize::from(ones));
                }
                vst1_u8(right.add(rights), vget_high_u8(sorted));
                rights += usize::from(ones);
                next = next.add(8);
            }
        }
    }
    rights
}

#[target_feature(enable = "neon")]
pub(super) fn count_ones(bits: &[u8]) -> usize {
    super::portable::count_ones(bits)
}

/// Merges sixteen symbols at a time. `left` takes the number of left symbols used so far and the
/// next sixteen sources, and gives a vector that is right in the lanes that go left.
#[inline]
#[target_feature(enable = "neon")]
unsafe fn merge_with(
    bits: &[u8],
    left: impl Fn(usize, uint8x16_t) -> uint8x16_t,
    right: &[u8],
    out: &mut [u8],
) {
    let (mut lefts, mut rights) = (0, 0);
    for (&bits, out) in bits.as_chunks::<8>().0.iter().zip(out.as_chunks_mut::<64>().0) {
        let ones = ones_per_byte(bits);
        for (at, out) in (0..8).step_by(2).zip(out.as_chunks_mut().0) {
            let low = load(&MERGE_LOW.0[usize::from(bits[at])]);
            let sources = vaddq_u8(low, load(&MERGE_HIGH.0[usize::from(bits[at + 1])]));
            // SAFETY: `right` holds 16 bytes for each 16 of `out`, and `rights` grows by at most 16.
            let next_rights = unsafe { vld1q_u8(right.as_ptr().add(rights)) };
            store(out, vqtbx1q_u8(left(lefts, sources), next_rights, sources));
            let ones = usize::from(ones[at] + ones[at + 1]);
            lefts += 16 - ones;
            rights += ones;
        }
    }
}

#[target_feature(enable = "neon")]
pub(super) unsafe fn merge(
    bits: &[u8],
    left: &[u8],
    right: &[u8],
    out: &mut [u8],
    _soon: *const u8,
) {
    // SAFETY: `left` is as long as `out`, so 16 bytes follow those used; the rest is passed on.
    unsafe {
        let left = |used, sources| vqtbl1q_u8(vld1q_u8(left.as_ptr().add(used)), vmvnq_u8(sources));
        merge_with(bits, left, right, out);
    }
}

#[target_feature(enable = "neon")]
pub(super) unsafe fn merge_symbol(bits: &[u8], symbol: u8, right: &[u8], out: &mut [u8]) {
    // SAFETY: the caller's lengths are passed on.
    unsafe { merge_with(bits, |_, _| vdupq_n_u8(symbol), right, out) }
}

#[target_feature(enable = "neon")]
pub(super) unsafe fn pack(ranks: &[u8], first: u8, width: usize, out: &mut [u8]) {
    let gather = load(&PACK.0[width]);
    // Each round moves the lower field of a pair up against the higher one, then both down.
    let gap = 8 - width as i8;
    let up_bytes = vreinterpretq_s8_u16(vdupq_n_u16(gap as u16));
    let up_words = vreinterpretq_s16_u32(vdupq_n_u32(2 * gap as u32));
    let up_halves = vreinterpretq_s32_u64(vdupq_n_u64(4 * gap as u64));
    for (step, ranks) in ranks.as_chunks::<16>().0.iter().enumerate() {
        let ones = vshlq_u8(vsubq_u8(load(ranks), vdupq_n_u8(first)), up_bytes);
        let twos = vshlq_u16(vreinterpretq_u16_u8(ones), vdupq_n_s16((-gap).into()));
        let twos = vreinterpretq_u32_u16(vshlq_u16(twos, up_words));
        let fours = vshlq_u32(vshlq_u32(twos, vdupq_n_s32((-2 * gap).into())), up_halves);
        let eights = vshlq_u64(vreinterpretq_u64_u32(fours), vdupq_n_s64((-4 * gap).into()));
        let packed = vqtbl1q_u8(vreinterpretq_u8_u64(eights), gather);
        // SAFETY: `out` holds `2 * width` bytes for each 16 ranks, and 64 more.
        unsafe { vst1q_u8(out.as_mut_ptr().add(step * 2 * width), packed) };
    }
}

#[target_feature(enable = "neon")]
pub(super) unsafe fn unpack(packed: &[u8], width: usize, symbols: &[u8; 128], out: &mut [u8]) {
    let (low, high) = (load_four(symbols), load_four(&symbols[64..]));
    let pairs = [0, 16].map(|at| load(&UNPACK_PAIRS.0[width][at..]));
    let factors = [0, 16].map(|at| vreinterpretq_u16_u8(load(&UNPACK_FACTORS.0[width][at..])));
    let mask = vdupq_n_u8((1 << width) - 1);
    for (step, out) in out.as_chunks_mut().0.iter_mut().enumerate() {
        // SAFETY: `packed` holds `2 * width` bytes for each 16 symbols, and 64 more.
        let bytes = unsafe { vld1q_u8(packed.as_ptr().add(step * 2 * width)) };
        let [even, odd] = [0, 1].map(|half| {
            let pairs = vreinterpretq_u16_u8(vqtbl1q_u8(bytes, pairs[half]));
            vreinterpretq_u8_u16(vmulq_u16(pairs, factors[half]))
        });
        let indexes = vandq_u8(vtrn2q_u8(even, odd), mask);
        let found = match width {
            ..=4 => vqtbl1q_u8(low.0, indexes),
            5 | 6 => vqtbl4q_u8(low, indexes),
            _ => vqtbx4q_u8(vqtbl4q_u8(low, indexes), high, vsubq_u8(indexes, vdupq_n_u8(64))),
        };
        store(out, found);
    }
}

#[target_feature(enable = "neon")]
pub(super) fn running_sum(bytes: &mut [u8], lag: usize) {
    let last_of_channel = load(&LAST_OF_CHANNEL.0[lag - 1]);
    let shifts = [0, 1, 2, 3].map(|round| load(&SHIFT_UP.0[lag << round]));
    let mut previous = vdupq_n_u8(0);
    for step in bytes.as_chunks_mut::<16>().0 {
        let sums = shifts.iter().fold(load(step), |sums, &by| vaddq_u8(sums, vqtbl1q_u8(sums, by)));
        previous = vaddq_u8(sums, vqtbl1q_u8(previous, last_of_channel));
        store(step, previous);
    }
}
