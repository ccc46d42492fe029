//! The list of a block's copies: written, read, and carried out.

use super::{Own, Split};
use crate::error::{Error, Fault, Refusal};
use crate::huffman::counts::Histogram;
use crate::huffman::segment::{Span, StreamReader, StreamWriter};
use crate::kernel::Kernel;
use crate::version::Version;
use crate::wire::{MAX_COUNT, Sink, Source, checksum};
use crate::zigzag::{unzigzag, zigzag};
use std::sync::Arc;

/// The most copies in a block.
pub(super) const MAX_COPIES: usize = 1 << 19;

/// An earlier block that copies name.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reference {
    /// From its start to the start of this block, in the original.
    pub distance: u64,
    /// The checksum of its own bytes. After damage, only this shows that the right block was found.
    pub checksum: u32,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct FarCopy {
    /// The own bytes between the last copy and this one.
    pub gap: u32,
    pub length: u32,
    /// The number of its reference.
    pub source: u32,
    /// Where it starts in the own bytes of the source.
    pub place: u32,
}

/// A [`FarCopy`] that goes to the place `at` in a buffer.
struct PlacedCopy {
    at: u32,
    length: u32,
    source: u32,
    place: u32,
}

#[derive(Debug, Default)]
pub(crate) struct List {
    pub references: Vec<Reference>,
    pub(super) copies: Vec<FarCopy>,
    /// In a list that was read, where each copy ends: in the block, and in its own bytes.
    pub(super) ends: Vec<(u32, u32)>,
    /// The checksum of the whole block.
    pub(super) checksum: u32,
}

impl List {
    /// An empty list takes no bytes.
    pub fn write(&self, kernel: Kernel, out: &mut Sink) {
        if self.copies.is_empty() {
            return;
        }
        out.require(self.copies.len() <= MAX_COPIES);
        out.put_count(self.copies.len());
        out.put_count(self.references.len());
        for reference in &self.references {
            out.put_position(reference.distance);
            out.put_int(reference.checksum.into(), 4);
        }
        let [mut gaps, mut lengths, mut sources, mut shifts]: [Sink; 4] = Default::default();
        let (mut ends, mut last_source) = (vec![0; self.references.len()], 0);
        for &FarCopy { gap, length, source, place } in &self.copies {
            gaps.put_count(gap as usize);
            lengths.put_count(length as usize);
            let last_end = std::mem::replace(&mut ends[source as usize], place + length);
            // After an edit of the same length, a copy goes on where the last one would have.
            let shift = i64::from(place) - i64::from(last_end + gap);
            if std::mem::replace(&mut last_source, source) == source && shift == 0 {
                sources.put_count(0);
            } else {
                sources.put_count(source as usize + 1);
                shifts.put_count(zigzag(shift) as usize);
            }
        }
        let mut streams = StreamWriter::new(kernel, None);
        for column in [&gaps, &lengths, &sources, &shifts].map(Sink::bytes) {
            out.put_count(column.len());
            if !column.is_empty() {
                let all = Span { range: 0..column.len(), is_run: false };
                streams.code(column, &[all], &Histogram::of(kernel, column), false, out);
            }
        }
        out.put_int(self.checksum.into(), 4);
    }

    pub fn read(split: &Split, kernel: Kernel) -> Result<List, Refusal> {
        let (mut list, mut bytes) = (List::default(), Source(split.list));
        if split.copied == 0 {
            return Ok(list);
        }
        let (copies, references) = (bytes.count()?, bytes.count()?);
        Fault::Size.unless(copies <= MAX_COPIES && (1..=copies).contains(&references))?;
        for _ in 0..references {
            let distance = bytes.position()?;
            Fault::Size.unless(distance > 0)?;
            list.references.push(Reference { distance, checksum: bytes.int(4)? as u32 });
        }
        let (mut columns, mut streams) =
            (<[Vec<u8>; 4]>::default(), StreamReader::new(kernel, None));
        for column in &mut columns {
            let size = bytes.count()?;
            Fault::Size.unless(size <= copies * MAX_COUNT)?;
            column.resize(size, 0);
            streams.read(&mut bytes, column)?;
        }
        list.checksum = bytes.int(4)? as u32;
        bytes.expect_end()?;
        list.copies =
            read_copies(columns.each_ref().map(|it| Source(it)), copies, references, split)?;
        let ends = list.copies.iter().scan((0, 0), |(end, own_end), copy| {
            (*end, *own_end) = (*end + copy.gap + copy.length, *own_end + copy.gap);
            Some((*end, *own_end))
        });
        list.ends = ends.collect();
        Ok(list)
    }

    /// The bytes that it takes in memory.
    pub fn memory(&self) -> usize {
        size_of_val(&self.references[..])
            + size_of_val(&self.copies[..])
            + size_of_val(&self.ends[..])
    }

