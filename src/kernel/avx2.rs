//! The primitives for AVX2, from byte shuffles in tables indexed by bitmap bytes.
//!
//! Each `unsafe fn` needs the lengths that the entry of the same name in `mod.rs` checks.

use super::shuffles::{
    LAST_OF_CHANNEL, MERGE_HIGH, MERGE_LOW, PACK, PARTITION, SHIFT_UP, UNPACK_FACTORS, UNPACK_PAIRS,
};
use std::arch::x86_64::*;

pub(super) fn detected() -> bool {
    is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("lzcnt")
        && is_x86_feature_detected!("popcnt")
}

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub(super) fn vectorized<R>(work: impl FnOnce() -> R) -> R {
    work()
}

/// The first 16 bytes.
#[inline]
fn load_half(bytes: &[u8]) -> __m128i {
    // SAFETY: the slice is checked to hold half a vector.
    unsafe { _mm_loadu_si128(bytes[..16].as_ptr().cast()) }
}

#[inline]
fn store_half(bytes: &mut [u8; 16], vector: __m128i) {
    // SAFETY: the array holds half a vector.
    unsafe { _mm_storeu_si128(bytes.as_mut_ptr().cast(), vector) }
}

/// The first 16 bytes, in both halves.
#[inline]
#[target_feature(enable = "avx2")]
fn load_twice(bytes: &[u8]) -> __m256i {
    _mm256_broadcastsi128_si256(load_half(bytes))
}

#[inline]
#[target_feature(enable = "avx2")]
fn load(bytes: &[u8; 32]) -> __m256i {
    // SAFETY: the array holds a vector.
    unsafe { _mm256_loadu_si256(bytes.as_ptr().cast()) }
}

#[inline]
#[target_feature(enable = "avx2")]
fn store(bytes: &mut [u8; 32], vector: __m256i) {
    // SAFETY: the array holds a vector.
    unsafe { _mm256_storeu_si256(bytes.as_mut_ptr().cast(), vector) }
}

/// A table of `16 * ROWS` bytes, at most 128, each row XORed with the one before.
///
/// A shuffle gives zero for a negative index, so XORing the lookups of `i`, `i - 16`, ... in
/// successive rows leaves entry `i`. A negative `i` gives zero.
struct Lookup<const ROWS: usize>([__m256i; ROWS]);

