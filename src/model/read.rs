//! Decoding the body of a block.

use super::registry::{self, Listed, Model};
use super::shared::context::{Decoding, Output};
use super::shared::part::{self, CHECKED_FROM, Models};
use super::shared::scratch::Depth;
use crate::error::{Fault, Refusal};
use crate::huffman::segment::StreamReader;
use crate::huffman::table::Table;
use crate::kernel::Kernel;
use crate::version::Version;
use crate::wire::{RunningChecksum, Source};

/// Decodes bodies, keeping its buffers from one to the next.
#[derive(Debug)]
pub(crate) struct BodyReader {
    kernel: Kernel,
    streams: StreamReader,
    depth: Depth,
}

impl BodyReader {
    pub fn new(kernel: Kernel, table: Option<Table>) -> BodyReader {
        BodyReader { kernel, streams: StreamReader::new(kernel, table), depth: Depth::default() }
    }

    /// Fills `out`, which has the size of the original.
    pub fn read(&mut self, body: &[u8], version: Version, out: &mut [u8]) -> Result<(), Refusal> {
        let (parts, expected) = parts_and_checksum(body, out.len())?;
        let BodyReader { kernel, ref mut streams, ref mut depth } = *self;
        let cx =
            &mut Decoding { kernel, version, streams, allowed: Models::ALL, depth, read_parts };
        let mut sum = RunningChecksum::new();
        read_parts(cx, parts, Output { block: out, start: 0, visit: &mut |bytes| sum.add(bytes) })?;
        let is_intact = expected.is_none_or(|expected| expected == sum.value());
        Ok(Fault::ContentChecksum.unless(is_intact)?)
    }
}

/// The one loop that reads parts, at every depth.
fn read_parts(cx: &mut Decoding, source: Source, out: Output) -> Result<(), Refusal> {
    let Decoding { version, allowed, .. } = *cx;
    let look_up = |number| registry::look_up(number, version, allowed);
    part::for_each(source, out.start..out.block.len(), look_up, |row, range, mut content| {
        if !row.holds.is_empty() {
            cx.depth.make_room(row.number, range.len());
        }
        let (scratch, depth) = cx.depth.enter(row.number);
        let inner = &mut Decoding { streams: cx.streams, allowed: row.holds, depth, ..*cx };
        let mut visited = range.start;
        let visit = &mut |bytes: &[u8]| {
            visited += bytes.len();
            (out.visit)(bytes);
        };
        let part = Output { block: &mut out.block[..range.end], start: range.start, visit };
        (row.read)(&mut content, part, scratch, inner)?;
        (out.visit)(&out.block[visited..range.end]);
        Ok(content.expect_end()?)
    })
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
    let ((parts, _), mut models) = (parts_and_checksum(body, original_size)?, Vec::new());
    list_parts(parts, original_size, version, Models::ALL, &mut models)?;
    Ok(models)
}

fn list_parts(
    source: Source,
    size: usize,
    version: Version,
    allowed: Models,
    models: &mut Vec<Model>,
) -> Result<(), Refusal> {
    let look_up = |number| registry::look_up(number, version, allowed);
    part::for_each(source, 0..size, look_up, |row, range, mut content| match row.listed {
        Listed::As(model) => {
            models.extend((!models.contains(&model)).then_some(model));
            Ok(())
        }
        Listed::Inside(inner_size) => {
            let size = inner_size(&mut content, range.len())?;
            list_parts(content, size, version, row.holds, models)
        }
    })
}
