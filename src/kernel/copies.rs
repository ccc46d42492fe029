//! The copies that rebuild an original: many short ones, each done as one of a fixed size.

use std::ptr::copy_nonoverlapping;

/// A short copy moves this many bytes, whatever its length. The next one mends the excess.
pub(crate) const WIDE: usize = 32;

/// How far the copying has come.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Progress {
    pub sequences: usize,
    pub literals: usize,
    pub position: usize,
}

/// For each sequence from `progress` on, adds `run` literals to `out`, and then `length` symbols
/// from `offset` symbols back. A symbol has `W` bytes, and `progress` counts bytes.
///
/// It stops before a sequence that needs care: one with 255 for a run or a length, one that
/// repeats a short period, and one that comes near the edge of a buffer.
#[inline(always)]
pub(crate) fn copy_sequences<const W: usize>(
    (runs, lengths, offsets): (&[u8], &[u8], &[u32]),
    literals: &[u8],
    out: &mut [u8],
    progress: &mut Progress,
) {
    let Progress { sequences: mut done, literals: mut taken, mut position } = *progress;
    let (runs, lengths) = (&runs[..offsets.len()], &lengths[..offsets.len()]);
    let (Some(most_taken), Some(last_end)) =
        (literals.len().checked_sub(WIDE), out.len().checked_sub(2 * WIDE))
    else {
        return;
    };
    assert!(taken <= literals.len() && position <= out.len());
    while done < offsets.len() {
        let (run, length) = (usize::from(runs[done]) * W, usize::from(lengths[done]) * W);
        let (offset, start) = ((offsets[done] as usize).saturating_mul(W), position + run);
        if taken + run > most_taken || start + length > last_end || offset > start {
            break;
        }
        // SAFETY: no copy reads or writes more than `2 * WIDE` bytes past the end of its run or
        // match, nor `WIDE` past its literals, and the checks above leave room for that. The
        // match starts inside `out`, since `offset` is at most `start`.
        unsafe {
            let (from, to) = (literals.as_ptr().add(taken), out.as_mut_ptr().add(position));
            copy::<WIDE>(from, to);
            if run > WIDE {
                if run == 255 * W {
                    break;
                }
                copy_on::<WIDE>(from, to, run);
            }
            let (from, to) = (to.add(run).sub(offset), to.add(run));
            copy::<WIDE>(from, to);
            // Matches of wide symbols are so often longer that a second copy beats a branch.
            if W > 1 {
                copy::<WIDE>(from.add(WIDE), to.add(WIDE));
            }
            if length > offset.min(if W > 1 { 2 * WIDE } else { WIDE }) {
                if length == 255 * W || offset < WIDE {
                    break;
                }
                copy::<WIDE>(from.add(WIDE), to.add(WIDE));
                if length > 2 * WIDE {
                    copy_on::<WIDE>(from.add(WIDE), to.add(WIDE), length - WIDE);
                }
            }
        }
        (done, taken, position) = (done + 1, taken + run, start + length);
    }
    *progress = Progress { sequences: done, literals: taken, position };
}

/// Reads all `N` bytes before it writes any, so the two places may overlap.
#[inline(always)]
unsafe fn copy<const N: usize>(from: *const u8, to: *mut u8) {
    let mut bytes = [0; N];
    // SAFETY: the caller has `N` bytes at both places.
    unsafe {
        copy_nonoverlapping(from, bytes.as_mut_ptr(), N);
        copy_nonoverlapping(bytes.as_ptr(), to, N);
    }
}

/// Goes on from a first [`copy`], in steps of `N`, until `length` bytes are copied.
#[inline(always)]
unsafe fn copy_on<const N: usize>(from: *const u8, to: *mut u8, length: usize) {
    let mut done = N;
    while done < length {
        // SAFETY: the caller has `length + N` bytes at both places.
        unsafe { copy::<N>(from.add(done), to.add(done)) };
        done += N;
    }
}
