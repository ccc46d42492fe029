//! The fixed-size records, as bytes and as values.

use crate::error::{Fault, Refusal};
use crate::version::Version;
use crate::wire::{MAX_VARINT, Sink, Source, checked, checksum};

/// A high bit and a CR LF, so that a text-mode transfer shows.
pub(crate) const MAGIC: [u8; 4] = *b"\x89H\r\n";
pub(crate) const BLOCK_MARKER: [u8; 4] = *b"\x89Hb\x9c";
pub(crate) const CATALOGUE_MARKER: [u8; 4] = *b"\x89Hc\x9c";
pub(crate) const END_MARKER: [u8; 4] = *b"\x89He\x9c";

/// The flag beside the version for a frame of one block and no end record.
const COMPACT: u8 = 0x80;

/// A compact frame of any version has the limits of this one.
pub(super) const COMPACT_LIMITS: Version = Version::First;

/// The magic number and the version.
pub(crate) const FRAME_HEADER: usize = MAGIC.len() + 1;

/// The size of a block header, and of an end header.
pub(crate) const HEADER: usize = 30;

pub(crate) const MIN_COMPACT_HEADER: usize = FRAME_HEADER + 2 + 4;
pub(crate) const MAX_COMPACT_HEADER: usize = FRAME_HEADER + 2 * MAX_VARINT + 4;

/// The number of index entries, the frame's length, and a checksum.
pub(super) const FOOTER: usize = 2 + 8 + 4;

pub(super) const INDEX_ENTRY: usize = 16;

pub(super) fn frame_header(version: Version) -> [u8; FRAME_HEADER] {
    let [a, b, c, d] = MAGIC;
    [a, b, c, d, version as u8]
}

/// From the byte after a frame's magic number: its version, and whether it is compact.
pub(crate) fn version_and_form(byte: u8) -> Result<(Version, bool), Refusal> {
    Ok((Version::numbered(byte & !COMPACT)?, byte & COMPACT != 0))
}

/// What a header says of the body that follows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Body {
    pub original_size: usize,
    pub size: usize,
    pub checksum: u32,
}

impl Body {
    pub fn describing(body: &[u8], original_size: usize) -> Body {
        Body { original_size, size: body.len(), checksum: checksum(body) }
    }

    pub fn matches(&self, body: &[u8]) -> bool {
        body.len() == self.size && checksum(body) == self.checksum
    }

    /// What a frame's digest becomes with this body as its next.
    pub fn added_to(&self, digest: u32) -> u32 {
        checksum([digest, self.checksum].map(u32::to_le_bytes).as_flattened())
    }

    /// What a compact frame with this body adds to the identity of its archive: as much as a full frame would.
    pub fn identity(&self) -> u64 {
        u64::from(self.checksum) << 32 | u64::from(if self.size > 0 { self.added_to(0) } else { 0 })
    }

    pub(super) fn within(self, limits: Version) -> Result<Body, Fault> {
        Fault::Size
            .unless(self.original_size <= limits.max_block() && self.size <= limits.max_body())?;
        Fault::Size.unless((self.original_size == 0) == (self.size == 0))?;
        Ok(self)
    }

    /// Adds the header of a compact frame. One field checks the header and the body both.
    pub(super) fn write_compact(&self, version: Version, out: &mut Sink) {
        let start = out.len();
        out.put(&MAGIC);
        out.put_byte(version as u8 | COMPACT);
        out.put_varint(self.original_size);
        out.put_varint(self.size);
        out.put_int((checksum(&out.bytes()[start..]) ^ self.checksum).into(), 4);
    }

    /// Reads the compact header at the front of `bytes`, and gives its size too.
    pub fn read_compact(bytes: &[u8]) -> Result<(Body, usize), Fault> {
        let mut source = Source(bytes);
        Fault::Marker.unless(source.take(MAGIC.len())? == MAGIC)?;
        Fault::Marker.unless(matches!(version_and_form(source.byte()?), Ok((_, true))))?;
        let (original_size, size) = (source.varint()?, source.varint()?);
        let covered = &bytes[..bytes.len() - source.0.len()];
        let checksum = source.int(4)? as u32 ^ checksum(covered);
        Ok((Body { original_size, size, checksum }.within(COMPACT_LIMITS)?, covered.len() + 4))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct BlockHeader {
    /// The same in every record of a frame: the checksum of its first body.
    pub frame_id: u32,
    /// The original bytes of the frame before this block.
    pub offset: u64,
    pub body: Body,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct EndHeader {
    pub frame_id: u32,
    pub original_size: u64,
    pub blocks: u64,
    /// A checksum of the bodies' checksums, in order.
    pub digest: u32,
}

impl EndHeader {
    /// What the frame adds to the identity of its archive.
    pub fn identity(&self) -> u64 {
        u64::from(self.frame_id) << 32 | u64::from(self.digest)
    }
}

/// The identity of two archives when joined. The factor makes their order count.
pub fn joined_identity(front: u64, back: u64, frames_in_back: u64) -> u64 {
    front.wrapping_mul(3u64.wrapping_pow(frames_in_back as u32)).wrapping_add(back)
}

/// What may follow a frame header or a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Header {
    Block(BlockHeader),
    /// A piece of the catalogue. Its `offset` is where the piece before it starts in the frame, or 0 for
    /// the first. One with no body closes the catalogue.
    Catalogue(BlockHeader),
    End(EndHeader),
}

impl Header {
    pub(super) fn write(&self, out: &mut Sink) {
        let start = out.len();
        let fields = |marker, BlockHeader { frame_id, offset, body }| {
            (
                marker,
                frame_id,
                offset,
                body.original_size as u64 | (body.size as u64) << 24,
                body.checksum,
            )
        };
        let (marker, frame_id, place, sizes, sum) = match *self {
            Header::Block(header) => fields(BLOCK_MARKER, header),
            Header::Catalogue(header) => fields(CATALOGUE_MARKER, header),
            Header::End(EndHeader { frame_id, original_size, blocks, digest }) => {
                (END_MARKER, frame_id, original_size, blocks, digest)
            }
        };
        out.put(&marker);
        for (value, size) in [(frame_id.into(), 4), (place, 8), (sizes, 6), (sum.into(), 4)] {
            out.put_int(value, size);
        }
        out.put_checksum_from(start);
    }

    /// Reads the header at the front of `bytes`.
    pub fn read(bytes: &[u8]) -> Result<Header, Fault> {
        let bytes = Source(bytes).take(HEADER)?;
        let [is_end, is_catalogue] =
            [END_MARKER, CATALOGUE_MARKER].map(|it| bytes.starts_with(&it));
        Fault::Marker.unless(is_end || is_catalogue || bytes.starts_with(&BLOCK_MARKER))?;
        let mut fields = Source(&checked(bytes)?[END_MARKER.len()..]);
        let (frame_id, place) = (fields.int(4)? as u32, fields.int(8)?);
        let (sizes, sum) = (fields.int(6)?, fields.int(4)? as u32);
        if is_end {
            let end = EndHeader { frame_id, original_size: place, blocks: sizes, digest: sum };
            return Ok(Header::End(end));
        }
        let (original_size, size) = (sizes as usize & 0xff_ffff, (sizes >> 24) as usize);
        let body = Body { original_size, size, checksum: sum }.within(Version::LATEST)?;
        let header = BlockHeader { frame_id, offset: place, body };
        if is_catalogue {
            return Ok(Header::Catalogue(header));
        }
        Fault::Size
            .unless(original_size > 0 && place.checked_add(original_size as u64).is_some())?;
        Ok(Header::Block(header))
    }
}
