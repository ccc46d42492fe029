//! Nested bytes: inner parts with their coded size in front, so that more can follow them.

use super::context::{Content, Decoding, Encoding, Input};
use crate::error::Refusal;
use crate::wire::{Sink, Source};

pub(in crate::model) fn write(cx: &mut Encoding, bytes: &[u8], content: Content, out: &mut Sink) {
    if bytes.is_empty() {
        return;
    }
    let start = out.len();
    cx.parts(Input::of(bytes, content), out);
    let size = out.len() - start;
    out.put_count(size);
    let count_size = out.len() - start - size;
    out.bytes_mut()[start..].rotate_right(count_size);
}

pub(in crate::model) fn read(
    cx: &mut Decoding,
    source: &mut Source,
    out: &mut [u8],
) -> Result<(), Refusal> {
    if out.is_empty() {
        return Ok(());
    }
    let size = source.count()?;
    cx.parts(Source(source.take(size)?), out, 0)
}
