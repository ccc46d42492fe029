//! Putting the values back into the skeleton.

use super::{MAX_SKELETON, MAX_VALUES};
use crate::error::{Fault, Refusal};
use crate::kernel::lanes::{list_places, places_of};
use crate::kernel::{STEP, vectorized};
use crate::model::columns::ColumnReader;
use crate::model::columns::values::{WIDE, copy, copy_exactly};
use crate::model::interface::{Decoding, Output, Scratch, nested};
use crate::wire::{Source, scratch_of};
use std::ops::Range;

/// The skeleton is searched for markers this many bytes at a time.
const BATCH: usize = 2 << 10;

#[derive(Debug, Default)]
struct Buffers {
    skeleton: Vec<u8>,
    columns: ColumnReader,
    /// Where each value starts and ends in the pool, slot after slot.
    spans: Vec<[u32; 2]>,
}

pub(crate) fn read(
    source: &mut Source,
    Output { block, start, visit }: Output,
    scratch: &mut Scratch,
    coder: &mut Decoding,
) -> Result<(), Refusal> {
    let (Buffers { skeleton, columns, spans }, out) = (scratch.get(), &mut block[start..]);
    let (marker, count, size) = (source.byte()?, source.byte()?, source.count()?);
    Fault::Size.unless((1..=marker).contains(&count) && size <= MAX_SKELETON.min(2 * out.len()))?;
    let (mut slots, mut total) = ([const { 0..0 }; 256], 0);
    for slot in &mut slots[..count.into()] {
        *slot = total..total + source.count()?;
        total = slot.end;
        Fault::Size.unless(slot.start < total && total <= MAX_VALUES.min(size / 2))?;
    }
    let skeleton = scratch_of(skeleton, size + STEP + WIDE);
    nested::read(coder, source, &mut skeleton[..size])?;
    skeleton[size..].fill(!marker);

    columns.begin_table(out.len(), total);
    let spans = scratch_of(spans, total);
    for slot in &slots[..count.into()] {
        let column = columns.read(coder, source, slot.len())?;
        let (pool, indices) = columns.decoded();
        let edges = &pool.edges[column.values.start..];
        let span = |index: usize| [edges[index], edges[index + 1]];
        let spans = spans[slot.clone()].iter_mut();
        match column.indices {
            Some(at) => spans.zip(&indices[at..]).for_each(|(to, &index)| *to = span(index.into())),
            None => spans.enumerate().for_each(|(index, to)| *to = span(index)),
        }
    }
    let values = (&columns.decoded().0.bytes[..], &*spans);
    Ok(vectorized!(coder.kernel, || fill_in(
        (skeleton, size),
        marker,
        &mut slots,
        values,
        out,
        visit
    ))?)
}

/// `skeleton` is padded beyond its `size`. Each of `slots` has the spans that are still to come.
#[inline(always)]
fn fill_in(
    (skeleton, size): (&[u8], usize),
    marker: u8,
    slots: &mut [Range<usize>; 256],
    (pool, spans): (&[u8], &[[u32; 2]]),
    out: &mut [u8],
    visit: &mut dyn FnMut(&[u8]),
) -> Result<(), Fault> {
    let (mut places, mut taken, mut done) = ([0; BATCH + STEP], 0, 0);
    let mut values = [[0; 2]; BATCH];
    for first in (0..size).step_by(BATCH) {
        let (mut count, visited) = (0, done);
        let steps = skeleton[first..].as_chunks::<STEP>().0.iter();
        for (step, at) in steps.zip((first..size.min(first + BATCH)).step_by(STEP)) {
            let markers = places_of(marker, step);
            list_places(markers, at as u32, &mut places[count..]);
            count += markers.count_ones() as usize;
        }
        for (value, &place) in values.iter_mut().zip(&places[..count]) {
            // A marker is never a slot's number, so this fails before two could overlap.
            let next = slots[usize::from(skeleton[place as usize + 1])].next();
            *value = spans[next.ok_or(Fault::Slots)?];
        }
        for (value, &place) in values.iter().zip(&places[..count]) {
            let [start, end] = value.map(|edge| edge as usize);
            done = put(skeleton, taken..place as usize, out, done)?;
            done = put(pool, start..end, out, done)?;
            taken = place as usize + 2;
        }
        visit(&out[visited..done]);
    }
    Fault::Slots.unless(taken <= size && slots.iter().all(Range::is_empty))?;
    Fault::Slots.unless(put(skeleton, taken..size, out, done)? == out.len())
}

/// Copies that span of `from` to `at`, and gives the place after it.
#[inline(always)]
fn put(from: &[u8], span: Range<usize>, out: &mut [u8], at: usize) -> Result<usize, Fault> {
    let length = span.end - span.start;
    let is_copied = copy_exactly::<WIDE>(from, span.start, out, at)
        && (length <= WIDE
            || length <= 4 * WIDE
                && copy_exactly::<{ 3 * WIDE }>(from, span.start + WIDE, out, at + WIDE));
    if !is_copied {
        Fault::Slots.unless(at + length <= out.len())?;
        copy(from, span, out, at);
    }
    Ok(at + length)
}