impl<const ROWS: usize> Lookup<ROWS> {
    #[inline]
    #[target_feature(enable = "avx2")]
    fn new(table: &[u8]) -> Self {
        let mut rows = [load_twice(table); ROWS];
        for (row, pair) in rows[1..].iter_mut().zip(table.windows(32).step_by(16)) {
            *row = _mm256_xor_si256(load_twice(pair), load_twice(&pair[16..]));
        }
        Lookup(rows)
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn get(&self, mut indexes: __m256i) -> __m256i {
        let mut found = _mm256_shuffle_epi8(self.0[0], indexes);
        for &row in &self.0[1..] {
            indexes = _mm256_subs_epi8(indexes, _mm256_set1_epi8(16));
            found = _mm256_xor_si256(found, _mm256_shuffle_epi8(row, indexes));
        }
        found
    }
}

#[target_feature(enable = "avx2")]
pub(super) fn map(table: &[u8; 256], input: &[u8], out: &mut [u8]) {
    let (low, high) = (Lookup::<8>::new(table), Lookup::<8>::new(&table[128..]));
    let steps = input.as_chunks().0.iter().zip(out.as_chunks_mut().0);
    if table[128..] == [0; 128] {
        steps.for_each(|(input, out)| store(out, low.get(load(input))));
    } else {
        for (input, out) in steps {
            let flipped = _mm256_xor_si256(load(input), _mm256_set1_epi8(i8::MIN));
            store(out, _mm256_xor_si256(low.get(load(input)), high.get(flipped)));
        }
    }
}

#[target_feature(enable = "avx2")]
pub(super) fn steps_inside(set: &[u8; 32], bytes: &[u8]) -> usize {
    let (low, high) = (load_twice(set), load_twice(&set[16..]));
    let bits = _mm256_set1_epi64x(0x8040_2010_0804_0201u64 as i64);
    let nibble = _mm256_set1_epi8(15);
    let inside = |half: &&[u8; 32]| {
        let bytes = load(half);
        let row = _mm256_and_si256(_mm256_srli_epi16::<3>(bytes), nibble);
        let (low, high) = (_mm256_shuffle_epi8(low, row), _mm256_shuffle_epi8(high, row));
        let bit = _mm256_shuffle_epi8(bits, _mm256_and_si256(bytes, nibble));
        _mm256_testc_si256(_mm256_blendv_epi8(low, high, bytes), bit) == 1
    };
    bytes.as_chunks().0.iter().take_while(inside).count() / 2
}

#[target_feature(enable = "avx2,bmi2,popcnt")]
pub(super) unsafe fn partition<const KEEP_LEFT: bool>(
    ranks: &mut [u8],
    threshold: u8,
    right: &mut [u8],
    bits: &mut [u8],
) -> usize {
    let threshold = _mm256_set1_epi8(threshold as i8);
    for (bits, ranks) in bits.as_chunks_mut::<4>().0.iter_mut().zip(ranks.as_chunks().0) {
        let at_least = _mm256_cmpeq_epi8(_mm256_max_epu8(load(ranks), threshold), load(ranks));
        *bits = _mm256_movemask_epi8(at_least).to_le_bytes();
    }
    let (mut next, right) = (ranks.as_mut_ptr(), right.as_mut_ptr());
    let (mut left, mut rights) = (next, 0);
    for step in bits.as_chunks::<8>().0 {
        for &bits in step {
            let bits = usize::from(bits);
            // SAFETY: `ranks` and `right` hold 8 bytes for each byte of `bits`, and none of the
            // three places moves on by more than 8.
            unsafe {
                let eight = _mm_loadl_epi64(next.cast());
                let sorted = _mm_shuffle_epi8(eight, load_half(&PARTITION.0[bits]));
                let [low, high]: [f64; 2] = std::mem::transmute(sorted);
                let ones = bits.count_ones() as usize;
                if KEEP_LEFT {
                    left.cast::<f64>().write_unaligned(low);
                    left = left.add(8).sub(ones);
                }
                right.add(rights).cast::<f64>().write_unaligned(high);
                rights += ones;
                next = next.add(8);
            }
        }
    }
    rights
}

#[target_feature(enable = "avx2,bmi2,popcnt")]
pub(super) fn count_ones(bits: &[u8]) -> usize {
    super::portable::count_ones(bits)
}

/// The sources of the sixteen symbols under two bitmap bytes, and how many go right.
#[inline]
#[target_feature(enable = "avx2,popcnt")]
fn merge_sources(bits: &[u8; 2]) -> (__m128i, usize) {
    let low = load_half(&MERGE_LOW.0[usize::from(bits[0])]);
    let high = load_half(&MERGE_HIGH.0[usize::from(bits[1])]);
    (_mm_add_epi8(low, high), u16::from_le_bytes(*bits).count_ones() as usize)
}

#[target_feature(enable = "avx2,bmi2,popcnt")]
pub(super) unsafe fn merge(
    bits: &[u8],
    left: &[u8],
    right: &[u8],
    out: &mut [u8],
    mut soon: *const u8,
) {
    let (mut left, mut right) = (left.as_ptr(), right.as_ptr());
    for (bits, out) in bits.as_chunks::<8>().0.iter().zip(out.as_chunks_mut::<64>().0) {
        _mm_prefetch::<_MM_HINT_T1>(soon.cast());
        soon = soon.wrapping_add(64);
        for (bits, out) in bits.as_chunks().0.iter().zip(out.as_chunks_mut().0) {
            let (sources, ones) = merge_sources(bits);
            let inverted = _mm_xor_si128(sources, _mm_set1_epi8(-1));
            // SAFETY: each side holds 16 bytes for each 16 of `out` and moves on by at most 16.
            unsafe {
                let lefts = _mm_shuffle_epi8(_mm_loadu_si128(left.cast()), inverted);
                let rights = _mm_shuffle_epi8(_mm_loadu_si128(right.cast()), sources);
                store_half(out, _mm_or_si128(lefts, rights));
                left = left.add(16).sub(ones);
                right = right.add(ones);
            }
        }
    }
}

#[target_feature(enable = "avx2,bmi2,popcnt")]
pub(super) unsafe fn merge_symbol(bits: &[u8], symbol: u8, right: &[u8], out: &mut [u8]) {
    let (symbols, mut right) = (_mm_set1_epi8(symbol as i8), right.as_ptr());
    for (bits, out) in bits.as_chunks::<8>().0.iter().zip(out.as_chunks_mut::<64>().0) {
        for (bits, out) in bits.as_chunks().0.iter().zip(out.as_chunks_mut().0) {
            let (sources, ones) = merge_sources(bits);
            // SAFETY: `right` holds 16 bytes for each 16 of `out` and moves on by at most 16.
            unsafe {
                let rights = _mm_shuffle_epi8(_mm_loadu_si128(right.cast()), sources);
                store_half(out, _mm_blendv_epi8(rights, symbols, sources));
                right = right.add(ones);
            }
        }
    }
}

#[target_feature(enable = "avx2")]
pub(super) unsafe fn pack(ranks: &[u8], first: u8, width: usize, out: &mut [u8]) {
    let first = _mm256_set1_epi8(first as i8);
    let join_bytes = _mm256_set1_epi16((1u16 | 0x100 << width) as i16);
    let join_words = _mm256_set1_epi32(1 | 0x1_0000 << (2 * width));
    let half_width = _mm256_set1_epi64x(4 * width as i64);
    let gather = load_twice(&PACK.0[width]);
    for (step, ranks) in ranks.as_chunks().0.iter().enumerate() {
        let twos = _mm256_maddubs_epi16(join_bytes, _mm256_sub_epi8(load(ranks), first));
        let fours = _mm256_madd_epi16(twos, join_words);
        let low = _mm256_blend_epi32::<0xaa>(fours, _mm256_setzero_si256());
        let high = _mm256_sllv_epi64(_mm256_srli_epi64::<32>(fours), half_width);
        let packed = _mm256_shuffle_epi8(_mm256_or_si256(low, high), gather);
        // SAFETY: `out` holds `4 * width` bytes for each 32 ranks, and 64 more.
        unsafe {
            let out = out.as_mut_ptr().add(step * 4 * width);
            _mm_storeu_si128(out.cast(), _mm256_castsi256_si128(packed));
            _mm_storeu_si128(out.add(2 * width).cast(), _mm256_extracti128_si256::<1>(packed));
        }
    }
}

#[target_feature(enable = "avx2")]
pub(super) unsafe fn unpack(packed: &[u8], width: usize, symbols: &[u8; 128], out: &mut [u8]) {
    let unpack = match width {
        ..=4 => unpack_with::<1>,
        5 => unpack_with::<2>,
        6 => unpack_with::<4>,
        _ => unpack_with::<8>,
    };
    // SAFETY: the caller's lengths are passed on.
    unsafe { unpack(packed, width, symbols, out) }
}

#[target_feature(enable = "avx2")]
unsafe fn unpack_with<const ROWS: usize>(
    packed: &[u8],
    width: usize,
    symbols: &[u8; 128],
    out: &mut [u8],
) {
    let symbols = Lookup::<ROWS>::new(symbols);
    let pairs = [0, 16].map(|at| load_twice(&UNPACK_PAIRS.0[width][at..]));
    let factors = [0, 16].map(|at| load_twice(&UNPACK_FACTORS.0[width][at..]));
    let even_mask = _mm256_set1_epi16((1 << width) - 1);
    let odd_mask = _mm256_slli_epi16::<8>(even_mask);
    for (step, out) in out.as_chunks_mut().0.iter_mut().enumerate() {
        // SAFETY: `packed` holds `4 * width` bytes for each 32 symbols, and 64 more.
        let bytes = unsafe {
            let packed = packed.as_ptr().add(step * 4 * width);
            _mm256_loadu2_m128i(packed.add(2 * width).cast(), packed.cast())
        };
        let even = _mm256_mullo_epi16(_mm256_shuffle_epi8(bytes, pairs[0]), factors[0]);
        let odd = _mm256_mullo_epi16(_mm256_shuffle_epi8(bytes, pairs[1]), factors[1]);
        let even = _mm256_and_si256(_mm256_srli_epi16::<8>(even), even_mask);
        store(out, symbols.get(_mm256_or_si256(even, _mm256_and_si256(odd, odd_mask))));
    }
}

#[target_feature(enable = "avx2")]
pub(super) fn running_sum(bytes: &mut [u8], lag: usize) {
    let last_of_channel = load_half(&LAST_OF_CHANNEL.0[lag - 1]);
    let shifts = [0, 1, 2, 3].map(|round| load_half(&SHIFT_UP.0[lag << round]));
    let mut previous = _mm_setzero_si128();
    for step in bytes.as_chunks_mut::<16>().0 {
        let mut sums = load_half(step);
        for shift in shifts {
            sums = _mm_add_epi8(sums, _mm_shuffle_epi8(sums, shift));
        }
        previous = _mm_add_epi8(sums, _mm_shuffle_epi8(previous, last_of_channel));
        store_half(step, previous);
    }
}
