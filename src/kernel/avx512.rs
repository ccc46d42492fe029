//! The primitives for AVX-512 with VBMI2, 64 symbols to an instruction.
//!
//! Each `unsafe fn` needs the lengths that the entry of the same name in `mod.rs` checks.

use super::shuffles::{PACK, SHIFT_UP, table};
use super::{Aligned, MARGIN};
use std::arch::x86_64::*;

pub(super) fn detected() -> bool {
    super::avx2::detected()
        && is_x86_feature_detected!("avx512f")
        && is_x86_feature_detected!("avx512bw")
        && is_x86_feature_detected!("avx512vl")
        && is_x86_feature_detected!("avx512vbmi")
        && is_x86_feature_detected!("avx512vbmi2")
        && is_x86_feature_detected!("avx512vpopcntdq")
}

/// The first 64 bytes.
#[inline]
#[target_feature(enable = "avx512f")]
fn load(bytes: &[u8]) -> __m512i {
    // SAFETY: the slice is checked to hold a vector.
    unsafe { _mm512_loadu_si512(bytes[..64].as_ptr().cast()) }
}

#[inline]
#[target_feature(enable = "avx512f")]
fn store(bytes: &mut [u8; 64], vector: __m512i) {
    // SAFETY: the array holds a vector.
    unsafe { _mm512_storeu_si512(bytes.as_mut_ptr().cast(), vector) }
}

#[target_feature(enable = "avx512vbmi")]
pub(super) fn map(table: &[u8; 256], input: &[u8], out: &mut [u8]) {
    let [a, b, c, d] = [load(table), load(&table[64..]), load(&table[128..]), load(&table[192..])];
    for (input, out) in input.as_chunks::<64>().0.iter().zip(out.as_chunks_mut().0) {
        let bytes = load(input);
        let low = _mm512_permutex2var_epi8(a, bytes, b);
        let high = _mm512_permutex2var_epi8(c, bytes, d);
        store(out, _mm512_mask_blend_epi8(_mm512_movepi8_mask(bytes), low, high));
    }
}

#[target_feature(enable = "avx512vbmi")]
pub(super) fn steps_inside(set: &[u8; 32], bytes: &[u8]) -> usize {
    // With the set there twice, the stray bit that the 16-bit shift brings in does not matter.
    let set = load([*set; 2].as_flattened());
    let bits = _mm512_set1_epi64(0x8040_2010_0804_0201u64 as i64);
    let inside = |step: &&[u8; 64]| {
        let rows = _mm512_permutexvar_epi8(_mm512_srli_epi16::<3>(load(*step)), set);
        _mm512_testn_epi8_mask(rows, _mm512_permutexvar_epi8(load(*step), bits)) == 0
    };
    bytes.as_chunks().0.iter().take_while(inside).count()
}

#[target_feature(enable = "avx512vbmi2,popcnt")]
pub(super) unsafe fn partition<const KEEP_LEFT: bool>(
    ranks: &mut [u8],
    threshold: u8,
    right: &mut [u8],
    bits: &mut [u8],
) -> usize {
    let (ranks, right) = (ranks.as_mut_ptr(), right.as_mut_ptr());
    let threshold = _mm512_set1_epi8(threshold as i8);
    let mut rights = 0;
    for (step, bits) in bits.as_chunks_mut::<8>().0.iter_mut().enumerate() {
        // A store that straddles two cache lines is slow to fetch them itself.
        _mm_prefetch::<_MM_HINT_T0>(right.wrapping_add(rights + 4 * 64).cast());
        // SAFETY: `ranks` and `right` hold 64 bytes a step, and `rights` is at most `step * 64`.
        unsafe {
            let vector = _mm512_loadu_si512(ranks.add(step * 64).cast());
            let mask = _mm512_cmpge_epu8_mask(vector, threshold);
            // Compressing straight to memory is very slow on Zen 4, and so is zero-masking,
            // which there waits for the old value of its register.
            let high = _mm512_mask_compress_epi8(vector, mask, vector);
            _mm512_storeu_si512(right.add(rights).cast(), high);
            if KEEP_LEFT {
                let low = _mm512_mask_compress_epi8(vector, !mask, vector);
                _mm512_storeu_si512(ranks.add(step * 64 - rights).cast(), low);
            }
            *bits = mask.to_le_bytes();
            rights += mask.count_ones() as usize;
        }
    }
    rights
}

#[target_feature(enable = "avx512bw,avx512vpopcntdq")]
pub(super) fn count_ones(bits: &[u8]) -> usize {
    let (steps, tail) = bits.as_chunks::<64>();
    // SAFETY: the mask covers only the tail, and a masked-off byte is not read.
    let tail = unsafe { _mm512_maskz_loadu_epi8((1 << tail.len()) - 1, tail.as_ptr().cast()) };
    let add = |sums, step: &[u8; 64]| _mm512_add_epi64(sums, _mm512_popcnt_epi64(load(step)));
    _mm512_reduce_add_epi64(steps.iter().fold(_mm512_popcnt_epi64(tail), add)) as usize
}

