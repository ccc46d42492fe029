//! Bytes inside a table, which are coded as the parts of a block would be.

use crate::error::Refusal;
use crate::model::general::{PartReader, PartWriter};
use crate::model::part::{self, Kind};
use crate::version::Version;
use crate::wire::{Sink, Source};

/// Adds bytes that may be anything.
pub(super) fn write(parts: &mut PartWriter, bytes: &[u8], out: &mut Sink) {
    counted(out, |out| parts.write_all(bytes, out));
}

/// Adds bytes that each stand for a value.
pub(super) fn write_symbols(parts: &mut PartWriter, symbols: &[u8], out: &mut Sink) {
    counted(out, |out| parts.write_symbols(symbols, out));
}

/// Puts the size of what `write` adds before it, unless that is nothing.
fn counted(out: &mut Sink, write: impl FnOnce(&mut Sink)) {
    let start = out.len();
    write(out);
    let size = out.len() - start;
    if size > 0 {
        out.put_count(size);
        let count_size = out.len() - start - size;
        out.bytes_mut()[start..].rotate_right(count_size);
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
