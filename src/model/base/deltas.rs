//! Numbers as zigzag deltas from those of a base, such as the weights of a model before tuning.
//!
//! The same change is many steps of a small float and few of a large one. So the deltas are sorted
//! by the exponent of the base's number, and each exponent then gets codes of its own.

use super::shift::{self, Alignment, WIDTHS};
use crate::base::expect_checksum;
use crate::error::{Fault, Refusal};
use crate::huffman::counts::Histogram;
use crate::kernel::Kernel;
use crate::model::shared::bid::{Bid, Confidence, Estimate, Job, Plan, SLICE, Survey};
use crate::model::shared::context::{BaseAccess, Content, Decoding, Encoding, Output};
use crate::model::shared::nested;
use crate::model::shared::scratch::Scratch;
use crate::wire::{Sink, Source, checksum, scratch_of};
use std::ops::Range;

/// The format's limit on a part.
const MAX_SIZE: usize = SLICE;

const BATCH: usize = 256;

/// Fewer bytes cannot pay for the search.
const SHORTEST: usize = 16 << 10;

/// Calls a routine with its width as a constant, compiled for the kernel.
macro_rules! with_width {
    ($kernel:expr, $width:expr, $routine:ident($($argument:expr),*)) => {{
        let kernel = $kernel;
        kernel.vectorized(
            #[inline(always)]
            || match $width {
                2 => $routine::<2>(kernel, $($argument),*),
                4 => $routine::<4>(kernel, $($argument),*),
                _ => $routine::<8>(kernel, $($argument),*),
            },
        )
    }};
}

/// Deltas are sought only where the planes model has seen numbers.
pub(in crate::model) fn detect(survey: &Survey, scratch: &mut Scratch) -> Vec<Bid> {
    let Some(access) = survey.base else { return Vec::new() };
    let arrays = survey.ranges_of(|bid| bid.plan.period() > 1);
    let scratch = &mut scratch.get::<[Vec<u8>; 3]>()[0];
    let long = arrays.filter(|array| array.len() >= SHORTEST);
    long.filter_map(|array| bid(survey, access, array, scratch)).collect()
}

fn bid(
    survey: &Survey,
    access: &BaseAccess,
    array: Range<usize>,
    scratch: &mut Vec<u8>,
) -> Option<Bid> {
    let rival = survey.bid_at(array.start.midpoint(array.end));
    let (kernel, numbers) = (survey.settings.kernel, (survey.block, array.clone()));
    let (rate, found) = shift::find(kernel, access, numbers, rival.rate()?, scratch)?;
    // Only what the base has too.
    let inside = |place: u64| i128::from(place) - i128::from(found.shift as i64);
    let [start, end] = [0, access.base.size()]
        .map(|edge| inside(edge).clamp(array.start as i128, array.end as i128) as usize);
    let bid = Bid::new(start..end, Confidence::Certain, found);
    (start < end).then_some(Bid { estimate: Estimate::Rate(rate), ..bid })
}

impl Plan for Alignment {
    /// A range may start or end inside a number. Those few bytes get parts of their own.
    fn write(&self, job: &Job, scratch: &mut Scratch, cx: &mut Encoding, out: &mut Sink) -> usize {
        let (Range { start, end }, width) = (job.range.clone(), self.width);
        let first = end.min(start + (self.phase + width - start % width) % width);
        let last = end - (end - first) % width;
        job.plain_part(start..first, cx, out);
        if first < last && !self.write_numbers(&job.within(first..last), scratch, cx, out) {
            return first;
        }
        job.plain_part(last..end, cx, out);
        end
    }

    fn period(&self) -> usize {
        self.width
    }

    fn uses_base(&self) -> bool {
        true
    }
}

impl Alignment {
    /// Gives whether the base could be read.
    fn write_numbers(
        &self,
        job: &Job,
        scratch: &mut Scratch,
        cx: &mut Encoding,
        out: &mut Sink,
    ) -> bool {
        let (kernel, position) =
            (cx.settings.kernel, self.shift.wrapping_add(job.range.start as u64));
        let [old, deltas, planes] = scratch
            .get::<[Vec<u8>; 3]>()
            .each_mut()
            .map(|bytes| scratch_of(bytes, job.range.len()));
        if cx.base.and_then(|access| access.checked(access.base.read(old, position))).is_none() {
            return false;
        }
        let (sum, keys) = (checksum(old), &mut planes[..job.range.len() / self.width]);
        with_width!(kernel, self.width, subtract(old, job.bytes(), keys, deltas));
        kernel.split_planes(deltas, self.width, planes);
        job.part(job.range.clone(), out, |out| {
            out.require(job.range.len() <= MAX_SIZE);
            out.put_byte(self.width as u8);
            out.put_position(position);
            out.put_int(sum.into(), 4);
            for plane in planes.chunks(planes.len() / self.width) {
                nested::write(cx, plane, Content::Symbols, out);
            }
        });
        true
    }
}

