//! Bodies as text, with front coding: each is the length of the prefix that it shares with the last
//! one, and then the rest of it.

use super::casing::{Affixes, Casing, Odd};
use super::{FormReader, SAMPLE};
use crate::error::{Fault, Refusal};
use crate::kernel::lanes::{chunk_at, chunk_at_mut, list_places, places_of};
use crate::kernel::{STEP, vectorized};
use crate::model::columns::values::{Pool, Values, WIDE, common_length, copy, mask_of};
use crate::model::interface::{Decoding, nested};
use crate::wire::{Source, scratch_of};

/// Ends the rest of a body. UTF-8 never has it, and a value that does is odd.
const END: u8 = 0xff;

/// Front coding is used only if shared prefixes make up 1/N of the text. Below that it saves less
/// than it costs by shortening LZ77 matches.
const SHARE: usize = 3;

/// Gives the shared counts and the rests.
#[inline(always)]
pub(super) fn gather<'a>(
    values: Values,
    affixes: &Affixes,
    odd: &mut Odd,
    shared: &'a mut Vec<u8>,
    rests: &'a mut Vec<u8>,
) -> (&'a [u8], &'a [u8]) {
    let shared = scratch_of(shared, values.len());
    let rests = scratch_of(rests, values.total_size() + values.len() + WIDE);
    let (bytes, most) =
        (values.bytes, if suits_front_coding(values, affixes) { u8::MAX.into() } else { 0 });
    let (mut count, mut size, mut last) = (0, 0, 0..0);
    odd.sift(
        values,
        affixes,
        #[inline(always)]
        |body| {
            let limit = (body.end - body.start).min(last.end - last.start).min(most);
            let common =
                if most > 0 { common_length(bytes, last.start, body.start, limit) } else { 0 };
            let rest = body.start + common..body.end;
            if first_end(bytes, rest.start, rest.end) < rest.end {
                return false;
            }
            size = copy(bytes, rest, rests, size);
            (rests[size], shared[count]) = (END, common as u8);
            (size, count, last) = (size + 1, count + 1, body);
            true
        },
    );
    (&shared[..count], &rests[..size])
}

fn suits_front_coding(values: Values, affixes: &Affixes) -> bool {
    let (mut shared, mut total) = (0, 0);
    for row in values.picks(2 * SAMPLE).filter(|&row| row > 0) {
        if let [Some(last), Some(body)] = [row - 1, row].map(|row| affixes.body_of(values, row)) {
            shared += last.iter().zip(body).take_while(|(a, b)| a == b).count();
            total += body.len();
        }
    }
    shared * SHARE > total
}

/// The place of the first [`END`] from `at` on, or one not before `limit`.
#[inline(always)]
fn first_end(bytes: &[u8], mut at: usize, limit: usize) -> usize {
    while let Some(wide) = chunk_at::<WIDE>(bytes, at) {
        let ends = places_of(END, wide);
        if ends != 0 || at + WIDE >= limit {
            return at + (ends as u32).trailing_zeros() as usize;
        }
        at += WIDE;
    }
    at + bytes[at..].iter().take_while(|&&byte| byte != END).count()
}

/// Adds `count` values to `pool`.
pub(super) fn read(
    coder: &mut Decoding,
    source: &mut Source,
    count: usize,
    pool: &mut Pool,
    FormReader { casing, symbols: shared, rests, ends }: &mut FormReader,
) -> Result<(), Refusal> {
    let casing = Casing::read(coder, source, count, pool, casing)?;
    let shared = scratch_of(shared, casing.regular);
    nested::read(coder, source, shared)?;
    let size = source.count()?;
    Fault::Size.unless(size <= pool.room() + casing.regular)?;
    let (rests, limit) = (scratch_of(rests, WIDE + size + 2 * STEP), WIDE + size);
    nested::read(coder, source, &mut rests[WIDE..limit])?;
    let rests = &*rests;
    let most = size + shared.iter().map(|&common| u32::from(common)).sum::<u32>() as usize;
    let ends = scratch_of(ends, casing.regular + 2 * STEP);
    vectorized!(coder.kernel, || {
        list_ends(&rests[..limit + STEP], limit, casing.regular, ends)?;
        // The front of the last body is kept at hand: to read back what has just been written
        // in pieces would stall.
        let (mut rows, mut taken, mut last, mut front) =
            (shared.iter().zip(&*ends), WIDE, 0..0, [0; WIDE]);
        casing.fill(
            pool,
            most,
            #[inline(always)]
            |out, at| {
                let (&common, &end) = rows.next().ok_or(Fault::Overrun)?;
                let (common, end) = (usize::from(common), end as usize);
                let length = common + (end - taken);
                Fault::Columns.unless(common <= last.end - last.start)?;
                let news = chunk_at::<{ 2 * WIDE }>(rests, taken - common.min(WIDE))
                    .ok_or(Fault::Overrun)?;
                let kept = mask_of(common.min(WIDE));
                for ((byte, &new), &kept) in front.iter_mut().zip(news).zip(kept) {
                    *byte = *byte & kept | new & !kept;
                }
                let room = chunk_at_mut::<{ 2 * WIDE }>(out, at).ok_or(Fault::Columns)?;
                room[..WIDE].copy_from_slice(&front);
                room[WIDE..].copy_from_slice(&news[WIDE..]);
                if length > 2 * WIDE || common > WIDE {
                    Fault::Columns.unless(at + length <= out.len())?;
                    if common > WIDE {
                        out.copy_within(last.start..last.start + common, at);
                    }
                    out[at + common..at + length].copy_from_slice(&rests[taken..end]);
                }
                (last, taken) = (at..at + length, end + 1);
                Ok(last.end)
            },
        )
    })?;
    Ok(())
}

/// Notes where each of `count` rests ends. They start at [`WIDE`], and must end at `limit`.
#[inline(always)]
fn list_ends(rests: &[u8], limit: usize, count: usize, ends: &mut [u32]) -> Result<(), Fault> {
    let mut found = 0;
    for (step, start) in rests[WIDE..].as_chunks::<STEP>().0.iter().zip((WIDE..limit).step_by(STEP))
    {
        let marks = places_of(END, step) & u64::MAX >> STEP.saturating_sub(limit - start);
        Fault::Leftover.unless(found <= count)?;
        found += list_places(marks, start as u32, &mut ends[found..]);
    }
    Fault::Overrun.unless(found >= count)?;
    Fault::Leftover.unless(found == count && (limit == WIDE || rests[limit - 1] == END))
}
