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

/// Puts the span from `edges[index]` to the next edge, for each of `indices`, at every `step`th
/// place of `spans`.
#[inline(always)]
pub(crate) fn spread_spans(edges: &[u32], indices: &[u16], spans: &mut [[u32; 2]], step: usize) {
    let Some(last) = indices.len().checked_sub(1) else { return };
    let largest = indices.iter().fold(0, |largest, &index| index.max(largest));
    assert!(usize::from(largest) + 1 < edges.len() && last.saturating_mul(step) < spans.len());
    for (row, &index) in indices.iter().enumerate() {
        // SAFETY: the assertion covers the largest index and the last row.
        unsafe { *spans.get_unchecked_mut(row * step) = *edges.as_ptr().add(index.into()).cast() };
    }
}

/// Puts those spans of `pool` one after another at the front of `out`, and gives their size. It
/// fails if one is not in the pool or they do not fit. What follows them in `out` may be spoiled.
#[inline(always)]
pub(crate) fn join_spans(spans: &[[u32; 2]], pool: &[u8], out: &mut [u8]) -> Option<usize> {
    let (mut size, mut last_end, mut are_forward) = (0u64, 0, true);
    for &[start, end] in spans {
        size += u64::from(end.wrapping_sub(start));
        (last_end, are_forward) = (end.max(last_end), are_forward & (start <= end));
    }
    let size = usize::try_from(size).ok().filter(|&size| are_forward && size <= out.len())?;
    // The last spans have no room for a wide copy, and are copied exactly afterwards.
    let (mut count, mut wide_size) = (spans.len(), size);
    let has_slack = last_end as usize + 2 * WIDE <= pool.len();
    while count > 0 && (!has_slack || wide_size + 2 * WIDE > out.len()) {
        count -= 1;
        wide_size -= (spans[count][1] - spans[count][0]) as usize;
    }
    let (spans, last) = spans.split_at(count);
    // SAFETY: each of these spans lies in the pool, all fit `out`, and `2 * WIDE` bytes follow in both.
    unsafe {
        match wide_size / spans.len().max(1) {
            ..6 => copy_spans::<{ WIDE / 2 }>(spans, pool.as_ptr(), out.as_mut_ptr()),
            6..12 => copy_spans::<WIDE>(spans, pool.as_ptr(), out.as_mut_ptr()),
            _ => copy_spans::<{ 2 * WIDE }>(spans, pool.as_ptr(), out.as_mut_ptr()),
        }
    }
    last.iter().try_fold(wide_size, |at, &[start, end]| {
        let span = pool.get(start as usize..end as usize)?;
        out[at..at + span.len()].copy_from_slice(span);
        Some(at + span.len())
    })
}

#[inline(always)]
unsafe fn copy_spans<const N: usize>(spans: &[[u32; 2]], pool: *const u8, mut to: *mut u8) {
    for &[start, end] in spans {
        // SAFETY: the caller has each span and `N` bytes more, in the pool and at `to`.
        unsafe {
            let (from, length) = (pool.add(start as usize), (end - start) as usize);
            copy::<N>(from, to);
            copy_on::<N>(from, to, length);
            to = to.add(length);
        }
    }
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
