//! Comparing bytes sixteen at a time, for loops that inline their vector work.
//!
//! These need only what every CPU of an architecture has, so they take no [`Kernel`](super::Kernel).

use super::Aligned;

/// The `N` bytes from `at` on, if the slice is long enough. This takes one comparison where indexing
/// takes two, which in a search for repeats is a tenth of the time.
#[inline(always)]
pub(crate) fn chunk_at<const N: usize>(bytes: &[u8], at: usize) -> Option<&[u8; N]> {
    // SAFETY: `at + N` is at most the length.
    (at < bytes.len().saturating_sub(N - 1)).then(|| unsafe { &*bytes.as_ptr().add(at).cast() })
}

/// As [`chunk_at`], for writing.
#[inline(always)]
pub(crate) fn chunk_at_mut<const N: usize>(bytes: &mut [u8], at: usize) -> Option<&mut [u8; N]> {
    // SAFETY: `at + N` is at most the length.
    (at < bytes.len().saturating_sub(N - 1))
        .then(|| unsafe { &mut *bytes.as_mut_ptr().add(at).cast() })
}

/// The front of `bytes`, and zeros where they end.
#[cold]
pub(crate) fn padded<const N: usize>(bytes: &[u8]) -> [u8; N] {
    let (mut front, size) = ([0; N], bytes.len().min(N));
    front[..size].copy_from_slice(&bytes[..size]);
    front
}

/// The 64 bytes from `at` on. Where `bytes` ends sooner, they and some zeros are put in `spare`.
#[inline(always)]
pub(crate) fn padded_step<'a>(
    bytes: &'a [u8],
    at: usize,
    spare: &'a mut Option<[u8; 64]>,
) -> &'a [u8; 64] {
    chunk_at(bytes, at).unwrap_or_else(|| spare.insert(padded(&bytes[at..])))
}

/// A 1 for each place where `a` and `b` agree. `N` is 16, 32 or 64.
#[inline(always)]
pub(crate) fn equal_bytes<const N: usize>(a: &[u8; N], b: &[u8; N]) -> u64 {
    let (a, b) = (a.as_chunks().0, b.as_chunks().0);
    gathered::<N>(|step| sixteen::equal(&a[step], &b[step]))
}

/// The bits that `sixteen` gives for each 16 of `N` bytes. Joined in halves, the compiler
/// makes them with one instruction for each 32 bytes.
#[inline(always)]
fn gathered<const N: usize>(sixteen: impl Fn(usize) -> u16) -> u64 {
    let half = |step: usize| u32::from(sixteen(step)) | u32::from(sixteen(step + 1)) << 16;
    match N {
        16 => sixteen(0).into(),
        32 => half(0).into(),
        _ => u64::from(half(0)) + u64::from(half(2)).rotate_left(32),
    }
}

/// A 1 for each place that holds `byte`.
#[inline(always)]
pub(crate) fn places_of<const N: usize>(byte: u8, bytes: &[u8; N]) -> u64 {
    equal_bytes(bytes, &[byte; N])
}

/// How often `byte` occurs.
#[inline(always)]
pub(crate) fn count_of(byte: u8, bytes: &[u8]) -> usize {
    let (steps, rest) = bytes.as_chunks::<64>();
    let mut count = rest.iter().filter(|&&other| other == byte).count();
    for step in steps {
        count += places_of(byte, step).count_ones() as usize;
    }
    count
}

/// A 1 for each place whose byte passes `test`. The compiler turns a test without branches into
/// the widest vectors that the caller may use.
#[inline(always)]
pub(crate) fn places_where(bytes: &[u8; 64], test: impl Fn(u8) -> bool) -> u64 {
    let mut flags = [0; 64];
    for (flag, &byte) in flags.iter_mut().zip(bytes) {
        *flag = u8::from(test(byte)).wrapping_neg();
    }
    gathered::<64>(|step| sixteen::gather(&flags.as_chunks().0[step]))
}

/// Writes `first` plus the place of each 1 in `mask`, and perhaps a few numbers of no account.
/// Gives the number of 1s.
#[inline(always)]
pub(crate) fn list_places(mut mask: u64, first: u32, places: &mut [u32]) -> usize {
    let count = mask.count_ones() as usize;
    for some in places[..64].as_chunks_mut::<8>().0 {
        for place in some {
            *place = first + mask.trailing_zeros();
            mask &= mask.wrapping_sub(1);
            // Keeps the compiler from gathering the places into a vector, which is slower.
            std::sync::atomic::compiler_fence(std::sync::atomic::Ordering::Release);
        }
        if mask == 0 {
            break;
        }
    }
    count
}

/// For each byte, the places of its 1s.
static PLACES: Aligned<[[u32; 8]; 256]> = {
    let (mut places, mut bit) = ([[0; 8]; 256], 0);
    while bit < 256 * 8 {
        let (byte, place) = (bit / 8, bit % 8);
        if byte >> place & 1 == 1 {
            places[byte][(byte % (1 << place) as usize).count_ones() as usize] = place as u32;
        }
        bit += 1;
    }
    Aligned(places)
};

