//! Bodies as text: each is the number of bytes that it shares with the last, and the rest of it.

use super::SAMPLE;
use super::casing::{Affixes, Casing, Odd};
use crate::error::{Fault, Refusal};
use crate::kernel::lanes::{chunk_at, chunk_at_mut, equal_bytes, places_of};
use crate::model::fields::columns::nested;
use crate::model::fields::values::{Pool, Values, WIDE, copy, mask_of};
use crate::model::general::PartReader;
use crate::wire::{Source, first_of};

/// Ends the rest of a body. UTF-8 never has it, and a value that does is odd.
const END: u8 = 0xff;

/// Sharing pays if it covers one byte in so many. Less only takes the fronts off repeats.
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
    let shared = first_of(shared, values.len());
    let rests = first_of(rests, values.total_size() + values.len() + WIDE);
    let (bytes, most) =
        (values.bytes, if is_worth_sharing(values, affixes) { u8::MAX.into() } else { 0 });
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

fn is_worth_sharing(values: Values, affixes: &Affixes) -> bool {
    let (mut shared, mut total) = (0, 0);
    for row in values.picks(2 * SAMPLE).filter(|&row| row > 0) {
        if let [Some(last), Some(body)] = [row - 1, row].map(|row| affixes.body_of(values.get(row)))
        {
            shared += last.iter().zip(body).take_while(|(a, b)| a == b).count();
            total += body.len();
        }
    }
    shared * SHARE > total
}

/// How many bytes agree from two places on, but at most `limit`.
#[inline(always)]
fn common_length(bytes: &[u8], early: usize, late: usize, limit: usize) -> usize {
    let mut length = 0;
    while let (Some(a), Some(b)) =
        (chunk_at::<WIDE>(bytes, early + length), chunk_at(bytes, late + length))
    {
        let agreeing = equal_bytes(a, b).trailing_ones() as usize;
        length += agreeing;
        if agreeing < WIDE || length >= limit {
            break;
        }
    }
    length.min(limit)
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

pub(super) fn read(
    parts: &mut PartReader,
    source: &mut Source,
    casing: Casing,
    (shared, rests): (&mut Vec<u8>, &mut Vec<u8>),
    pool: &mut Pool,
) -> Result<(), Refusal> {
    let shared = first_of(shared, casing.regular);
    nested::read(parts, source, shared)?;
    let size = source.count()?;
    Fault::Size.unless(size <= pool.room() + casing.regular)?;
    let (rests, limit) = (first_of(rests, WIDE + size + WIDE), WIDE + size);
    nested::read(parts, source, &mut rests[WIDE..limit])?;
    let rests = &*rests;
    let taken = parts.kernel.vectorized(
        #[inline(always)]
        || {
            // The front of the last body is kept at hand: to read back what has just been written
            // in pieces would stall.
            let (mut shared, mut taken, mut last, mut front) =
                (shared.iter(), WIDE, 0..0, [0; WIDE]);
            casing.fill(
                pool,
                #[inline(always)]
                |out, at| {
                    let (common, end) = (
                        shared.next().map_or(0, |&count| usize::from(count)),
                        first_end(rests, taken, limit),
                    );
                    let length = common + (end - taken);
                    Fault::Overrun.unless(end < limit)?;
                    Fault::Columns.unless(common <= last.end - last.start)?;
                    let (kept, news) =
                        (mask_of(common.min(WIDE)), &rests[taken - common.min(WIDE)..][..WIDE]);
                    front = std::array::from_fn(|place| {
                        front[place] & kept[place] | news[place] & !kept[place]
                    });
                    *chunk_at_mut(out, at).ok_or(Fault::Columns)? = front;
                    if length > WIDE {
                        Fault::Columns.unless(at + length <= out.len())?;
                        if common > WIDE {
                            out.copy_within(last.start..last.start + common, at);
                        }
                        out[at + common..at + length].copy_from_slice(&rests[taken..end]);
                    }
                    (last, taken) = (at..at + length, end + 1);
                    Ok(last.end)
                },
            )?;
            Ok::<_, Fault>(taken)
        },
    )?;
    Ok(Fault::Leftover.unless(taken == limit)?)
}