    /// Fills `out` with the bytes from `start` on of the block at `position`. `source` is asked once for
    /// each reference that is needed, so only one source must be in memory at a time. Copies from one that it
    /// lacks get the `filler`, and without that are an error. Tells whether any byte is a filler.
    pub fn assemble(
        &self,
        own: &Own,
        start: usize,
        out: &mut [u8],
        filler: Option<u8>,
        position: u64,
        mut source: impl FnMut(&Reference) -> Result<Option<Arc<Own>>, Error>,
    ) -> Result<bool, Error> {
        let copied = self.ends.last().map_or(0, |(end, own_end)| (end - own_end) as usize);
        let (is_whole, mut has_loss) = (out.len() == own.len() + copied, own.is_partial);
        let mut copies = self.place_own_bytes(own, start, out);
        copies.sort_by_key(|copy| copy.source);
        let mut rest = &copies[..];
        for (reference, number) in self.references.iter().zip(0..) {
            let from_source;
            (from_source, rest) = rest.split_at(rest.partition_point(|copy| copy.source == number));
            if from_source.is_empty() && !is_whole {
                continue;
            }
            let found = source(reference)?;
            Fault::FarSource
                .unless(found.is_some() || filler.is_some())
                .map_err(|it| it.at(position))?;
            has_loss |= found.as_ref().is_none_or(|own| own.is_partial);
            for &PlacedCopy { at, length, place, .. } in from_source {
                let ([at, length, place], outside) =
                    ([at, length, place].map(|it| it as usize), Fault::FarCopy);
                let target = &mut out[at..at + length];
                match &found {
                    Some(own) => target.copy_from_slice(
                        own.bytes.get(place..place + length).ok_or_else(|| outside.at(position))?,
                    ),
                    None => target.fill(filler.unwrap_or(0)),
                }
            }
        }
        let can_check = is_whole && copied > 0 && !has_loss;
        let is_intact = !can_check || checksum(out) == self.checksum;
        Fault::ContentChecksum.unless(is_intact).map(|()| has_loss).map_err(|it| it.at(position))
    }

    /// Puts the own bytes into `out`, which starts at `start` in the block, and gives the copies between them.
    fn place_own_bytes(&self, own: &Own, start: usize, out: &mut [u8]) -> Vec<PlacedCopy> {
        let first = self.ends.partition_point(|&(end, _)| end as usize <= start);
        let (end, own_end) = first.checked_sub(1).map_or((0, 0), |before| self.ends[before]);
        let (mut at, mut own_at, mut copies) = (end as usize, own_end as usize, Vec::new());
        let (wanted_end, tail) =
            (start + out.len(), FarCopy { gap: u32::MAX / 2, ..FarCopy::default() });
        for &FarCopy { gap, length, source, place } in self.copies[first..].iter().chain([&tail]) {
            let copy_start = at + gap as usize;
            let [from, to] = [at, copy_start].map(|it| it.clamp(start, wanted_end));
            if from < to {
                out[from - start..to - start]
                    .copy_from_slice(&own.bytes[own_at + from - at..][..to - from]);
            }
            if copy_start >= wanted_end {
                break;
            }
            (at, own_at) = (copy_start + length as usize, own_at + gap as usize);
            let (length, place) =
                ((at.min(wanted_end) - to) as u32, place + (to - copy_start) as u32);
            copies.push(PlacedCopy { at: (to - start) as u32, length, source, place });
        }
        copies
    }
}

/// The copies come out as ones that fill the block together with its own bytes.
fn read_copies(
    columns: [Source; 4],
    count: usize,
    references: usize,
    split: &Split,
) -> Result<Vec<FarCopy>, Fault> {
    let [mut gaps, mut lengths, mut sources, mut shifts] = columns;
    let (mut copies, mut ends, mut source) = (Vec::with_capacity(count), vec![0; references], 0);
    let (mut own, mut copied) = (0, 0);
    for _ in 0..count {
        let (gap, length, mut shift) = (gaps.count()?, lengths.count()?, 0);
        if let Some(number) = sources.count()?.checked_sub(1) {
            (source, shift) = (number, unzigzag(shifts.count()? as u64));
        }
        let end = ends.get_mut(source).ok_or(Fault::FarCopy)?;
        let place = *end + gap as i64 + shift;
        (*end, own, copied) = (place + length as i64, own + gap, copied + length);
        let is_in_a_block = place >= 0 && *end <= Version::Fourth.max_block() as i64;
        Fault::FarCopy.unless(
            length > 0 && own <= split.own_size && copied <= split.copied && is_in_a_block,
        )?;
        let [gap, length, source, place] =
            [gap, length, source, place as usize].map(|it| it as u32);
        copies.push(FarCopy { gap, length, source, place });
    }
    Fault::FarCopy.unless(copied == split.copied)?;
    [gaps, lengths, sources, shifts].iter().try_for_each(Source::expect_end).map(|()| copies)
}
