//! The kernel for 64-bit ARM.

use super::generic::routines;
use super::vector::{Mask, Row, Vector, operations, with_features};
use std::arch::aarch64::*;

/// The routines read wide lanes from bytes, which assumes little-endian order.
pub(super) fn detected() -> bool {
    cfg!(target_endian = "little") && std::arch::is_aarch64_feature_detected!("neon")
}

routines!("neon", uint8x16_t);

impl Vector for uint8x16_t {
    const LEN: usize = 16;
    type Row = Self;

    operations! { "neon":
        and = vandq_u8, or = vorrq_u8, xor = veorq_u8,
        add = vaddq_u8, sub = vsubq_u8, shuffle = vqtbl1q_u8
    }

    with_features! { "neon":
        unsafe fn load(from: *const u8) -> Self {
            // SAFETY: the caller has a vector there.
            unsafe { vld1q_u8(from) }
        }

        unsafe fn store(self, to: *mut u8) {
            // SAFETY: the caller has a vector there.
            unsafe { vst1q_u8(to, self) }
        }

        unsafe fn splat(byte: u8) -> Self {
            vdupq_n_u8(byte)
        }

        unsafe fn multiply_16(self, other: Self) -> Self {
            vreinterpretq_u8_u16(vmulq_u16(vreinterpretq_u16_u8(self), vreinterpretq_u16_u8(other)))
        }

        unsafe fn multiply_32(self, other: Self) -> Self {
            vreinterpretq_u8_u32(vmulq_u32(vreinterpretq_u32_u8(self), vreinterpretq_u32_u8(other)))
        }

        unsafe fn shift_down_16<const BITS: i32>(self) -> Self {
            vreinterpretq_u8_u16(vshrq_n_u16::<BITS>(vreinterpretq_u16_u8(self)))
        }

        unsafe fn covers(self, other: Self) -> bool {
            vmaxvq_u32(vreinterpretq_u32_u8(vbicq_u8(other, self))) == 0
        }

        unsafe fn zip_8(self, other: Self) -> [Self; 2] {
            [vzip1q_u8(self, other), vzip2q_u8(self, other)]
        }

        unsafe fn zip_16(self, other: Self) -> [Self; 2] {
            let zipped = vzipq_u16(vreinterpretq_u16_u8(self), vreinterpretq_u16_u8(other));
            [vreinterpretq_u8_u16(zipped.0), vreinterpretq_u8_u16(zipped.1)]
        }

        unsafe fn choose(self, low: Self, high: Self) -> Self {
            vbslq_u8(vcltzq_s8(vreinterpretq_s8_u8(self)), high, low)
        }

        unsafe fn close_up(self, width: usize) -> Self {
            // Each round moves the lower field of a pair up against the higher one, then both down.
            let gap = 8 - width as i8;
            let ones = vshlq_u8(self, vreinterpretq_s8_u16(vdupq_n_u16(gap as u16)));
            let twos = vshlq_u16(vreinterpretq_u16_u8(ones), vdupq_n_s16((-gap).into()));
            let twos = vshlq_u16(twos, vreinterpretq_s16_u32(vdupq_n_u32(2 * gap as u32)));
            let fours = vshlq_u32(vreinterpretq_u32_u16(twos), vdupq_n_s32((-2 * gap).into()));
            let fours = vshlq_u32(fours, vreinterpretq_s32_u64(vdupq_n_u64(4 * gap as u64)));
            let eights = vshlq_u64(vreinterpretq_u64_u32(fours), vdupq_n_s64((-4 * gap).into()));
            vreinterpretq_u8_u64(eights)
        }

        unsafe fn table<const ROWS: usize>(table: &[u8]) -> [Self; ROWS] {
            // SAFETY: the CPU has NEON.
            std::array::from_fn(|row| unsafe { Self::row(&table[16 * row..]) })
        }

        unsafe fn look_up<const ROWS: usize>(self, table: &[Self; ROWS]) -> Self {
            match table[..] {
                [a] => vqtbl1q_u8(a, self),
                [a, b] => vqtbl2q_u8(uint8x16x2_t(a, b), self),
                [a, b, c, d] => vqtbl4q_u8(uint8x16x4_t(a, b, c, d), self),
                [a, b, c, d, e, f, g, h] => {
                    let low = vqtbl4q_u8(uint8x16x4_t(a, b, c, d), self);
                    vqtbx4q_u8(low, uint8x16x4_t(e, f, g, h), vsubq_u8(self, vdupq_n_u8(64)))
                }
                _ => unreachable!("no table has {ROWS} rows"),
            }
        }
    }
}

impl Row for uint8x16_t {
    #[inline]
    #[target_feature(enable = "neon")]
    unsafe fn at_least(rows: [Self; 4], threshold: u8) -> [Mask; 4] {
        let weights = vreinterpretq_u8_u64(vdupq_n_u64(0x8040_2010_0804_0201));
        let [a, b, c, d] = rows.map(|row| vandq_u8(vcgeq_u8(row, vdupq_n_u8(threshold)), weights));
        let nibbles = vpaddq_u8(vpaddq_u8(a, b), vpaddq_u8(c, d));
        let bytes = vpaddq_u8(nibbles, nibbles);
        let [bits, ones] = [bytes, vcntq_u8(bytes)]
            .map(|bytes| vgetq_lane_u64::<0>(vreinterpretq_u64_u8(bytes)) as usize);
        [0, 16, 32, 48].map(|at| {
            let (low_ones, high_ones) = (ones >> at & 0xff, ones >> (at + 8) & 0xff);
            Mask { bits: bits >> at & 0xffff, ones: low_ones + high_ones, low_ones }
        })
    }
}
