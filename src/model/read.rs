//! Decoding the body of a block.

use super::registry::{self, Listed, Model};
use crate::base::{self, Base};
use crate::error::{BaseFault, Fault, Refusal};
use crate::huffman::segment::StreamReader;
use crate::huffman::table::Table;
use crate::kernel::Kernel;
use crate::model::id::Models;
use crate::model::interface::part::{self, CHECKED_FROM};
use crate::model::interface::{Decoding, Depth, Output};
use crate::version::Version;
use crate::wire::{RunningChecksum, Source};

/// Decodes bodies, keeping its buffers from one to the next.
#[derive(Debug)]
pub(crate) struct BodyReader {
    kernel: Kernel,
    base: Option<Base>,
    streams: StreamReader,
    depth: Depth,
}

impl BodyReader {
    pub fn new(kernel: Kernel, table: Option<Table>, base: Option<Base>) -> BodyReader {
        BodyReader {
            kernel,
            base,
            streams: StreamReader::new(kernel, table),
            depth: Depth::default(),
        }
    }

    /// Fills `out`, which has the size of the original.
    pub fn read(&mut self, body: &[u8], version: Version, out: &mut [u8]) -> Result<(), Refusal> {
        let Body { base_size, parts, checksum } = Body::read(body, version, out.len())?;
        let BodyReader { kernel, ref base, ref mut streams, ref mut depth } = *self;
        let base = match (base_size, base) {
            (None, _) => None,
            (Some(size), None) => return Err(BaseFault::Missing(size).into()),
            (Some(size), Some(base)) if size != base.size() => {
                return Err(BaseFault::OtherSize(size).into());
            }
            (Some(_), Some(base)) => Some(base),
        };
        let coder = &mut Decoding {
            kernel,
            version,
            base,
            streams,
            allowed: Models::ALL,
            depth,
            read_parts,
        };
        let mut sum = RunningChecksum::new();
        read_parts(
            coder,
            parts,
            Output { block: out, start: 0, visit: &mut |bytes| sum.add(bytes) },
        )?;
        let is_intact = checksum.is_none_or(|expected| expected == sum.value());
        Ok(Fault::ContentChecksum.unless(is_intact)?)
    }
}

/// The one loop that reads parts, at every depth.
fn read_parts(coder: &mut Decoding, source: Source, out: Output) -> Result<(), Refusal> {
    let Decoding { version, allowed, .. } = *coder;
    let look_up = |number| registry::look_up(number, version, allowed);
    part::for_each(source, out.start..out.block.len(), look_up, |row, range, mut content| {
        if row.holds != Models::NONE {
            coder.depth.make_room(row.id, range.len());
        }
        let (scratch, depth) = coder.depth.enter(row.id);
        let inner = &mut Decoding { streams: coder.streams, allowed: row.holds, depth, ..*coder };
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

struct Body<'a> {
    base_size: Option<u64>,
    parts: Source<'a>,
    /// Of the original, if the block is long enough to have one.
    checksum: Option<u32>,
}

impl Body<'_> {
    fn read(body: &[u8], version: Version, original_size: usize) -> Result<Body<'_>, Refusal> {
        let (mut parts, checksum) = match body.split_last_chunk() {
            _ if original_size < CHECKED_FROM => (Source(body), None),
            Some((parts, &checksum)) => (Source(parts), Some(u32::from_le_bytes(checksum))),
            None => return Err(Fault::Overrun.into()),
        };
        let base_size =
            if version >= Version::Third { base::read_notice(&mut parts)? } else { None };
        Ok(Body { base_size, parts, checksum })
    }
}

/// The models that a body uses, in the order of their first use, and the size of any base it needs.
pub(crate) fn contents_of(
    body: &[u8],
    version: Version,
    original_size: usize,
) -> Result<(Vec<Model>, Option<u64>), Refusal> {
    let (body, mut models) = (Body::read(body, version, original_size)?, Vec::new());
    list_parts(body.parts, original_size, version, Models::ALL, &mut models)?;
    Ok((models, body.base_size))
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
