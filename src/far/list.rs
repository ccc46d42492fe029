//! The list of a block's copies: written, read, and carried out.

use super::{Own, Split};
use crate::error::{Fault, Refusal};
use crate::huffman::counts::Histogram;
use crate::huffman::segment::{Span, StreamReader, StreamWriter};
use crate::kernel::Kernel;
use crate::version::Version;
use crate::wire::{MAX_COUNT, Sink, Source, checksum};
use crate::zigzag::{unzigzag, zigzag};
use std::ops::Range;
use std::sync::Arc;

/// The most copies in a block.
pub(super) const MOST_COPIES: usize = 1 << 19;

/// An earlier block that copies name.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reference {
    /// From its start to the start of this block, in the original.
    pub distance: u64,
    /// Of its own bytes. After damage, only this shows that the right block was found.
    pub checksum: u32,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct FarCopy {
    /// The own bytes between the last copy and this one.
    pub gap: u32,
    pub length: u32,
    /// The number of its reference.
    pub source: u32,
    /// Where it starts in the own bytes of the source.
    pub place: u32,
}

#[derive(Debug, Default)]
pub(crate) struct List {
    pub references: Vec<Reference>,
    pub(super) copies: Vec<FarCopy>,
    /// Of the whole block.
    pub(super) checksum: u32,
}

impl List {
    /// An empty list takes no bytes.
    pub fn write(&self, kernel: Kernel, out: &mut Sink) {
        if self.copies.is_empty() {
            return;
        }
        out.require(self.copies.len() <= MOST_COPIES);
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
        Fault::Size.unless(copies <= MOST_COPIES && (1..=copies).contains(&references))?;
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
        Ok(list)
    }

    /// Fills `block` from its `own` bytes and the `sources`, one for each reference. Gives the ranges
    /// that it left as they were, for want of their source.
    pub fn assemble(
        &self,
        own: &[u8],
        sources: &[Option<Arc<Own>>],
        block: &mut [u8],
    ) -> Result<Vec<Range<usize>>, Fault> {
        let (mut rest, mut end, mut missing) = (Source(own), 0, Vec::new());
        for &FarCopy { gap, length, source, place } in &self.copies {
            let [gap, length, place] = [gap, length, place].map(|it| it as usize);
            block[end..end + gap].copy_from_slice(rest.take(gap)?);
            let range = end + gap..end + gap + length;
            end = range.end;
            match &sources[source as usize] {
                Some(own) => block[range]
                    .copy_from_slice(own.bytes.get(place..place + length).ok_or(Fault::FarCopy)?),
                None => missing.push(range),
            }
        }
        block[end..].copy_from_slice(rest.0);
        let can_check = !self.copies.is_empty() && missing.is_empty();
        Fault::ContentChecksum.unless(!can_check || checksum(block) == self.checksum)?;
        Ok(missing)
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
