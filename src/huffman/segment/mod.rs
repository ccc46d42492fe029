//! Segments: the stretches of a stream, each stored, one repeated byte, or under one code.

mod read;
mod write;

pub(crate) use read::StreamReader;
pub(crate) use write::{Span, StreamWriter};

use crate::kernel::{Kernel, vectorized};

/// The kinds of segment, in the low six bits of its first byte.
const STORED: u8 = 0;
const RUN: u8 = 1;
const OWN_CODE: u8 = 2;
const PREVIOUS_CODE: u8 = 3;
const ENGLISH: u8 = 4;
const SHARED_TABLE: u8 = 5;

/// The flag for the pivot layout.
const PIVOT: u8 = 0x40;

/// The flag for a segment that takes the rest of its stream, and so needs no length.
const LAST: u8 = 0x80;

/// Added to each stored byte. An archive inside an archive is mostly stored, and would otherwise
/// show its records to a rescue, which could not tell them from the outer ones.
const DISGUISE: u8 = 1;

/// Copies bytes, adding `shift` to each.
fn copy_shifted(kernel: Kernel, from: &[u8], shift: u8, to: &mut [u8]) {
    vectorized!(kernel, || to
        .iter_mut()
        .zip(from)
        .for_each(|(to, from)| *to = from.wrapping_add(shift)));
}
