//! Numbers as zigzag deltas from those of a base, such as the weights of a model before tuning.
//!
//! The same change is many steps of a small float and few of a large one. So the deltas are sorted
//! by the exponent of the base's number, and each exponent then gets codes of its own.

use super::shift::{self, Alignment, WIDTHS};
use crate::base::expect_checksum;
use crate::error::{Fault, Refusal};
use crate::kernel::Kernel;
use crate::model::shared::bid::{Bid, Confidence, Job, Plan, SLICE, Survey, slices};
use crate::model::shared::context::{Content, Decoding, Encoding, Output};
use crate::model::shared::nested;
use crate::model::shared::scratch::Scratch;
use crate::wire::{Sink, Source, checksum, scratch_of};

/// The format's limit on a part.
const MAX_SIZE: usize = SLICE;

/// Fewer bytes cannot pay for the search.
const SHORTEST: usize = 16 << 10;

/// Where repeats are the rival, it is taken to need this many bits for each byte.
const RATE_OF_REPEATS: f32 = 3.0;

pub(in crate::model) fn detect(survey: &Survey, scratch: &mut Scratch) -> Vec<Bid> {
    let Some(access) = survey.base else { return Vec::new() };
    let bid = |slice: std::ops::Range<usize>| {
        let rival = survey.bid_at(slice.start + slice.len() / 2);
        if rival.plan.period() == 1 || slice.len() < SHORTEST {
            return None;
        }
        let (rate, near) = (
            rival.rate().map_or(RATE_OF_REPEATS, |rate| 1.1 * rate),
            &mut scratch.get::<[Vec<u8>; 3]>()[0],
        );
        let found =
            shift::find(survey.settings.kernel, access, (survey.block, slice.clone()), rate, near)?;
        // Only whole numbers that the base has too.
        let inside = |place: u64| i128::from(place) - i128::from(found.shift as i64);
        let [start, end] = [0, access.base.size()]
            .map(|edge| inside(edge).clamp(slice.start as i128, slice.end as i128) as usize);
        let start = start + (found.phase + found.width - start % found.width) % found.width;
        let end = start + end.checked_sub(start)? / found.width * found.width;
        (start < end).then(|| Bid::new(start..end, Confidence::Certain, found))
    };
    slices(survey.range.clone()).filter_map(bid).collect()
}

impl Plan for Alignment {
    fn write(&self, job: &Job, scratch: &mut Scratch, cx: &mut Encoding, out: &mut Sink) -> usize {
        let (kernel, position) =
            (cx.settings.kernel, self.shift.wrapping_add(job.range.start as u64));
        let [old, deltas, planes] = scratch
            .get::<[Vec<u8>; 3]>()
            .each_mut()
            .map(|bytes| scratch_of(bytes, job.range.len()));
        if cx.base.and_then(|access| access.checked(access.base.read(old, position))).is_none() {
            return job.range.start;
        }
        convert::<true>(kernel, self.width, old, job.bytes(), deltas);
        kernel.split_planes(deltas, self.width, planes);
        job.part(job.range.clone(), out, |out| {
            out.require(job.range.len() <= MAX_SIZE);
            out.put_byte(self.width as u8);
            out.put_position(position);
            out.put_int(checksum(old).into(), 4);
            for plane in planes.chunks(planes.len() / self.width) {
                nested::write(cx, plane, Content::Symbols, out);
            }
        });
        job.range.end
    }

    fn uses_base(&self) -> bool {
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
    let [old, deltas] =
        scratch.get::<[Vec<u8>; 2]>().each_mut().map(|bytes| scratch_of(bytes, size));
    let expected = source.int(4)?;
    base.read(old, position)?;
    expect_checksum(old, expected)?;
    // The output holds the planes until they are joined.
    out.chunks_mut(size / width).try_for_each(|plane| nested::read(cx, source, plane))?;
    cx.kernel.join_planes(out, width, deltas);
    convert::<false>(cx.kernel, width, old, deltas, out);
    Ok(())
}

/// From numbers to sorted deltas, or back.
fn convert<const TO_DELTAS: bool>(
    kernel: Kernel,
    width: usize,
    old: &[u8],
    from: &[u8],
    to: &mut [u8],
) {
    kernel.vectorized(
        #[inline(always)]
        || match width {
            2 => convert_as::<TO_DELTAS, 2>(old, from, to),
            4 => convert_as::<TO_DELTAS, 4>(old, from, to),
            _ => convert_as::<TO_DELTAS, 8>(old, from, to),
        },
    );
}

/// A counting sort. It takes four quarters of the numbers in turn, since with one count for each
/// exponent every step would wait for the last one's store.
#[inline(always)]
fn convert_as<const TO_DELTAS: bool, const W: usize>(old: &[u8], from: &[u8], to: &mut [u8]) {
    let (old, from, to) =
        (old.as_chunks::<W>().0, from.as_chunks::<W>().0, to.as_chunks_mut::<W>().0);
    // The eight bits under the sign.
    let exponent = |number: &[u8; W]| {
        usize::from((u16::from_le_bytes([number[W - 2], number[W - 1]]) >> 7) as u8)
    };
    let value = |bytes: &[u8; W]| {
        u64::from_le_bytes(std::array::from_fn(|place| if place < W { bytes[place] } else { 0 }))
    };
    let bytes = |value: u64| -> [u8; W] { std::array::from_fn(|place| value.to_le_bytes()[place]) };

    let mut places = [[0u32; 256]; 4];
    for_each_index(
        old.len(),
        #[inline(always)]
        |quarter, index| places[quarter][exponent(&old[index])] += 1,
    );
    let mut total = 0;
    for exponent in 0..256 {
        places
            .iter_mut()
            .for_each(|places| total += std::mem::replace(&mut places[exponent], total));
    }
    for_each_index(
        old.len(),
        #[inline(always)]
        |quarter, index| {
            let (place, unused) = (&mut places[quarter][exponent(&old[index])], 64 - 8 * W);
            if TO_DELTAS {
                let delta = (value(&from[index]).wrapping_sub(value(&old[index])) << unused) as i64
                    >> unused;
                to[*place as usize] = bytes((delta << 1 ^ delta >> 63) as u64);
            } else {
                let zigzag = value(&from[*place as usize]);
                to[index] = bytes(
                    value(&old[index]).wrapping_add(zigzag >> 1 ^ (zigzag & 1).wrapping_neg()),
                );
            }
            *place += 1;
        },
    );
}

/// Calls `each` with every index under `count` and its quarter. Those of a quarter come in order.
#[inline(always)]
fn for_each_index(count: usize, mut each: impl FnMut(usize, usize)) {
    let length = count / 4;
    for step in 0..length {
        for quarter in 0..4 {
            each(quarter, quarter * length + step);
        }
    }
    (4 * length..count).for_each(|index| each(3, index));
}