pub(in crate::model) fn read(
    source: &mut Source,
    mut out: Output,
    scratch: &mut Scratch,
    cx: &mut Decoding,
) -> Result<(), Refusal> {
    let (base, out) = (cx.base.ok_or(Fault::BaseRange)?, out.bytes());
    let (number, size) = (source.byte()?, out.len());
    let width = WIDTHS.into_iter().find(|&width| width == number.into());
    let width = width.ok_or(Refusal::Unknown { feature: "element width", number })?;
    Fault::Size.unless(size <= MAX_SIZE && size.is_multiple_of(width))?;
    let position = source.position()?;
    Fault::BaseRange.unless(position + size as u64 <= base.size())?;
    let [old, deltas, keys] =
        scratch.get::<[Vec<u8>; 3]>().each_mut().map(|bytes| scratch_of(bytes, size));
    let expected = source.int(4)?;
    base.read(old, position)?;
    expect_checksum(old, expected)?;
    // The output holds the planes until they are joined.
    out.chunks_mut(size / width).try_for_each(|plane| nested::read(cx, source, plane))?;
    cx.kernel.join_planes(out, width, deltas);
    with_width!(cx.kernel, width, add(old, deltas, &mut keys[..size / width], out));
    Ok(())
}

/// The place in the sorted order of the first delta with each key.
#[inline(always)]
fn first_places<const W: usize>(kernel: Kernel, old: &[[u8; W]], keys: &mut [u8]) -> [u32; 256] {
    for (key, number) in keys.iter_mut().zip(old) {
        *key = (u16::from_le_bytes([number[W - 2], number[W - 1]]) >> 7) as u8;
    }
    let (Histogram(mut places), mut total) = (Histogram::of(kernel, keys), 0);
    places.iter_mut().for_each(|place| total += std::mem::replace(place, total));
    places
}

/// The places for a batch of keys. They get a loop of their own, since in the one that stores the
/// deltas each count would wait for the last delta's address.
#[inline(always)]
fn next_places(places: &mut [u32; 256], keys: &[u8]) -> [u32; BATCH] {
    let mut found = [0; BATCH];
    for (found, &key) in found.iter_mut().zip(keys) {
        *found = places[usize::from(key)];
        places[usize::from(key)] += 1;
    }
    found
}

/// Turns the base's `numbers` into the deltas to `new`, and puts those in `sorted`.
#[inline(always)]
fn subtract<const W: usize>(
    kernel: Kernel,
    numbers: &mut [u8],
    new: &[u8],
    keys: &mut [u8],
    sorted: &mut [u8],
) {
    let (numbers, sorted) = (numbers.as_chunks_mut::<W>().0, sorted.as_chunks_mut::<W>().0);
    let mut places = first_places(kernel, numbers, keys);
    for (number, new) in numbers.iter_mut().zip(new.as_chunks::<W>().0) {
        let delta = value(new).wrapping_sub(value(number));
        *number = bytes(delta << 1 ^ (delta >> (8 * W - 1) & 1).wrapping_neg());
    }
    for (deltas, keys) in numbers.chunks(BATCH).zip(keys.chunks(BATCH)) {
        for (&delta, place) in deltas.iter().zip(next_places(&mut places, keys)) {
            sorted[place as usize] = delta;
        }
    }
}

/// Undoes [`subtract`].
#[inline(always)]
fn add<const W: usize>(kernel: Kernel, old: &[u8], sorted: &[u8], keys: &mut [u8], out: &mut [u8]) {
    let (old, sorted, out) =
        (old.as_chunks::<W>().0, sorted.as_chunks::<W>().0, out.as_chunks_mut::<W>().0);
    let mut places = first_places(kernel, old, keys);
    for (deltas, keys) in out.chunks_mut(BATCH).zip(keys.chunks(BATCH)) {
        for (delta, place) in deltas.iter_mut().zip(next_places(&mut places, keys)) {
            *delta = sorted[place as usize];
        }
    }
    for (number, old) in out.iter_mut().zip(old) {
        let zigzag = value(number);
        *number = bytes(value(old).wrapping_add(zigzag >> 1 ^ (zigzag & 1).wrapping_neg()));
    }
}

#[inline(always)]
fn value<const W: usize>(number: &[u8; W]) -> u64 {
    let mut wide = [0; 8];
    wide[..W].copy_from_slice(number);
    u64::from_le_bytes(wide)
}

#[inline(always)]
fn bytes<const W: usize>(value: u64) -> [u8; W] {
    value.to_le_bytes().as_chunks().0[0]
}
