//! Runs of equal bytes in two aligned slices. Near-duplicates, such as two builds of a program,
//! differ in a few bytes here and there, and keep their alignment.

use crate::kernel::lanes::equal_bytes;
use std::ops::Range;

const STEP: usize = 32;

/// A chain goes on at a word that is equal, and ends when none is within the longest gap.
const WORD: usize = 8;
const MAX_GAP: usize = 64;

/// Fills `runs` with the run around `at` and those that follow on from it both ways, in order.
/// The slices have one length.
pub(super) fn chain(a: &[u8], b: &[u8], at: usize, runs: &mut Vec<Range<usize>>) {
    let is_equal = |&at: &usize| a[at..at + WORD] == b[at..at + WORD];
    let run_around =
        |at: usize| at - common_suffix(&a[..at], &b[..at])..at + common_prefix(&a[at..], &b[at..]);
    let before = |run: &Range<usize>| {
        let words = run.start.saturating_sub(MAX_GAP + WORD)..run.start.saturating_sub(WORD);
        words.rev().step_by(WORD).find(is_equal).map(run_around)
    };
    let after = |run: &Range<usize>| {
        let words = run.end + 1..(run.end + MAX_GAP).min(a.len().saturating_sub(WORD));
        words.step_by(WORD).find(is_equal).map(run_around)
    };
    let first = run_around(at);
    runs.clear();
    runs.extend(std::iter::successors(before(&first), before));
    runs.reverse();
    runs.extend(std::iter::successors(Some(first), after));
}

#[inline(always)]
pub(super) fn common_prefix(a: &[u8], b: &[u8]) -> usize {
    let mut length = 0;
    for (a, b) in a.as_chunks::<STEP>().0.iter().zip(b.as_chunks().0) {
        match (equal_bytes(a, b) as u32).trailing_ones() as usize {
            STEP => length += STEP,
            equal => return length + equal,
        }
    }
    length + a[length..].iter().zip(&b[length..]).take_while(|(a, b)| a == b).count()
}

#[inline(always)]
pub(super) fn common_suffix(a: &[u8], b: &[u8]) -> usize {
    let mut length = 0;
    for (a, b) in a.as_rchunks::<STEP>().1.iter().rev().zip(b.as_rchunks().1.iter().rev()) {
        match (equal_bytes(a, b) as u32).leading_ones() as usize {
            STEP => length += STEP,
            equal => return length + equal,
        }
    }
    let [a, b] = [a, b].map(|bytes| bytes[..bytes.len() - length].iter().rev());
    length + a.zip(b).take_while(|(a, b)| a == b).count()
}
