//! Nested bytes: inner parts with their coded size in front, so that more can follow them.

use super::coder::{Content, Decoding, Encoding, Input};
use crate::error::Refusal;
use crate::wire::{Sink, Source};

pub(crate) fn write(coder: &mut Encoding, bytes: &[u8], content: Content, out: &mut Sink) {
    if bytes.is_empty() {
        return;
    }
    let start = out.len();
    coder.parts(Input::of(bytes, content), out);
    let size = out.len() - start;
    out.put_count(size);
    let count_size = out.len() - start - size;
    out.bytes_mut()[start..].rotate_right(count_size);
}

pub(crate) fn read(
    coder: &mut Decoding,
    source: &mut Source,
    out: &mut [u8],
) -> Result<(), Refusal> {
    if out.is_empty() {
        return Ok(());
    }
    let size = source.count()?;
    let parts = Source(source.take(size)?);
    // To an observer, nested bytes are all one with the column or vocabulary that holds them.
    let observer = coder.observer.take();
    let outcome = coder.parts(parts, out, 0);
    coder.observer = observer;
    outcome
}
