//! The routines that each instruction set supplies, behind safe entries that check bounds.
//!
//! The pivot primitives work in whole steps of [`STEP`] symbols and have no tail loops: callers
//! pad their buffers. Beyond what an entry describes, its outputs hold unspecified bytes.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
pub(crate) mod copies;
#[cfg(all(test, unix))]
mod fenced;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod generic;
pub(crate) mod lanes;
#[cfg(target_arch = "aarch64")]
mod neon;
mod planes;
mod portable;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod shuffles;
#[cfg(target_arch = "x86_64")]
mod sse4;
#[cfg(all(test, unix))]
mod tests;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod vector;
mod vectorized;

use crate::error::{Error, Result};
pub(crate) use vectorized::{compiled_for, vectorized, with_bit_instructions};

/// Symbols per step.
pub(crate) const STEP: usize = 64;

/// The bytes before each side of a merge, which it may read but makes no use of.
pub(crate) const MARGIN: usize = STEP;

/// The most bits that `pack` and `unpack` give an index.
pub(crate) const MAX_INDEX_BITS: usize = 7;

/// The longest distance that `running_sum` adds over.
pub(crate) const MAX_LAG: usize = 8;

/// The routines for one instruction set. Holding one proves that this CPU runs it.
///
/// Every kernel reads and writes the same bytes; only the speed differs.
///
/// ```
/// let kernel = huf::Kernel::named("portable")?;
/// assert!(huf::Kernel::available().contains(&kernel));
/// # Ok::<(), huf::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kernel(Isa);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Isa {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Sse4,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(target_arch = "aarch64")]
    Neon,
}

