//! Parts: the stretches of a block that each have one model.

use super::CHECKED_FROM;
use crate::error::{Fault, Refusal};
use crate::wire::{Sink, Source};
use std::fmt;

/// A way to turn bytes into streams for the Huffman coder.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Model {
    /// The bytes as they are.
    Bytes,
    /// Numbers, with a stream for each byte position.
    Planes,
    /// LZ77 matches and the literals between them.
    Repeats,
}

/// By their numbers in the format.
const MODELS: [Model; 3] = [Model::Bytes, Model::Planes, Model::Repeats];

impl fmt::Display for Model {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(match self {
            Model::Bytes => "bytes",
            Model::Planes => "planes",
            Model::Repeats => "repeats",
        })
    }
}

/// The flag for a part that takes the rest of its block, and so needs no sizes.
const LAST: u8 = 0x80;

/// The bytes in each of the two sizes.
const SIZE_BYTES: usize = 3;

/// Adds a part for `size` original bytes, whose content `write` adds.
pub(super) fn write(
    model: Model,
    size: usize,
    is_last: bool,
    out: &mut Sink,
    write: impl FnOnce(&mut Sink),
) {
    if is_last {
        out.put_byte(model as u8 | LAST);
        return write(out);
    }
    out.put_byte(model as u8);
    out.put_int(size as u64, SIZE_BYTES);
    out.append(SIZE_BYTES);
    let start = out.len();
    write(out);
    let coded = (out.len() - start).to_le_bytes();
    out.bytes_mut()[start - SIZE_BYTES..start].copy_from_slice(&coded[..SIZE_BYTES]);
}

/// Calls `each` with the model, original size and content of every part of a body. Gives the
/// checksum of the original, if the block is long enough to have one.
pub(super) fn for_each(
    body: &[u8],
    original_size: usize,
    mut each: impl FnMut(Model, usize, Source) -> Result<(), Refusal>,
) -> Result<Option<u32>, Refusal> {
    let (mut source, checksum) = match body.split_last_chunk() {
        _ if original_size < CHECKED_FROM => (Source(body), None),
        Some((parts, &checksum)) => (Source(parts), Some(u32::from_le_bytes(checksum))),
        None => return Err(Fault::Overrun.into()),
    };
    let mut left = original_size;
    while left > 0 {
        let tag = source.byte()?;
        let unknown = Refusal::Unknown { feature: "model", number: tag & !LAST };
        let model = *MODELS.get(usize::from(tag & !LAST)).ok_or(unknown)?;
        let (mut size, mut coded) = (left, source.0.len());
        if tag & LAST == 0 {
            (size, coded) = (source.int(SIZE_BYTES)? as usize, source.int(SIZE_BYTES)? as usize);
            Fault::Size.unless((1..left).contains(&size))?;
        }
        each(model, size, Source(source.take(coded)?))?;
        left -= size;
    }
    source.expect_end()?;
    Ok(checksum)
}
