//! The list of a block's copies: written and read.

use super::Split;
use crate::error::{Fault, Refusal};
use crate::huffman::counts::Histogram;
use crate::huffman::segment::{Span, StreamReader, StreamWriter};
use crate::kernel::Kernel;
use crate::version::Version;
use crate::wire::{MAX_COUNT, Sink, Source};
use crate::zigzag::{unzigzag, zigzag};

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
    /// The number of its reference, or of its offset in a base.
    pub source: u32,
    /// Where it starts in the own bytes of the source.
    pub place: u32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct List {
    pub references: Vec<Reference>,
    /// In place of references, where each copy starts in a base.
    pub(super) base_offsets: Vec<u64>,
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
        match self.base_offsets.is_empty() {
            true => self.write_for_window(kernel, out),
            false => self.write_for_base(out),
        }
        out.put_int(self.checksum.into(), 4);
    }

    fn write_for_base(&self, out: &mut Sink) {
        let mut last_end = 0;
        for (&FarCopy { gap, length, .. }, &offset) in self.copies.iter().zip(&self.base_offsets) {
            out.put_count(gap as usize);
            out.put_count(length as usize);
            out.put_position(zigzag(offset.wrapping_sub(last_end + u64::from(gap)) as i64));
            last_end = offset + u64::from(length);
        }
    }

    fn write_for_window(&self, kernel: Kernel, out: &mut Sink) {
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
    }

    pub fn read(split: &Split, kernel: Kernel) -> Result<List, Refusal> {
        let (mut list, mut bytes) = (List::default(), Source(split.list));
        if split.notice.copied == 0 {
            return Ok(list);
        }
        let count = bytes.count()?;
        Fault::Size.unless((1..=MAX_COPIES).contains(&count))?;
        match split.notice.base_size() {
            Some(size) => list.read_for_base(&mut bytes, count, size)?,
            None => list.read_for_window(&mut bytes, count, kernel)?,
        }
        list.checksum = bytes.int(4)? as u32;
        bytes.expect_end()?;
        // The copies must fill the block together with its own bytes.
        let (mut own, mut copied) = (0, 0);
        for copy in &list.copies {
            (own, copied) = (own + copy.gap as usize, copied + copy.length as usize);
            let fits = own <= split.own_size && copied <= split.notice.copied;
            Fault::FarCopy.unless(copy.length > 0 && fits)?;
            list.ends.push(((own + copied) as u32, own as u32));
        }
        Ok(Fault::FarCopy.unless(copied == split.notice.copied).map(|()| list)?)
    }

    fn read_for_base(
        &mut self,
        bytes: &mut Source,
        count: usize,
        base_size: u64,
    ) -> Result<(), Fault> {
        let mut end = 0;
        for source in 0..count as u32 {
            let (gap, length, shift) =
                (bytes.count()?, bytes.count()?, unzigzag(bytes.position()?));
            let start = (end + gap as u64).checked_add_signed(shift).ok_or(Fault::BaseRange)?;
            end = start.saturating_add(length as u64);
            Fault::BaseRange.unless(end <= base_size)?;
            self.copies.push(FarCopy { gap: gap as u32, length: length as u32, source, place: 0 });
            self.base_offsets.push(start);
        }
        Ok(())
    }

    fn read_for_window(
        &mut self,
        bytes: &mut Source,
        count: usize,
        kernel: Kernel,
    ) -> Result<(), Refusal> {
        let references = bytes.count()?;
        Fault::Size.unless((1..=count).contains(&references))?;
        for _ in 0..references {
            let distance = bytes.position()?;
            Fault::Size.unless(distance > 0)?;
            self.references.push(Reference { distance, checksum: bytes.int(4)? as u32 });
        }
        let (mut columns, mut streams) =
            (<[Vec<u8>; 4]>::default(), StreamReader::new(kernel, None));
        for column in &mut columns {
            let size = bytes.count()?;
            Fault::Size.unless(size <= count * MAX_COUNT)?;
            column.resize(size, 0);
            streams.read(bytes, column)?;
        }
        self.copies = read_copies(columns.each_ref().map(|it| Source(it)), count, references)?;
        Ok(())
    }

    /// The bytes that it takes in memory.
    pub fn memory(&self) -> usize {
        size_of_val(&self.references[..])
            + size_of_val(&self.base_offsets[..])
            + size_of_val(&self.copies[..])
            + size_of_val(&self.ends[..])
    }
}

fn read_copies(
    columns: [Source; 4],
    count: usize,
    references: usize,
) -> Result<Vec<FarCopy>, Fault> {
    let [mut gaps, mut lengths, mut sources, mut shifts] = columns;
    let (mut copies, mut ends, mut source) = (Vec::with_capacity(count), vec![0; references], 0);
    for _ in 0..count {
        let (gap, length, mut shift) = (gaps.count()?, lengths.count()?, 0);
        if let Some(number) = sources.count()?.checked_sub(1) {
            (source, shift) = (number, unzigzag(shifts.count()? as u64));
        }
        let end = ends.get_mut(source).ok_or(Fault::FarCopy)?;
        let place = *end + gap as i64 + shift;
        *end = place + length as i64;
        Fault::FarCopy.unless(place >= 0 && *end <= Version::LATEST.max_block() as i64)?;
        let [gap, length, source, place] =
            [gap, length, source, place as usize].map(|it| it as u32);
        copies.push(FarCopy { gap, length, source, place });
    }
    [gaps, lengths, sources, shifts].iter().try_for_each(Source::expect_end).map(|()| copies)
}
