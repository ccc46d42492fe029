//! Putting the values back into the skeleton.

use super::{MAX_SKELETON, MAX_VALUES};
use crate::error::{Fault, Refusal};
use crate::kernel::copies::{join_spans, spread_spans};
use crate::kernel::lanes::{list_places, places_of};
use crate::kernel::{STEP, vectorized};
use crate::model::columns::ColumnReader;
use crate::model::interface::{Decoding, Output, Scratch, Share, nested};
use crate::wire::{Source, scratch_of};
use std::ops::Range;

/// The skeleton is searched for markers this many bytes at a time.
const BATCH: usize = 1 << 10;

/// The bytes of text by which an observer knows a slot.
const SHORTEST_CONTEXT: usize = 6;
const LONGEST_CONTEXT: usize = 24;

#[derive(Debug, Default)]
struct Buffers {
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
    let (Buffers { columns, spans }, out) = (scratch.get(), &mut block[start..]);
    let (marker, count, size) = (source.byte()?, source.byte()?, source.count()?);
    Fault::Size.unless((1..=marker).contains(&count) && size <= MAX_SKELETON.min(2 * out.len()))?;
    let (mut slots, mut total) = ([const { 0..0 }; 256], 0);
    for slot in &mut slots[..count.into()] {
        *slot = total..total + source.count()?;
        total = slot.end;
        Fault::Size.unless(slot.start < total && total <= MAX_VALUES.min(size / 2))?;
    }
    // The skeleton lies in the pool, so that one loop can copy its pieces and the values.
    let skeleton = columns.begin_table(out.len(), total, size + STEP);
    let before = *source;
    nested::read(coder, source, &mut skeleton[..size])?;
    coder.note(before, *source, || Share::new("text between", size - 2 * total, 0));
    skeleton[size..].fill(!marker);

    let spans = scratch_of(spans, total);
    for (number, slot) in (0..count).zip(&slots) {
        let before = *source;
        let column = columns.read(coder, source, slot.len())?;
        let (pool, indices) = columns.decoded();
        coder.note(before, *source, || Share {
            context: context_of([marker, number], &pool.bytes[..size]),
            ..columns.share("slot", &column, slot.len())
        });
        let edges = &pool.edges[column.values.start..];
        let spans = &mut spans[slot.clone()];
        match column.indices {
            Some(at) => spread_spans(edges, &indices[at..][..spans.len()], spans, 1),
            None => spans.iter_mut().zip(edges.array_windows()).for_each(|(to, &span)| *to = span),
        }
    }
    let values = (&columns.decoded().0.bytes[..], &*spans);
    Ok(vectorized!(coder.kernel, || fill_in(size, marker, &mut slots, values, out, visit))?)
}

/// The text before the first use of a slot, from the start of a word, with `#` for other values. Slots are numbered
/// anew in each block, so this is what they are known by.
fn context_of([marker, number]: [u8; 2], skeleton: &[u8]) -> Vec<u8> {
    let end = skeleton.windows(2).position(|pair| pair == [marker, number]).unwrap_or(0);
    let (mut context, mut rest) = (Vec::new(), &skeleton[..end]);
    while context.len() < LONGEST_CONTEXT {
        let (byte, length) = match *rest {
            [.., first, _] if first == marker => (b'#', 2),
            [] | [.., b'\n'] => break,
            [.., b' '] if context.len() >= SHORTEST_CONTEXT => break,
            [.., byte] => (byte, 1),
        };
        context.insert(0, byte);
        rest = &rest[..rest.len() - length];
    }
    context
}

/// The pool starts with the skeleton, padded beyond its `size`. Each of `slots` has the spans
/// that are still to come.
#[inline(always)]
fn fill_in(
    size: usize,
    marker: u8,
    slots: &mut [Range<usize>; 256],
    (pool, spans): (&[u8], &[[u32; 2]]),
    out: &mut [u8],
    visit: &mut dyn FnMut(&[u8]),
) -> Result<(), Fault> {
    let (mut places, mut pieces, mut taken, mut done) =
        ([0; BATCH + STEP], [[[0; 2]; 2]; BATCH], 0, 0);
    for first in (0..size).step_by(BATCH) {
        let (steps, mut count) = (pool[first..].as_chunks::<STEP>().0.iter(), 0);
        for (step, at) in steps.zip((first..size.min(first + BATCH)).step_by(STEP)) {
            let markers = places_of(marker, step);
            list_places(markers, at as u32, &mut places[count..]);
            count += markers.count_ones() as usize;
        }
        for (piece, &place) in pieces.iter_mut().zip(&places[..count]) {
            // A marker is never a slot's number, so this fails before two could overlap.
            let next = slots[usize::from(pool[place as usize + 1])].next();
            (*piece, taken) = ([[taken, place], spans[next.ok_or(Fault::Slots)?]], place + 2);
        }
        let joined = join_spans(pieces[..count].as_flattened(), pool, &mut out[done..])
            .ok_or(Fault::Slots)?;
        visit(&out[done..done + joined]);
        done += joined;
    }
    let rest = pool.get(taken as usize..size).filter(|rest| rest.len() == out.len() - done);
    Fault::Slots.unless(slots.iter().all(Range::is_empty))?;
    out[done..].copy_from_slice(rest.ok_or(Fault::Slots)?);
    Ok(())
}
