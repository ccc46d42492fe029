//! Finding out whether some numbers are those of the base, slightly changed, and where those lie.

use crate::kernel::lanes::equal_bytes;
use crate::kernel::{Kernel, vectorized};
use crate::model::interface::BaseAccess;
use crate::model::probe::sampler;
use crate::wire::{little_endian, scratch_of};
use std::ops::Range;

pub(super) const WIDTHS: [usize; 3] = [2, 4, 8];

/// The numbers are sought this far from their own offset, in turn. A further search takes longer
/// than coding them does.
const RADII: [usize; 3] = [512, 16 << 10, 256 << 10];

/// The bytes that are compared at each shift.
const PROBE: usize = 128;

/// A shift is judged on this many windows of this many bytes.
const WINDOWS: usize = 4;
const WINDOW: usize = 256;

/// What a zigzag delta costs beyond its significant bits.
const DELTA_PRICE: u32 = 2;

#[derive(Clone, Copy)]
pub(super) struct Alignment {
    /// What to add to a place in the block, wrapping, for its place in the base.
    pub shift: u64,
    pub width: usize,
    /// The numbers start at the places of the block that leave this remainder.
    pub phase: usize,
}

/// An alignment that makes `range` of `block` take under `rate` bits for each byte, and its own rate.
pub(super) fn find(
    kernel: Kernel,
    access: &BaseAccess,
    (block, range): (&[u8], Range<usize>),
    rate: f32,
    scratch: &mut Vec<u8>,
) -> Option<(f32, Alignment)> {
    let middle = range.start + range.len() / 2;
    let (probe, own_place) =
        (block[middle..].first_chunk::<PROBE>()?, access.offset + middle as u64);
    RADII.into_iter().find_map(|radius| {
        let first = own_place.saturating_sub(radius as u64);
        let end = (own_place + (radius + PROBE) as u64).min(access.base.size());
        let near = scratch_of(scratch, end.checked_sub(first)? as usize);
        access.checked(access.base.read(near, first))?;
        // A small change leaves the high bytes of a number as they were.
        let (_, _, place) = vectorized!(kernel, || {
            let mut best = (0, 0, 0);
            for (place, window) in near.array_windows::<PROBE>().enumerate() {
                let halves = window.as_chunks::<64>().0.iter().zip(probe.as_chunks().0);
                let equal: u32 = halves.map(|(a, b)| equal_bytes(a, b).count_ones()).sum();
                if equal >= best.0 {
                    best = best.max((equal, !own_place.abs_diff(first + place as u64), place));
                }
            }
            best
        });
        let (bits, alignment) =
            price(access, block, &range, (first + place as u64).wrapping_sub(middle as u64))?;
        (bits < rate).then_some((bits, alignment))
    })
}

/// The best width and phase at that shift, and its bits for each byte.
fn price(
    access: &BaseAccess,
    block: &[u8],
    range: &Range<usize>,
    shift: u64,
) -> Option<(f32, Alignment)> {
    let mut windows = [([0; WINDOW], [0; WINDOW]); WINDOWS];
    for (window, (new, old)) in sampler::windows(range.clone(), WINDOWS, WINDOW).zip(&mut windows) {
        let start = window.start / 8 * 8;
        let place = shift.wrapping_add(start as u64);
        if place.checked_add(WINDOW as u64).is_some_and(|end| end <= access.base.size()) {
            access.checked(access.base.read(old, place))?;
        }
        *new = *block[start..].first_chunk()?;
    }
    let priced = |(width, phase): (usize, usize)| {
        let (unused, mut bits) = (64 - 8 * width, 0);
        for (new, old) in &windows {
            let [new, old] = [new, old]
                .map(|bytes| bytes[phase..][..WINDOW - 8].chunks(width).map(little_endian));
            for (new, old) in new.zip(old) {
                let delta = (new.wrapping_sub(old) << unused) as i64 >> unused;
                bits += 64 - delta.unsigned_abs().leading_zeros() + DELTA_PRICE;
            }
        }
        (bits as f32 / (WINDOWS * (WINDOW - 8)) as f32, Alignment { shift, width, phase })
    };
    let layouts = WIDTHS.into_iter().flat_map(|width| (0..width).map(move |phase| (width, phase)));
    layouts.map(priced).min_by(|a, b| a.0.total_cmp(&b.0))
}
