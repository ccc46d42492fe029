//! What reading finds in an archive: its blocks, the places to start from, and its totals.

use super::record::{Body, HEADER};
use crate::error::{At, Fault, Result};
use crate::version::Version;
use std::ops::Range;

/// A block whose header has been read.
#[derive(Clone, Debug)]
pub(crate) struct Block {
    /// Where its header starts in the archive, and where its body does.
    pub position: u64,
    pub body_position: u64,
    /// Its place in the original, over all frames.
    pub original: Range<u64>,
    /// The original bytes of its frame that come before it.
    pub offset_in_frame: u64,
    pub body: Body,
    pub version: Version,
}

impl Block {
    /// A record that was found apart from its frame, and so gets the widest limits. It starts at `start` in the original.
    pub fn apart(position: u64, start: u64, body: Body) -> Block {
        let (body_position, version) = (position + HEADER as u64, Version::LATEST);
        let original = start..start + body.original_size as u64;
        Block { position, body_position, original, offset_in_frame: start, body, version }
    }

    pub fn check(&self, body: &[u8]) -> Result<()> {
        Fault::Checksum.unless(self.body.matches(body)).at(self.position)
    }
}

/// A place that reading can start at: a frame, or a block inside one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Checkpoint {
    pub position: u64,
    /// The original bytes before it, over all frames.
    pub original: u64,
    /// Where its frame lies in the archive. Empty if only the start is known.
    pub frame: Range<u64>,
    /// For a block inside the frame: the frame's id, and its original bytes before the block.
    pub inside: Option<(u32, u64)>,
    /// The frame's version, if it is known.
    pub version: Option<Version>,
}

/// The totals of an archive, over all its frames.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Listing {
    /// The size of the original.
    pub original_size: u64,
    /// The size of the archive.
    pub compressed_size: u64,
    /// The number of archives that were joined to make it.
    pub frames: u64,
    /// The number of blocks.
    pub blocks: u64,
    /// The highest format version of any frame.
    pub version: u8,
    /// The size of the [`Base`](crate::Base) that it needs, if any. Of several, the first.
    pub base_size: Option<u64>,
    /// A number that tells it from other archives, whatever its name or its parity.
    pub identity: u64,
    /// The identity of its base, if that was an archive. Of several, the first.
    pub base_identity: Option<u64>,
    /// Whether it has a catalogue of the members of a tar.
    pub has_catalogue: bool,
    /// The bytes in its [window](crate::Options::long), if it has one. Of several, the largest.
    pub window: Option<u64>,
    /// Its percentage of [parity](crate::Options::parity), if it has any. Of several, the first.
    pub parity: Option<u8>,
}
