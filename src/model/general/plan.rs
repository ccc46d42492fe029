//! A first look at a slice: where planes suit it, and where a search for repeats could pay.

use crate::huffman::counts::Histogram;
use crate::kernel::Kernel;
use crate::model::estimate::{estimate, middle_of};
use crate::model::planes::Region;
use crate::model::repeats::glance;
use std::ops::Range;

/// A shorter slice is searched for repeats without a glance at it first.
const GLANCED_SLICE: usize = 64 << 10;

/// Far copies matter from this length on. Their share is found in so many steps.
const FAR_COPY: usize = 32;
const FAR_STEPS: usize = 12;

/// Among symbols, a copy pays if it stands for so many bits, and a search if one symbol in so
/// many lies in such copies.
const PAYING_BITS: f32 = 48.0;
const PAYING_SHARE: usize = 8;

/// Under so many bits for each symbol, the shortest codeword is too long, and only repeats help.
const FEW_BITS: f32 = 1.25;

/// The bits for a symbol are judged by so many of them.
const SYMBOL_SAMPLE: usize = 8 << 10;

pub(in crate::model) struct Plan {
    pub(super) slice: Range<usize>,
    /// From the start of the slice, each with whether to search it for repeats.
    pub(super) regions: Vec<(Region, bool)>,
}

impl Plan {
    pub fn has_repeats(&self) -> bool {
        self.regions.iter().any(|&(_, is_promising)| is_promising)
    }

    /// Whether it is all narrow numbers with no repeats, as model weights and sound are.
    pub fn is_signal(&self) -> bool {
        let is_narrow = |region: &Region| region.layout.is_some_and(|layout| layout.width < 8);
        !self.has_repeats() && self.regions.iter().all(|(region, _)| is_narrow(region))
    }
}

/// How much of some bytes lies in copies that are far apart, once anyone has asked.
pub(in crate::model) struct FarCopies<'a> {
    bytes: &'a [u8],
    copied: Option<usize>,
}

impl FarCopies<'_> {
    pub fn of(bytes: &[u8]) -> FarCopies<'_> {
        FarCopies { bytes, copied: None }
    }

    /// Whether it is more than one part in so many.
    fn are_over(&mut self, share: usize) -> bool {
        let look = || glance::far_copies(self.bytes, FAR_COPY, FAR_STEPS);
        *self.copied.get_or_insert_with(look) > self.bytes.len() / share
    }
}

pub(super) fn may_repeat(slice: &[u8], region: &Region, far: &mut FarCopies) -> bool {
    // Planes make numbers so small that only long matches, and many, could beat them.
    let (length, near_share, far_share) =
        if region.layout.is_some() { (8, 16, 5) } else { (4, 64, 32) };
    slice.len() < GLANCED_SLICE
        || region.range.len() < GLANCED_SLICE / 8
        || glance::sees_near_copies(&slice[region.range.clone()], length, near_share)
        || far.are_over(far_share)
}

/// Symbols that stand for values are so few bits each that only long repeats could pay.
pub(super) fn symbols_may_repeat(kernel: Kernel, symbols: &[u8]) -> bool {
    let bits =
        estimate(&Histogram::of_sample(kernel, middle_of(symbols, SYMBOL_SAMPLE))).bits_per_byte;
    let copied =
        || glance::far_copies(symbols, ((PAYING_BITS / bits) as usize).max(8), 8 * PAYING_SHARE);
    bits < FEW_BITS || copied() >= symbols.len() / PAYING_SHARE
}
