//! The kernel for AVX2, whose vectors are two rows.

use super::generic::routines;
use super::vector::{Vector, operations, with_features};
use std::arch::x86_64::*;

pub(super) fn detected() -> bool {
    super::sse4::detected()
        && is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("lzcnt")
}

routines!("avx2,bmi1,bmi2,lzcnt,popcnt", __m256i);

impl Vector for __m256i {
    const LEN: usize = 32;
    type Row = __m128i;

    operations! { "avx2":
        and = _mm256_and_si256, or = _mm256_or_si256, xor = _mm256_xor_si256,
        add = _mm256_add_epi8, sub = _mm256_sub_epi8, shuffle = _mm256_shuffle_epi8,
        multiply_16 = _mm256_mullo_epi16, multiply_32 = _mm256_mullo_epi32
    }

    with_features! { "avx2":
        unsafe fn load(from: *const u8) -> Self {
            // SAFETY: the caller has a vector there.
            unsafe { _mm256_loadu_si256(from.cast()) }
        }

        unsafe fn store(self, to: *mut u8) {
            // SAFETY: the caller has a vector there.
            unsafe { _mm256_storeu_si256(to.cast(), self) }
        }

        unsafe fn load_rows(from: *const u8, stride: usize) -> Self {
            // SAFETY: the caller has a row at both places.
            unsafe { _mm256_loadu2_m128i(from.add(stride).cast(), from.cast()) }
        }

        unsafe fn store_rows(self, to: *mut u8, stride: usize) {
            // SAFETY: the caller has a row at both places.
            unsafe {
                _mm256_castsi256_si128(self).store(to);
                _mm256_extracti128_si256::<1>(self).store(to.add(stride));
            }
        }

        unsafe fn splat(byte: u8) -> Self {
            _mm256_set1_epi8(byte as i8)
        }

        unsafe fn shift_down_16<const BITS: i32>(self) -> Self {
            _mm256_srli_epi16::<BITS>(self)
        }

        unsafe fn covers(self, other: Self) -> bool {
            _mm256_testc_si256(self, other) == 1
        }

        unsafe fn zip_8(self, other: Self) -> [Self; 2] {
            [_mm256_unpacklo_epi8(self, other), _mm256_unpackhi_epi8(self, other)]
        }

        unsafe fn zip_16(self, other: Self) -> [Self; 2] {
            [_mm256_unpacklo_epi16(self, other), _mm256_unpackhi_epi16(self, other)]
        }

        unsafe fn choose(self, low: Self, high: Self) -> Self {
            _mm256_blendv_epi8(low, high, self)
        }

        unsafe fn close_up(self, width: usize) -> Self {
            let join_bytes = _mm256_set1_epi16((1u16 | 0x100 << width) as i16);
            let twos = _mm256_maddubs_epi16(join_bytes, self);
            let fours = _mm256_madd_epi16(twos, _mm256_set1_epi32(1 | 0x1_0000 << (2 * width)));
            let factor = _mm256_set1_epi32(1 << (4 * width));
            let high = _mm256_mul_epu32(_mm256_srli_epi64::<32>(fours), factor);
            _mm256_or_si256(_mm256_and_si256(fours, _mm256_set1_epi64x(0xffff_ffff)), high)
        }
    }
}
