//! Anchors: the places by which the same content is found again, however far it has moved.
//!
//! An anchor is a place that its own next bytes pick out. Equal content has equal anchors,
//! so only those need to be indexed and looked up.

use crate::kernel::lanes::{chunk_at, places_of};
use crate::kernel::{Kernel, STEP, vectorized};

/// The bytes after an anchor that are hashed.
pub(crate) const KEY: usize = 32;

/// The bytes at the end of a slice in which no anchor may be found.
pub(crate) const MARGIN: usize = STEP + KEY;

/// The steps that are searched at once.
const BATCH: usize = 128;

/// Calls `each` with the place and the hash of the anchors of `bytes`, at most one in each step.
/// They lie about `SPACING` apart, which is 128 or 256.
#[inline(always)]
pub(crate) fn for_each<const SPACING: usize>(
    kernel: Kernel,
    bytes: &[u8],
    mut each: impl FnMut(usize, u64),
) {
    vectorized!(kernel, || {
        for first in (0..bytes.len()).step_by(BATCH * STEP) {
            // Whether a step has an anchor cannot be predicted, so they are listed without a branch.
            let (mut places, mut count) = ([0; BATCH], 0);
            for start in (first..first + BATCH * STEP).step_by(STEP) {
                let Some(window) = chunk_at::<MARGIN>(bytes, start) else { break };
                let mixed: [u8; STEP] = std::array::from_fn(|place| {
                    let [a, b, c, d] = [0, 1, 3, 6].map(|later| window[place + later]);
                    (a.wrapping_add(b << 2) ^ c.rotate_left(4)).wrapping_sub(d.wrapping_add(d))
                        & (SPACING - 1) as u8
                });
                let found = places_of(0x5b, &mixed);
                places[count % BATCH] = start + found.trailing_zeros() as usize;
                count += usize::from(found != 0);
            }
            for &place in &places[..count] {
                each(place, hash(&bytes[place..place + KEY]));
            }
        }
    });
}

#[inline(always)]
fn hash(key: &[u8]) -> u64 {
    key.as_chunks().0.iter().fold(0, |hash: u64, &word| {
        let product = u128::from(hash ^ u64::from_le_bytes(word)) * 0x9e37_79b9_7f4a_7c15;
        (product ^ product >> 64) as u64
    })
}