/// An instruction set, its name, and the test of whether this CPU has it.
type Row = (Isa, &'static str, fn() -> bool);

/// Slowest first.
const KERNELS: &[Row] = &[
    (Isa::Portable, "portable", || true),
    #[cfg(target_arch = "x86_64")]
    (Isa::Sse4, "sse4", sse4::detected),
    #[cfg(target_arch = "x86_64")]
    (Isa::Avx2, "avx2", avx2::detected),
    #[cfg(target_arch = "x86_64")]
    (Isa::Avx512, "avx512", avx512::detected),
    #[cfg(target_arch = "aarch64")]
    (Isa::Neon, "neon", neon::detected),
];

/// Keeps the rows of a table from straddling cache lines.
#[repr(align(64))]
struct Aligned<T>(T);

/// Calls the routine of that name in the kernel's own module.
macro_rules! dispatch {
    ($kernel:expr, $routine:ident $(::<$flag:literal>)? ($($argument:expr),*)) => {
        match $kernel.0 {
            Isa::Portable => portable::$routine$(::<$flag>)?($($argument),*),
            // SAFETY: the kernel exists, so the CPU has SSE4.1; the entry has checked the lengths.
            #[cfg(target_arch = "x86_64")]
            Isa::Sse4 => unsafe { sse4::$routine$(::<$flag>)?($($argument),*) },
            // SAFETY: the kernel exists, so the CPU has AVX2; the entry has checked the lengths.
            #[cfg(target_arch = "x86_64")]
            Isa::Avx2 => unsafe { avx2::$routine$(::<$flag>)?($($argument),*) },
            // SAFETY: the kernel exists, so the CPU has VBMI2; the entry has checked the lengths.
            #[cfg(target_arch = "x86_64")]
            Isa::Avx512 => unsafe { avx512::$routine$(::<$flag>)?($($argument),*) },
            // SAFETY: the kernel exists, so the CPU has NEON; the entry has checked the lengths.
            #[cfg(target_arch = "aarch64")]
            Isa::Neon => unsafe { neon::$routine$(::<$flag>)?($($argument),*) },
        }
    };
}

impl Kernel {
    /// The kernels that this CPU runs, slowest first.
    pub fn available() -> Vec<Kernel> {
        Kernel::detect().collect()
    }

    fn detect() -> impl DoubleEndedIterator<Item = Kernel> {
        KERNELS.iter().filter(|(_, _, is_detected)| is_detected()).map(|row| Kernel(row.0))
    }

    /// The fastest kernel that this CPU runs.
    pub fn best() -> Kernel {
        Kernel::detect().next_back().unwrap_or(Kernel(Isa::Portable))
    }

    /// The kernel called `portable`, `sse4`, `avx2`, `avx512` or `neon`, if this CPU runs it.
    pub fn named(name: &str) -> Result<Kernel> {
        let available = Kernel::available();
        available.iter().copied().find(|kernel| kernel.name() == name).ok_or_else(|| {
            let names: Vec<&str> = available.iter().map(|kernel| kernel.name()).collect();
            Error::NoSuchKernel { name: name.to_owned(), available: names.join(", ") }
        })
    }

    /// The name that [`Kernel::named`] takes.
    pub fn name(self) -> &'static str {
        KERNELS.iter().find(|row| row.0 == self.0).map_or("", |row| row.1)
    }

    #[inline(always)]
    pub(crate) fn isa(self) -> Isa {
        self.0
    }

    /// Sets `out[i] = table[input[i]]` for all of `input`, which may have any length.
    pub(crate) fn map(self, table: &[u8; 256], input: &[u8], out: &mut [u8]) {
        let whole = input.len() / STEP * STEP;
        let (out, out_tail) = out[..input.len()].split_at_mut(whole);
        dispatch!(self, map(table, &input[..whole], out));
        portable::map(table, &input[whole..], out_tail);
    }

    /// The place of the first byte that is not in `set`, which has bit `b % 8` of byte `b / 8`
    /// set for each member `b`.
    pub(crate) fn find_outside(self, set: &[u8; 32], bytes: &[u8]) -> Option<usize> {
        let inside = STEP * dispatch!(self, steps_inside(set, bytes));
        let place = bytes[inside..].iter().position(|&byte| !portable::is_in(set, byte))?;
        Some(inside + place)
    }

    /// Sets a bit in `bits` for each rank that is `threshold` or more, moves those ranks to the
    /// front of `right`, and returns their number. With `keep_left`, the others close up in place.
    pub(crate) fn partition(
        self,
        ranks: &mut [u8],
        threshold: u8,
        keep_left: bool,
        right: &mut [u8],
        bits: &mut [u8],
    ) -> usize {
        assert!(ranks.len().is_multiple_of(STEP));
        let (right, bits) = (&mut right[..ranks.len()], &mut bits[..ranks.len() / 8]);
        if keep_left {
            dispatch!(self, partition::<true>(ranks, threshold, right, bits))
        } else {
            dispatch!(self, partition::<false>(ranks, threshold, right, bits))
        }
    }

    /// The number of 1s in `bits`.
    pub(crate) fn count_ones(self, bits: &[u8]) -> usize {
        dispatch!(self, count_ones(bits))
    }

    /// Fills `out` with the next byte of `right` for each 1 in `bits`, and of `left` for each 0.
    /// After its [`MARGIN`] each side is as long as `out`, so that no bitmap can lead outside it.
    ///
    /// Meanwhile it may fetch as many bytes from `soon` into the cache. That is only a hint, and
    /// any address will do.
    pub(crate) fn merge(
        self,
        bits: &[u8],
        left: &[u8],
        right: &[u8],
        out: &mut [u8],
        soon: *const u8,
    ) {
        assert!(out.len().is_multiple_of(STEP));
        let (left, right) = (&left[..MARGIN + out.len()], &right[..MARGIN + out.len()]);
        dispatch!(self, merge(&bits[..out.len() / 8], left, right, out, soon));
    }

    /// As [`Kernel::merge`], where the left side is one symbol over and over.
    pub(crate) fn merge_symbol(self, bits: &[u8], symbol: u8, right: &[u8], out: &mut [u8]) {
        assert!(out.len().is_multiple_of(STEP));
        let (bits, right) = (&bits[..out.len() / 8], &right[..MARGIN + out.len()]);
        dispatch!(self, merge_symbol(bits, symbol, right, out));
    }

    /// Packs each `rank - first`, which must be under `1 << width`, into `width` bits, lowest
    /// first. `out` is [`packed_room`] long.
    pub(crate) fn pack(self, ranks: &[u8], first: u8, width: usize, out: &mut [u8]) {
        assert!(ranks.len().is_multiple_of(STEP) && (1..=MAX_INDEX_BITS).contains(&width));
        let out = &mut out[..packed_room(ranks.len(), width)];
        dispatch!(self, pack(ranks, first, width, out));
    }

    /// Fills `out` with the symbol at each `width`-bit index in `packed`, which is
    /// [`packed_room`] long.
    pub(crate) fn unpack(self, packed: &[u8], width: usize, symbols: &[u8; 128], out: &mut [u8]) {
        assert!(out.len().is_multiple_of(STEP) && (1..=MAX_INDEX_BITS).contains(&width));
        let packed = &packed[..packed_room(out.len(), width)];
        dispatch!(self, unpack(packed, width, symbols, out));
    }

    /// From the front, adds to each byte the one `lag` places before it, wrapping.
    pub(crate) fn running_sum(self, bytes: &mut [u8], lag: usize) {
        assert!((1..=MAX_LAG).contains(&lag));
        let whole = bytes.len() / STEP * STEP;
        dispatch!(self, running_sum(&mut bytes[..whole], lag));
        portable::running_sum(&mut bytes[whole.saturating_sub(lag)..], lag);
    }
}

/// The bytes that packing or unpacking may touch: the indexes and one vector more.
pub(crate) fn packed_room(symbols: usize, width: usize) -> usize {
    symbols / 8 * width + STEP
}