/// As [`list_places`], with no branch. It is the faster one where a mask has a dozen 1s or more.
#[inline(always)]
pub(crate) fn list_many_places(mask: u64, first: u32, places: &mut [u32]) -> usize {
    let (places, mut count) = (&mut places[..64], 0);
    // `black_box` keeps this in one vector. The compiler would broadcast it anew for each byte.
    let mut firsts = *std::hint::black_box(&[first; 8]);
    for byte in mask.to_le_bytes() {
        let mut some = PLACES.0[usize::from(byte)];
        for (place, first) in some.iter_mut().zip(&mut firsts) {
            (*place, *first) = (*place + *first, *first + 8);
        }
        // SAFETY: at most 56 places come before those of the last byte.
        unsafe { *places.as_mut_ptr().add(count).cast() = some };
        count += byte.count_ones() as usize;
    }
    count
}

#[cfg(target_arch = "x86_64")]
mod sixteen {
    use std::arch::x86_64::*;

    #[inline(always)]
    pub fn equal(a: &[u8; 16], b: &[u8; 16]) -> u16 {
        // SAFETY: every x86-64 CPU has SSE2, and each array holds a vector.
        unsafe {
            let (a, b) = (_mm_loadu_si128(a.as_ptr().cast()), _mm_loadu_si128(b.as_ptr().cast()));
            _mm_movemask_epi8(_mm_cmpeq_epi8(a, b)) as u16
        }
    }

    /// A bit for each of `flags`, which are all 0 or 255.
    #[inline(always)]
    pub fn gather(flags: &[u8; 16]) -> u16 {
        // SAFETY: every x86-64 CPU has SSE2, and the array holds a vector.
        unsafe { _mm_movemask_epi8(_mm_loadu_si128(flags.as_ptr().cast())) as u16 }
    }
}

#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
mod sixteen {
    use std::arch::aarch64::*;

    #[inline(always)]
    pub fn equal(a: &[u8; 16], b: &[u8; 16]) -> u16 {
        // SAFETY: the target has NEON, and each array holds a vector.
        unsafe { bits(vceqq_u8(vld1q_u8(a.as_ptr()), vld1q_u8(b.as_ptr()))) }
    }

    #[inline(always)]
    pub fn gather(flags: &[u8; 16]) -> u16 {
        // SAFETY: the target has NEON, and the array holds a vector.
        bits(unsafe { vld1q_u8(flags.as_ptr()) })
    }

    /// NEON has no instruction for this, so each lane keeps its own bit and the halves are summed.
    #[inline(always)]
    fn bits(lanes: uint8x16_t) -> u16 {
        const BITS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];
        // SAFETY: the target has NEON, and the array holds a vector.
        unsafe {
            let bits = vandq_u8(lanes, vld1q_u8(BITS.as_ptr()));
            u16::from_le_bytes([vaddv_u8(vget_low_u8(bits)), vaddv_u8(vget_high_u8(bits))])
        }
    }
}

#[cfg(not(any(
    target_arch = "x86_64",
    all(target_arch = "aarch64", target_feature = "neon")
)))]
use portable as sixteen;

#[cfg(any(
    all(test, unix),
    not(any(target_arch = "x86_64", all(target_arch = "aarch64", target_feature = "neon")))
))]
pub(super) mod portable {
    #[inline(always)]
    pub fn equal(a: &[u8; 16], b: &[u8; 16]) -> u16 {
        bits(|lane| a[lane] == b[lane])
    }

    #[inline(always)]
    pub fn gather(flags: &[u8; 16]) -> u16 {
        bits(|lane| flags[lane] != 0)
    }

    #[inline(always)]
    fn bits(flag: impl Fn(usize) -> bool) -> u16 {
        // The multiplication gathers the low bit of each byte into the top byte.
        let gather = |flags: u64| (flags.wrapping_mul(0x0102_0408_1020_4080) >> 56) as u16;
        let flags = u128::from_le_bytes(std::array::from_fn(|lane| flag(lane).into()));
        gather(flags as u64) | gather((flags >> 64) as u64) << 8
    }
}

/// Starts to bring `place` into the cache. It is only a hint, and any address will do.
#[inline(always)]
pub(crate) fn prefetch<T>(place: *const T) {
    prefetch_to::<1>(place.cast());
}

/// As [`prefetch`], into the cache of level 1 or 2.
#[inline(always)]
pub(crate) fn prefetch_to<const LEVEL: u8>(place: *const u8) {
    // SAFETY: every x86-64 CPU has SSE, and a prefetch never faults.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _MM_HINT_T1, _mm_prefetch};
        match LEVEL {
            1 => _mm_prefetch::<_MM_HINT_T0>(place.cast()),
            _ => _mm_prefetch::<_MM_HINT_T1>(place.cast()),
        }
    }
    // SAFETY: every 64-bit ARM CPU has the instruction, and it never faults.
    #[cfg(target_arch = "aarch64")]
    unsafe {
        std::arch::asm!("prfm pldl{}keep, [{}]", const LEVEL, in(reg) place, options(nostack, readonly));
    }
    _ = place;
}
