//! The ranges of a base that make up a dictionary.

use crate::anchors::KEY;
use crate::base::View;
use crate::base::hits::Hit;
use crate::base::index::GRAIN;
use crate::error::{BaseFault, Fault};
use crate::kernel::lanes::chunk_at;
use crate::model::interface::Guide;
use crate::wire::{Sink, Source};
use std::ops::Range;

/// The format's limits on the ranges of a part, and on their bytes together.
pub(super) const MAX_RANGES: usize = 1 << 16;
pub(super) const MAX_SIZE: usize = 8 << 20;

/// The encoder's dictionary has at most this many bytes, which bounds the time to index it.
const BUDGET: usize = 3 << 20;

/// A hit stands for the input up to its neighbours, but at most this many bytes each way.
const REACH: usize = 64 << 10;

/// Ranges this close are joined. What lies between is often the old form of what was edited.
const BRIDGE: u64 = 8 << 10;

/// The ranges that `part` of the input is likely to copy from, in order.
pub(super) fn around(hits: &[Hit], part: Range<usize>, base_size: u64) -> Vec<Range<u64>> {
    let hits = within_part(hits, &part);
    let mut used: Vec<Hit> = hits.iter().copied().filter(|hit| !hit.is_ambiguous).collect();
    if used.is_empty() {
        used.extend(hits.first());
    }
    // Quarter the margin around each hit until the dictionary fits `BUDGET`.
    let within = |shift: u32| {
        let ranges = joined(&used, &part, base_size, REACH >> shift, BRIDGE >> shift);
        (size(&ranges) <= BUDGET).then_some(ranges)
    };
    (0..=REACH.ilog2()).step_by(2).find_map(within).unwrap_or_default()
}

pub(super) fn size(ranges: &[Range<u64>]) -> usize {
    ranges.iter().map(|range| (range.end - range.start) as usize).sum()
}

fn within_part<'a>(hits: &'a [Hit], part: &Range<usize>) -> &'a [Hit] {
    let [first, end] =
        [part.start, part.end].map(|place| hits.partition_point(|hit| hit.at < place));
    &hits[first..end]
}

/// The exact offsets of the sure hits in `part`. `window` has the `ranges` and then the part.
pub(super) fn guides(
    hits: &[Hit],
    part: Range<usize>,
    ranges: &[Range<u64>],
    window: &[u8],
) -> Vec<Guide> {
    let (mut guides, mut size) = (Vec::<Guide>::new(), 0);
    let start_of = |range: &Range<u64>| {
        size += (range.end - range.start) as usize;
        size - (range.end - range.start) as usize
    };
    let starts: Vec<usize> = ranges.iter().map(start_of).collect();
    for hit in within_part(hits, &part).iter().filter(|hit| !hit.is_ambiguous) {
        let at = size + hit.at - part.start;
        let Some(key) = chunk_at::<KEY>(window, at) else { break };
        let has_key = |from: &usize| chunk_at(window, *from) == Some(key);
        if guides.last().is_some_and(|last| has_key(&(at - last.offset))) {
            continue;
        }
        let number = ranges.partition_point(|range| range.end <= hit.in_base);
        if let Some(range) = ranges.get(number).filter(|range| range.start <= hit.in_base) {
            let first = starts[number] + (hit.in_base - range.start) as usize;
            let from = (first..size.min(first + GRAIN as usize)).find(has_key);
            guides.extend(from.map(|from| Guide { at, offset: at - from }));
        }
    }
    guides
}

fn joined(
    hits: &[Hit],
    part: &Range<usize>,
    base_size: u64,
    reach: usize,
    bridge: u64,
) -> Vec<Range<u64>> {
    let range = |(index, hit): (usize, &Hit)| {
        let before = hit.at - index.checked_sub(1).map_or(part.start, |last| hits[last].at);
        let after = hits.get(index + 1).map_or(part.end, |next| next.at) - hit.at;
        let [before, after] = [before, after].map(|gap| gap.min(reach) as u64);
        hit.in_base.saturating_sub(before)..(hit.in_base + GRAIN + after).min(base_size)
    };
    let mut ranges: Vec<Range<u64>> = hits.iter().enumerate().map(range).collect();
    ranges.sort_unstable_by_key(|range| range.start);
    ranges.dedup_by(|next, kept| {
        let is_near = next.start <= kept.end + bridge;
        kept.end = if is_near { kept.end.max(next.end) } else { kept.end };
        is_near
    });
    ranges
}

/// Reads `ranges` to the front of `out`, one after another.
pub(super) fn load(base: View, ranges: &[Range<u64>], mut out: &mut [u8]) -> Result<(), BaseFault> {
    ranges.iter().try_for_each(|range| {
        let bytes = out.split_off_mut(..(range.end - range.start) as usize).unwrap_or_default();
        base.read(bytes, range.start)
    })
}

pub(super) fn write(ranges: &[Range<u64>], out: &mut Sink) {
    out.put_count(ranges.len());
    let mut last_end = 0;
    for range in ranges {
        out.put_position(range.start - std::mem::replace(&mut last_end, range.end));
        out.put_count((range.end - range.start) as usize);
    }
}

/// Also gives their bytes together.
pub(super) fn read(source: &mut Source, base_size: u64) -> Result<(Vec<Range<u64>>, usize), Fault> {
    let (count, mut ranges, mut size, mut end) = (source.count()?, Vec::new(), 0, 0);
    Fault::Size.unless(count <= MAX_RANGES)?;
    for _ in 0..count {
        let (start, length) = (end + source.position()?, source.count()?);
        (size, end) = (size + length, start.saturating_add(length as u64));
        Fault::Size.unless(length > 0 && size <= MAX_SIZE)?;
        Fault::BaseRange.unless(end <= base_size)?;
        ranges.push(start..end);
    }
    Ok((ranges, size))
}
