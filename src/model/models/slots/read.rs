//! Putting the values back into the skeleton.

use super::{MAX_SKELETON, MAX_VALUES};
use crate::error::{Fault, Refusal};
use crate::kernel::copies::join_spans;
use crate::kernel::lanes::{list_places, places_of};
use crate::kernel::{STEP, vectorized};
use crate::model::columns::ColumnReader;
use crate::model::columns::values::Pool;
use crate::model::interface::{Decoding, Output, Share, nested};
use crate::wire::Source;
use std::hint::select_unpredictable;

/// The skeleton is searched for markers this many bytes at a time.
const BATCH: usize = 1 << 10;

/// The bytes of text by which an observer knows a slot.
const MIN_CONTEXT_LENGTH: usize = 6;
const MAX_CONTEXT_LENGTH: usize = 24;

/// The values of a slot that are still to come.
#[derive(Clone, Copy, Default)]
struct Slot {
    /// Places among the indices if it `has_indices`, and otherwise the numbers of the values.
    next: u32,
    end: u32,
    /// The number of the value that index 0 names.
    first: u32,
    has_indices: bool,
}

pub(crate) fn read(source: &mut Source, out: Output, coder: &mut Decoding) -> Result<(), Refusal> {
    let Output { block, start, visit, scratch } = out;
    let (columns, out) = (scratch.get::<ColumnReader>(), &mut block[start..]);
    let (marker, count, size) = (source.byte()?, source.byte()?, source.count()?);
    Fault::Size.unless((1..=marker).contains(&count) && size <= MAX_SKELETON.min(2 * out.len()))?;
    let (mut counts, mut total) = ([0; 256], 0);
    for values in &mut counts[..count.into()] {
        *values = source.count()?;
        total += *values;
        Fault::Size.unless(*values > 0 && total <= MAX_VALUES.min(size / 2))?;
    }
    // The skeleton lies in the pool, so that one loop can copy its pieces and the values.
    let skeleton = columns.begin_table(out.len(), total, size + STEP);
    let before = *source;
    nested::read(coder, source, &mut skeleton[..size])?;
    coder.note(before, *source, || Share::new("text between", size - 2 * total, 0));
    skeleton[size..].fill(!marker);

    let mut slots = [Slot::default(); 256];
    for ((number, slot), values) in (0..count).zip(&mut slots).zip(counts) {
        let before = *source;
        let column = columns.read(coder, source, values)?;
        coder.note(before, *source, || Share {
            context: context_of([marker, number], &columns.decoded().0.bytes[..size]),
            ..columns.share("slot", &column, values)
        });
        let (first, has_indices) = (column.values.start as u32, column.indices.is_some());
        let next = column.indices.map_or(first, |at| at as u32);
        *slot = Slot { next, end: next + values as u32, first, has_indices };
    }
    let values = columns.decoded();
    Ok(vectorized!(coder.kernel, || fill_in(size, marker, &mut slots, values, out, visit))?)
}

/// The text before the first use of a slot, from the start of a word, with `#` for other values. Slots are numbered
/// anew in each block, so this is what they are known by.
fn context_of([marker, number]: [u8; 2], skeleton: &[u8]) -> Vec<u8> {
    let end = skeleton.windows(2).position(|pair| pair == [marker, number]).unwrap_or(0);
    let (mut context, mut rest) = (Vec::new(), &skeleton[..end]);
    while context.len() < MAX_CONTEXT_LENGTH {
        let (byte, length) = match *rest {
            [.., first, _] if first == marker => (b'#', 2),
            [] | [.., b'\n'] => break,
            [.., b' '] if context.len() >= MIN_CONTEXT_LENGTH => break,
            [.., byte] => (byte, 1),
        };
        context.insert(0, byte);
        rest = &rest[..rest.len() - length];
    }
    context
}

/// The pool starts with the skeleton, padded beyond its `size`.
#[inline(always)]
fn fill_in(
    size: usize,
    marker: u8,
    slots: &mut [Slot; 256],
    (pool, indices): (&Pool, &[u16]),
    out: &mut [u8],
    visit: &mut dyn FnMut(&[u8]),
) -> Result<(), Fault> {
    let (pool, edges) = (&pool.bytes[..], &pool.edges[..]);
    let (mut places, mut pieces, mut taken, mut done) =
        ([0; BATCH + STEP], [[[0; 2]; 2]; BATCH], 0, 0);
    for first in (0..size).step_by(BATCH) {
        let (steps, mut count) = (pool[first..].as_chunks::<STEP>().0.iter(), 0);
        for (step, at) in steps.zip((first..size.min(first + BATCH)).step_by(STEP)) {
            count += list_places(places_of(marker, step), at as u32, &mut places[count..]);
        }
        for (piece, &place) in pieces.iter_mut().zip(&places[..count]) {
            // A marker is never a slot's number, so this fails before two could overlap.
            let slot = &mut slots[usize::from(pool[place as usize + 1])];
            Fault::Slots.unless(slot.next < slot.end)?;
            // Both kinds of slot take the same path, since no CPU could predict which comes next.
            let index = indices[select_unpredictable(slot.has_indices, slot.next, 0) as usize];
            let number =
                select_unpredictable(slot.has_indices, slot.first + u32::from(index), slot.next)
                    as usize;
            slot.next += 1;
            (*piece, taken) = ([[taken, place], [edges[number], edges[number + 1]]], place + 2);
        }
        let joined = join_spans(pieces[..count].as_flattened(), pool, &mut out[done..])
            .ok_or(Fault::Slots)?;
        visit(&out[done..done + joined]);
        done += joined;
    }
    let rest = pool.get(taken as usize..size).filter(|rest| rest.len() == out.len() - done);
    Fault::Slots.unless(slots.iter().all(|slot| slot.next == slot.end))?;
    out[done..].copy_from_slice(rest.ok_or(Fault::Slots)?);
    Ok(())
}
