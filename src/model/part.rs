//! Parts: the stretches of a block that each have one model.

use crate::error::{Fault, Refusal};
use crate::version::Version;
use crate::wire::{Sink, Source};
use std::fmt;
use std::ops::Range;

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
    /// Rows of text or binary records, with a code for each column.
    Fields,
}

/// The models as the format numbers them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Bytes,
    Planes,
    FirstRepeats,
    Repeats,
    Fields,
    Utf16,
}

const KINDS: [Kind; 6] =
    [Kind::Bytes, Kind::Planes, Kind::FirstRepeats, Kind::Repeats, Kind::Fields, Kind::Utf16];

impl Kind {
    pub fn known_to(version: Version) -> &'static [Kind] {
        match version {
            Version::First => &KINDS[..Kind::Repeats as usize],
            Version::Second => &KINDS,
        }
    }

    /// UTF-16 has none of its own, only those of the parts inside it.
    pub fn model(self) -> Option<Model> {
        match self {
            Kind::Bytes => Some(Model::Bytes),
            Kind::Planes => Some(Model::Planes),
            Kind::FirstRepeats | Kind::Repeats => Some(Model::Repeats),
            Kind::Fields => Some(Model::Fields),
            Kind::Utf16 => None,
        }
    }
}

impl fmt::Display for Model {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(match self {
            Model::Bytes => "bytes",
            Model::Planes => "planes",
            Model::Repeats => "repeats",
            Model::Fields => "fields",
        })
    }
}

/// The flag for a part that takes the rest of its block, and so needs no sizes.
const LAST: u8 = 0x80;

/// The bytes in each of the two sizes.
const SIZE_BYTES: usize = 3;

/// Adds a part for `size` original bytes, whose content `write` adds.
pub(super) fn write(
    kind: Kind,
    size: usize,
    is_last: bool,
    out: &mut Sink,
    write: impl FnOnce(&mut Sink),
) {
    if is_last {
        out.put_byte(kind as u8 | LAST);
        return write(out);
    }
    out.put_byte(kind as u8);
    out.put_int(size as u64, SIZE_BYTES);
    out.append(SIZE_BYTES);
    let start = out.len();
    write(out);
    out.set_int(start - SIZE_BYTES, (out.len() - start) as u64, SIZE_BYTES);
}

/// Calls `each` with the kind, place in the original and content of every part in `source`.
pub(super) fn for_each<'a>(
    mut source: Source<'a>,
    known: &[Kind],
    original_size: usize,
    mut each: impl FnMut(Kind, Range<usize>, Source<'a>) -> Result<(), Refusal>,
) -> Result<(), Refusal> {
    let mut done = 0;
    while done < original_size {
        let (tag, left) = (source.byte()?, original_size - done);
        let unknown = Refusal::Unknown { feature: "model", number: tag & !LAST };
        let kind = *known.get(usize::from(tag & !LAST)).ok_or(unknown)?;
        let (mut size, mut coded) = (left, source.0.len());
        if tag & LAST == 0 {
            (size, coded) = (source.int(SIZE_BYTES)? as usize, source.int(SIZE_BYTES)? as usize);
            Fault::Size.unless((1..left).contains(&size))?;
        }
        each(kind, done..done + size, Source(source.take(coded)?))?;
        done += size;
    }
    Ok(source.expect_end()?)
}
