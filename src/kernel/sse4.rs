//! The kernel for x86-64-v2, which is what many virtual machines offer.

use super::generic::routines;
use super::vector::{Mask, Row, Vector, operations, with_features};
use std::arch::x86_64::*;

pub(super) fn detected() -> bool {
    is_x86_feature_detected!("ssse3")
        && is_x86_feature_detected!("sse4.1")
        && is_x86_feature_detected!("popcnt")
}

routines!("sse4.1,popcnt", __m128i);

impl Vector for __m128i {
    const LEN: usize = 16;
    type Row = __m128i;

    operations! { "sse4.1":
        and = _mm_and_si128, or = _mm_or_si128, xor = _mm_xor_si128,
        add = _mm_add_epi8, sub = _mm_sub_epi8, shuffle = _mm_shuffle_epi8,
        multiply_16 = _mm_mullo_epi16, multiply_32 = _mm_mullo_epi32
    }

    with_features! { "sse4.1":
        unsafe fn load(from: *const u8) -> Self {
            // SAFETY: the caller has a vector there.
            unsafe { _mm_loadu_si128(from.cast()) }
        }

        unsafe fn store(self, to: *mut u8) {
            // SAFETY: the caller has a vector there.
            unsafe { _mm_storeu_si128(to.cast(), self) }
        }

        unsafe fn splat(byte: u8) -> Self {
            _mm_set1_epi8(byte as i8)
        }

        unsafe fn shift_down_16<const BITS: i32>(self) -> Self {
            _mm_srli_epi16::<BITS>(self)
        }

        unsafe fn covers(self, other: Self) -> bool {
            _mm_testc_si128(self, other) == 1
        }

        unsafe fn zip_8(self, other: Self) -> [Self; 2] {
            [_mm_unpacklo_epi8(self, other), _mm_unpackhi_epi8(self, other)]
        }

        unsafe fn zip_16(self, other: Self) -> [Self; 2] {
            [_mm_unpacklo_epi16(self, other), _mm_unpackhi_epi16(self, other)]
        }

        unsafe fn choose(self, low: Self, high: Self) -> Self {
            _mm_blendv_epi8(low, high, self)
        }

        unsafe fn close_up(self, width: usize) -> Self {
            let twos = _mm_maddubs_epi16(_mm_set1_epi16((1u16 | 0x100 << width) as i16), self);
            let fours = _mm_madd_epi16(twos, _mm_set1_epi32(1 | 0x1_0000 << (2 * width)));
            let high = _mm_mul_epu32(_mm_srli_epi64::<32>(fours), _mm_set1_epi32(1 << (4 * width)));
            _mm_or_si128(_mm_and_si128(fours, _mm_set1_epi64x(0xffff_ffff)), high)
        }
    }
}

impl Row for __m128i {
    #[inline]
    #[target_feature(enable = "sse4.1,popcnt")]
    unsafe fn at_least(rows: [Self; 4], threshold: u8) -> [Mask; 4] {
        let mut masks = [Mask::default(); 4];
        for (mask, row) in masks.iter_mut().zip(rows) {
            let raised = _mm_max_epu8(row, _mm_set1_epi8(threshold as i8));
            let bits = _mm_movemask_epi8(_mm_cmpeq_epi8(raised, row)) as usize;
            let (ones, low_ones) = (bits.count_ones() as usize, (bits % 256).count_ones() as usize);
            *mask = Mask { bits, ones, low_ones };
        }
        masks
    }
}
