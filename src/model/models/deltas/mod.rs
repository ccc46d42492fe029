//! The deltas model: numbers as zigzag deltas from those of a base, such as weights before tuning.
//!
//! The same change in value alters more bits of a small float than of a large one. So deltas are sorted
//! by the exponent of the base's number, and each exponent then gets codes of its own.

mod alignment;

use crate::error::{Fault, Refusal};
use crate::huffman::counts::Histogram;
use crate::kernel::{Kernel, vectorized};
use crate::model::interface::{
    BaseAccess, Bid, Confidence, Content, Decoding, Encoding, End, Estimate, Job, Kind, Output,
    Plan, SLICE, Scratch, Share, Survey, nested,
};
use crate::wire::{Sink, Source, checksum, scratch_of};
use crate::zigzag::{unzigzag, zigzag};
use alignment::{Alignment, WIDTHS};
use std::ops::Range;

/// The format's limit on a part.
const MAX_SIZE: usize = SLICE;

const BATCH: usize = 256;

/// Fewer bytes cannot pay for the search.
const MIN_ARRAY_SIZE: usize = 16 << 10;

/// Calls a routine with its width as a constant, compiled for the kernel.
macro_rules! with_width {
    ($kernel:expr, $width:expr, $routine:ident($($argument:expr),*)) => {
        vectorized!($kernel, || match $width {
            2 => $routine::<2>($kernel, $($argument),*),
            4 => $routine::<4>($kernel, $($argument),*),
            _ => $routine::<8>($kernel, $($argument),*),
        })
    };
}

/// Bids only where an earlier detector has seen numbers.
pub(crate) fn detect(survey: &Survey, scratch: &mut Scratch) -> Vec<Bid> {
    let Some(access) = survey.base else { return Vec::new() };
    let arrays = survey.ranges_of(|bid| matches!(bid.kind, Kind::Numbers { period: 2.., .. }));
    let scratch = &mut scratch.get::<[Vec<u8>; 3]>()[0];
    let long = arrays.filter(|array| array.len() >= MIN_ARRAY_SIZE);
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
    let (rate, found) = alignment::find(kernel, access, numbers, rival.rate()?, scratch)?;
    // Only the numbers that have a counterpart in the base can be deltas.
    let inside = |place: u64| i128::from(place) - i128::from(found.shift as i64);
    let [start, end] = [0, access.base.size()]
        .map(|edge| inside(edge).clamp(array.start as i128, array.end as i128) as usize);
    let kind = Kind::Numbers { period: found.width, is_in_base: true };
    let bid = Bid::new(start..end, kind, Confidence::Certain, found);
    (start < end).then_some(Bid { estimate: Estimate::Rate(rate), ..bid })
}

impl Plan for Alignment {
    /// A range may start or end inside a number. Those few bytes get parts of their own.
    fn write(&self, job: &Job, scratch: &mut Scratch, coder: &mut Encoding, out: &mut Sink) -> End {
        let (Range { start, end }, width) = (job.range.clone(), self.width);
        let first = end.min(start + (self.phase + width - start % width) % width);
        let last = end - (end - first) % width;
        job.plain_part(start..first, coder, out);
        if first < last {
            let (kernel, position) = (coder.settings.kernel, self.shift.wrapping_add(first as u64));
            let (new, buffers) = (&job.block[first..last], scratch.get::<[Vec<u8>; 3]>());
            let [old, deltas, planes] = buffers.each_mut().map(|it| scratch_of(it, new.len()));
            if coder.base.and_then(|it| it.checked(it.base.read(old, position))).is_none() {
                return first;
            }
            let (sum, keys) = (checksum(old), &mut planes[..new.len() / width]);
            with_width!(kernel, width, subtract(old, new, keys, deltas));
            kernel.split_planes(deltas, width, planes);
            job.part(first..last, out, |out| {
                out.require(new.len() <= MAX_SIZE);
                out.put_byte(width as u8);
                out.put_position(position);
                out.put_int(sum.into(), 4);
                for plane in planes.chunks(new.len() / width) {
                    nested::write(coder, plane, Content::Symbols, out);
                }
            });
        }
        job.plain_part(last..end, coder, out);
        end
    }
}

pub(crate) fn read(source: &mut Source, out: Output, coder: &mut Decoding) -> Result<(), Refusal> {
    let (scratch, out) = (out.scratch, &mut out.block[out.start..]);
    let base = coder.base.ok_or(Fault::BaseRange)?;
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
    base.expect_checksum(checksum(old), expected)?;
    // The output holds the planes until they are joined.
    for (place, plane) in out.chunks_mut(size / width).enumerate() {
        let before = *source;
        nested::read(coder, source, plane)?;
        coder.note(before, *source, || Share::plane(place, plane.len()));
    }
    coder.kernel.join_planes(out, width, deltas);
    with_width!(coder.kernel, width, add(old, deltas, &mut keys[..size / width], out));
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
        let (delta, unused) = (value(new).wrapping_sub(value(number)), 64 - 8 * W);
        *number = bytes(zigzag((delta << unused) as i64 >> unused));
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
        *number = bytes(value(old).wrapping_add_signed(unzigzag(value(number))));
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
