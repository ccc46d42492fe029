//! Finding where in a base some content lies, however it has moved, by its anchors.
//!
//! Of several copies, the one in line with the last hit is preferred. That keeps a part's ranges few,
//! and spares a base that is an archive from decoding a block for each.

use super::View;
use super::index::{GRAIN, Index};
use crate::anchors::KEY;
use crate::error::BaseFault;
use crate::kernel::lanes::{chunk_at, places_of};
use crate::kernel::{Kernel, STEP, vectorized};
use crate::wire::scratch_of;

/// Of the places that have a key, one is believed if it is this close to where the last hit points.
const IN_STEP: u64 = 16 << 10;

/// After this many bytes with no hit that is believed, any is.
const LONELY: usize = 8 << 10;

/// Before a jump of more than this many bytes, the base itself is searched in step with the last hit.
/// The index lacks some anchors, and holds only the first few places of common content.
const FAR: u64 = 1 << 20;

/// Such a search may fail once in this many bytes of input, which bounds its time on shuffled content.
const BYTES_PER_FAILURE: usize = 32 << 10;

/// An anchor of the input that the base has too.
#[derive(Clone, Copy)]
pub(crate) struct Hit {
    pub at: usize,
    pub in_base: u64,
    /// Whether this is only one of the places that have the key, and nothing speaks for it.
    pub is_ambiguous: bool,
    /// Whether the anchor before it is one that the base lacks.
    pub follows_miss: bool,
}

/// `offset` is where the bytes lie in the input, and so the first guess at their place in the base.
pub(crate) fn find(
    kernel: Kernel,
    (base, index): (View, &Index),
    bytes: &[u8],
    offset: u64,
) -> Result<Vec<Hit>, BaseFault> {
    let (anchors, mut hits, mut nearby) = (index.anchors_of(kernel, bytes), Vec::new(), Vec::new());
    let (mut has_missed, mut believed, mut failures) = (false, None::<Hit>, 0);
    for (number, &(at, hash)) in anchors.iter().enumerate() {
        index.prefetch(&anchors[number..]);
        let follows_miss = std::mem::replace(&mut has_missed, true);
        let (last_at, last_in_base) = believed.map_or((0, offset), |last| (last.at, last.in_base));
        let expected = last_in_base + (at - last_at) as u64;
        let Some((mut in_base, mut is_unique)) = index.nearest(hash, expected) else { continue };
        let jump = in_base.abs_diff(expected);
        let is_ambiguous = !is_unique && jump > IN_STEP && at - last_at < LONELY;
        if !is_ambiguous && jump > FAR && believed.is_some() && failures <= at / BYTES_PER_FAILURE {
            match search(kernel, base, &bytes[at..at + KEY], expected, &mut nearby)? {
                Some(place) => (in_base, is_unique) = (place / GRAIN * GRAIN, false),
                None => failures += 1,
            }
        }
        let hit = Hit { at, in_base, is_ambiguous, follows_miss };
        (has_missed, believed) = (false, if is_ambiguous { believed } else { Some(hit) });
        hits.push((hit, is_unique));
    }
    Ok(straightened(hits.into_iter()))
}

/// The nearest place to `expected` where the base has `key`, if any is in step.
fn search(
    kernel: Kernel,
    base: View,
    key: &[u8],
    expected: u64,
    scratch: &mut Vec<u8>,
) -> Result<Option<u64>, BaseFault> {
    let [first, end] =
        [expected.saturating_sub(IN_STEP), expected + IN_STEP].map(|place| place.min(base.size()));
    let nearby = scratch_of(scratch, (end - first) as usize);
    base.read(nearby, first)?;
    Ok(vectorized!(kernel, || {
        let (mut start, mut nearest) = (0, None::<u64>);
        while let Some(window) = chunk_at::<{ STEP + KEY }>(nearby, start) {
            // The bytes that pick an anchor out are among the first, so they are seldom mere padding.
            let mut candidates = u64::MAX;
            for later in [0, 3, 6] {
                let bytes: [u8; STEP] = std::array::from_fn(|place| window[place + later]);
                candidates &= places_of(key[later], &bytes);
            }
            while candidates != 0 {
                let at = candidates.trailing_zeros() as usize;
                let place = first + (start + at) as u64;
                if window[at..at + KEY] == *key
                    && nearest.is_none_or(|best| place.abs_diff(expected) < best.abs_diff(expected))
                {
                    nearest = Some(place);
                }
                candidates &= candidates - 1;
            }
            start += STEP;
        }
        nearest
    }))
}

/// Where two unique hits have the same shift from input to base, gives the hits between them that shift too.
/// A bucket holds only the first few places of common content, so those hits may point to another copy.
fn straightened(hits: impl Iterator<Item = (Hit, bool)>) -> Vec<Hit> {
    let (mut all, mut last_unique) = (Vec::<Hit>::new(), None::<usize>);
    for (hit, is_unique) in hits {
        if is_unique && let Some(last) = last_unique.replace(all.len()) {
            let Hit { at, in_base, .. } = all[last];
            let in_line = |hit: &Hit| in_base + (hit.at - at) as u64;
            if in_line(&hit).abs_diff(hit.in_base) < GRAIN {
                for between in &mut all[last + 1..] {
                    if in_line(between).abs_diff(between.in_base) > IN_STEP {
                        (between.in_base, between.is_ambiguous) = (in_line(between), false);
                    }
                }
            }
        }
        all.push(hit);
    }
    all
}
