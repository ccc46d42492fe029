//! Decoding the body of a block.

use super::CHECKED_FROM;
use super::fields::TableReader;
use super::general::PartReader;
use super::part::{self, Kind, Model};
use crate::error::{Fault, Refusal};
use crate::huffman::table::Table;
use crate::kernel::Kernel;
use crate::version::Version;
use crate::wire::{RunningChecksum, Source};

/// Decodes bodies, keeping its buffers from one to the next.
#[derive(Debug)]
pub(crate) struct BodyReader {
    parts: PartReader,
    tables: TableReader,
}

impl BodyReader {
    pub fn new(kernel: Kernel, table: Option<Table>) -> BodyReader {
        BodyReader { parts: PartReader::new(kernel, table), tables: TableReader::default() }
    }

    /// Fills `out`, which has the size of the original.
    pub fn read(&mut self, body: &[u8], version: Version, out: &mut [u8]) -> Result<(), Refusal> {
        let (parts, expected) = parts_and_checksum(body, out.len())?;
        // Each piece is summed while it is in the cache, which a whole block may overflow.
        let mut sum = RunningChecksum::new();
        part::for_each(parts, Kind::known_to(version), out.len(), |kind, range, source| {
            let visit = &mut |piece: &[u8]| sum.add(piece);
            match kind {
                Kind::Fields => self.tables.read(&mut self.parts, source, &mut out[range], visit),
                _ => self.parts.read(kind, source, (&mut out[..range.end], range.start), visit),
            }
        })?;
        let is_intact = expected.is_none_or(|expected| expected == sum.value());
        Ok(Fault::ContentChecksum.unless(is_intact)?)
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
    let mut models = Vec::new();
    part::for_each(parts, Kind::known_to(version), original_size, |kind, _, _| {
        if !models.contains(&kind.model()) {
            models.push(kind.model());
        }
        Ok(())
    })?;
    Ok(models)
}
