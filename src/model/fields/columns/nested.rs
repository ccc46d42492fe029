//! Bytes inside a table, which are coded as the parts of a block would be.

use crate::error::Refusal;
use crate::model::general::{PartReader, PartWriter};
use crate::model::part::{self, Kind};
use crate::version::Version;
use crate::wire::{Sink, Source};

#[derive(Debug)]
pub(super) struct NestedWriter {
    pub parts: PartWriter,
    content: Sink,
}

impl NestedWriter {
    pub fn new(parts: PartWriter) -> NestedWriter {
        NestedWriter { parts, content: Sink::default() }
    }

    /// Adds bytes that may be anything.
    pub fn write(&mut self, bytes: &[u8], out: &mut Sink) {
        self.write_with(PartWriter::write_all, bytes, out);
    }

    /// Adds bytes that each stand for a value.
    pub fn write_symbols(&mut self, symbols: &[u8], out: &mut Sink) {
        self.write_with(PartWriter::write_symbols, symbols, out);
    }

    fn write_with(
        &mut self,
        write: fn(&mut PartWriter, &[u8], &mut Sink),
        bytes: &[u8],
        out: &mut Sink,
    ) {
        if !bytes.is_empty() {
            self.content.truncate(0);
            write(&mut self.parts, bytes, &mut self.content);
            out.put_varint(self.content.len());
            out.put(self.content.bytes());
        }
    }
}

pub(super) fn read(
    parts: &mut PartReader,
    source: &mut Source,
    out: &mut [u8],
) -> Result<(), Refusal> {
    if out.is_empty() {
        return Ok(());
    }
    let size = source.count()?;
    let known = Kind::known_to(Version::LATEST);
    part::for_each(Source(source.take(size)?), known, out.len(), |kind, range, content| {
        parts.read(kind, content, (&mut out[..range.end], range.start), &mut |_| {})
    })
}
