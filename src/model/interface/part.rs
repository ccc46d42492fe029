//! Parts: the ranges of a block that each have one model.

use crate::error::{Fault, Refusal};
use crate::model::id::Id;
use crate::wire::{Sink, Source};
use std::ops::Range;

/// A block this long or longer has a checksum of its original bytes after its parts. The
/// container's checksum catches damage; this one catches a fault in the coder or in memory.
pub(crate) const CHECKED_FROM: usize = 256;

/// The flag for a part that takes the rest of its block, and so needs no sizes.
const LAST: u8 = 0x80;

/// The bytes in each of the two sizes.
const SIZE_BYTES: usize = 3;

/// Adds a part for `size` original bytes, whose content `write` adds.
pub(crate) fn write(
    model: Id,
    size: usize,
    is_last: bool,
    out: &mut Sink,
    write: impl FnOnce(&mut Sink),
) {
    if is_last {
        out.put_byte(model as u8 | LAST);
        return write(out);
    }
    out.require(size > 0);
    out.put_byte(model as u8);
    out.put_int(size as u64, SIZE_BYTES);
    out.append(SIZE_BYTES);
    let start = out.len();
    write(out);
    out.set_int(start - SIZE_BYTES, (out.len() - start) as u64, SIZE_BYTES);
}

/// Calls `each` with the model, place and content of every part in `source`. Together they fill
/// `range` of their block. `look_up` checks a model's number, before the part's sizes are read.
pub(crate) fn for_each<'a, Model>(
    mut source: Source<'a>,
    range: Range<usize>,
    look_up: impl Fn(u8) -> Result<Model, Refusal>,
    mut each: impl FnMut(Model, Range<usize>, Source<'a>) -> Result<(), Refusal>,
) -> Result<(), Refusal> {
    let mut done = range.start;
    while done < range.end {
        let (tag, left) = (source.byte()?, range.end - done);
        let model = look_up(tag & !LAST)?;
        let (mut size, mut coded) = (left, source.0.len());
        if tag & LAST == 0 {
            (size, coded) = (source.int(SIZE_BYTES)? as usize, source.int(SIZE_BYTES)? as usize);
            Fault::Size.unless((1..left).contains(&size))?;
        }
        each(model, done..done + size, Source(source.take(coded)?))?;
        done += size;
    }
    Ok(source.expect_end()?)
}
