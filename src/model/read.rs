//! Decoding the body of a block.

use super::CHECKED_FROM;
use super::fields::TableReader;
use super::general::PartReader;
use super::part::{self, Kind, Model};
use super::utf16::Head;
use crate::error::{Fault, Refusal};
use crate::huffman::table::Table;
use crate::kernel::Kernel;
use crate::version::Version;
use crate::wire::{RunningChecksum, Source, scratch_of};

/// Decodes bodies, keeping its buffers from one to the next.
#[derive(Debug)]
pub(crate) struct BodyReader {
    parts: PartReader,
    tables: TableReader,
    narrow: Vec<u8>,
}

impl BodyReader {
    pub fn new(kernel: Kernel, table: Option<Table>) -> BodyReader {
        let (parts, tables) = (PartReader::new(kernel, table), TableReader::default());
        BodyReader { parts, tables, narrow: Vec::new() }
    }

    /// Fills `out`, which has the size of the original.
    pub fn read(&mut self, body: &[u8], version: Version, out: &mut [u8]) -> Result<(), Refusal> {
        let (parts, expected) = parts_and_checksum(body, out.len())?;
        let known = Kind::known_to(version);
        // Each piece is summed while it is in the cache, which a whole block may overflow.
        let mut sum = RunningChecksum::new();
        part::for_each(parts, known, out.len(), |kind, range, source| {
            let visit = &mut |piece: &[u8]| sum.add(piece);
            match kind {
                Kind::Utf16 => self.read_utf16(known, source, &mut out[range], visit),
                _ => self.read_part(kind, source, (&mut out[..range.end], range.start), visit),
            }
        })?;
        let is_intact = expected.is_none_or(|expected| expected == sum.value());
        Ok(Fault::ContentChecksum.unless(is_intact)?)
    }

    /// Fills `block` from `start` on. A part of UTF-16 is refused.
    fn read_part(
        &mut self,
        kind: Kind,
        source: Source,
        (block, start): (&mut [u8], usize),
        visit: &mut dyn FnMut(&[u8]),
    ) -> Result<(), Refusal> {
        match kind {
            Kind::Fields => self.tables.read(&mut self.parts, source, &mut block[start..], visit),
            _ => self.parts.read(kind, source, (block, start), visit),
        }
    }

    fn read_utf16(
        &mut self,
        known: &[Kind],
        mut source: Source,
        out: &mut [u8],
        visit: &mut dyn FnMut(&[u8]),
    ) -> Result<(), Refusal> {
        let head = Head::read(&mut source, out.len())?;
        let mut buffer = std::mem::take(&mut self.narrow);
        let narrow = scratch_of(&mut buffer, head.narrow_size);
        part::for_each(source, known, narrow.len(), |kind, range, source| {
            self.read_part(kind, source, (&mut narrow[..range.end], range.start), &mut |_| {})
        })?;
        head.widen(narrow, out)?;
        self.narrow = buffer;
        visit(out);
        Ok(())
    }
}

/// The checksum is of the original, if the block is long enough to have one.
fn parts_and_checksum(
    body: &[u8],
    original_size: usize,
) -> Result<(Source<'_>, Option<u32>), Fault> {
    match body.split_last_chunk() {
        _ if original_size < CHECKED_FROM => Ok((Source(body), None)),
        Some((parts, &checksum)) => Ok((Source(parts), Some(u32::from_le_bytes(checksum)))),
        None => Err(Fault::Overrun),
    }
}

/// The models that a body uses, in the order of their first use.
pub(crate) fn models_in(
    body: &[u8],
    version: Version,
    original_size: usize,
) -> Result<Vec<Model>, Refusal> {
    let (parts, _) = parts_and_checksum(body, original_size)?;
    let (known, mut models) = (Kind::known_to(version), Vec::new());
    let mut note = |kind: Kind| {
        let model = kind.model().ok_or(Fault::Nesting)?;
        if !models.contains(&model) {
            models.push(model);
        }
        Ok(())
    };
    part::for_each(parts, known, original_size, |kind, range, mut source| {
        if kind != Kind::Utf16 {
            return note(kind);
        }
        let size = Head::read(&mut source, range.len())?.narrow_size;
        part::for_each(source, known, size, |kind, _, _| note(kind))
    })?;
    Ok(models)
}