#[target_feature(enable = "avx512vbmi2,popcnt")]
pub(super) unsafe fn merge(
    bits: &[u8],
    left: &[u8],
    right: &[u8],
    out: &mut [u8],
    mut soon: *const u8,
) {
    let (mut left, mut right) = (left[MARGIN..].as_ptr(), right[MARGIN..].as_ptr());
    for (&bits, out) in bits.as_chunks().0.iter().zip(out.as_chunks_mut().0) {
        _mm_prefetch::<_MM_HINT_T1>(soon.cast());
        soon = soon.wrapping_add(64);
        let mask = u64::from_le_bytes(bits);
        let ones = mask.count_ones() as usize;
        // SAFETY: each side holds 64 bytes a step and moves on by at most 64.
        unsafe {
            let lefts = _mm512_loadu_si512(left.cast());
            let rights = _mm512_loadu_si512(right.cast());
            let spread = _mm512_mask_expand_epi8(lefts, !mask, lefts);
            store(out, _mm512_mask_expand_epi8(spread, mask, rights));
            left = left.add(64 - ones);
            right = right.add(ones);
        }
    }
}

#[target_feature(enable = "avx512vbmi2,popcnt")]
pub(super) unsafe fn merge_symbol(bits: &[u8], symbol: u8, right: &[u8], out: &mut [u8]) {
    let (symbols, mut right) = (_mm512_set1_epi8(symbol as i8), right[MARGIN..].as_ptr());
    for (&bits, out) in bits.as_chunks().0.iter().zip(out.as_chunks_mut().0) {
        let mask = u64::from_le_bytes(bits);
        // SAFETY: `right` holds 64 bytes a step and moves on by at most 64.
        unsafe {
            store(out, _mm512_mask_expand_epi8(symbols, mask, _mm512_loadu_si512(right.cast())));
            right = right.add(mask.count_ones() as usize);
        }
    }
}

#[target_feature(enable = "avx512vbmi")]
pub(super) unsafe fn pack(ranks: &[u8], first: u8, width: usize, out: &mut [u8]) {
    let first = _mm512_set1_epi8(first as i8);
    let join_bytes = _mm512_set1_epi16((1u16 | 0x100 << width) as i16);
    let join_words = _mm512_set1_epi32(1 | 0x1_0000 << (2 * width));
    let gap = _mm512_set1_epi64(32 - 4 * width as i64);
    let low_half = _mm512_set1_epi64((1 << (4 * width)) - 1);
    let gather = load(&PACK.0[width]);
    for (step, ranks) in ranks.as_chunks::<64>().0.iter().enumerate() {
        let twos = _mm512_maddubs_epi16(join_bytes, _mm512_sub_epi8(load(ranks), first));
        let fours = _mm512_madd_epi16(twos, join_words);
        // 0xca takes its second operand under the 1s of its first, and its third under the 0s.
        let eights =
            _mm512_ternarylogic_epi64::<0xca>(low_half, fours, _mm512_srlv_epi64(fours, gap));
        let packed = _mm512_permutexvar_epi8(gather, eights);
        // SAFETY: `out` holds `8 * width` bytes a step and a vector more.
        unsafe { _mm512_storeu_si512(out.as_mut_ptr().add(step * 8 * width).cast(), packed) };
    }
}

#[target_feature(enable = "avx512vbmi")]
pub(super) unsafe fn unpack(packed: &[u8], width: usize, symbols: &[u8; 128], out: &mut [u8]) {
    static SPREAD: Aligned<[[u8; 64]; 8]> =
        table!(8, 64, |width, lane| lane / 8 * width + lane % 8);
    static SHIFTS: Aligned<[[u8; 64]; 8]> = table!(8, 64, |width, lane| lane % 8 * width);
    let (spread, shifts) = (load(&SPREAD.0[width]), load(&SHIFTS.0[width]));
    let (mut low, high) = (load(symbols), load(&symbols[64..]));
    // A lookup heeds six bits. Repeating the symbols to fill them saves masking each index.
    let mask = _mm512_set1_epi8(((1u8 << width) - 1) as i8);
    low = _mm512_permutexvar_epi8(_mm512_and_si512(load(&SHIFT_UP.0[0]), mask), low);
    for (step, out) in out.as_chunks_mut().0.iter_mut().enumerate() {
        // SAFETY: `packed` holds `8 * width` bytes a step and a vector more.
        let bytes = unsafe { _mm512_loadu_si512(packed.as_ptr().add(step * 8 * width).cast()) };
        let indexes = _mm512_multishift_epi64_epi8(shifts, _mm512_permutexvar_epi8(spread, bytes));
        if width == 7 {
            store(out, _mm512_permutex2var_epi8(low, indexes, high));
        } else {
            store(out, _mm512_permutexvar_epi8(indexes, low));
        }
    }
}

#[target_feature(enable = "avx512vbmi")]
pub(super) fn running_sum(bytes: &mut [u8], lag: usize) {
    static LAST_OF_CHANNEL: Aligned<[[u8; 64]; 8]> =
        table!(8, 64, |row, lane| 63 - row + lane % (row + 1));
    let last_of_channel = load(&LAST_OF_CHANNEL.0[lag - 1]);
    let shifts = [0, 1, 2, 3, 4, 5].map(|round| load(&SHIFT_UP.0[(lag << round).min(64)]));
    let shifts = shifts.map(|shift| (!_mm512_movepi8_mask(shift), shift));
    let mut previous = _mm512_setzero_si512();
    for step in bytes.as_chunks_mut::<64>().0 {
        let mut sums = load(step);
        for (lanes, shift) in shifts {
            sums = _mm512_add_epi8(sums, _mm512_maskz_permutexvar_epi8(lanes, shift, sums));
        }
        previous = _mm512_add_epi8(sums, _mm512_permutexvar_epi8(last_of_channel, previous));
        store(step, previous);
    }
}
