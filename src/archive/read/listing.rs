//! What an archive holds, without decoding it.

use crate::container::frame_reader::{Block, FrameReader};
use crate::error::Result;
use crate::far::{self, WindowSize};
use crate::input::{Input, Stream};
use crate::model::{Model, contents_of};
use std::io::Read;

/// The totals of an archive, over all its frames.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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

impl Listing {
    pub(super) const EMPTY: Listing = Listing {
        original_size: 0,
        compressed_size: 0,
        frames: 0,
        blocks: 0,
        version: 1,
        base_size: None,
        identity: 0,
        base_identity: None,
        has_catalogue: false,
        window: None,
        parity: None,
    };
}

/// One block of an archive.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BlockInfo {
    /// Where its bytes start in the original, over all frames.
    pub original_offset: u64,
    /// Their number.
    pub original_size: u64,
    /// Where its header starts in the archive.
    pub compressed_offset: u64,
    /// The size of its header and body.
    pub compressed_size: u64,
    /// The models that it uses, in the order of their first use.
    pub models: Vec<Model>,
    /// The original bytes that are [far copies](crate::Options::long), and so take no model.
    pub copied_size: u64,
}

/// Reads all of `input` and calls `each` for every block. It needs no seeking and no shared table.
pub fn list_blocks(input: impl Read, mut each: impl FnMut(&BlockInfo)) -> Result<Listing> {
    let (mut buffer, mut base_size, mut window, mut base_identity) = (Vec::new(), None, None, None);
    let listing = list_forwards(&mut FrameReader::new(Stream(input)), |frames, block| {
        let body = frames.read_body(block, &mut buffer)?;
        let split = far::split(body, block.version, block.body.original_size)
            .map_err(|fault| fault.at(block.position))?;
        window = window.max(split.notice.window().map(WindowSize::bytes));
        let contents = match split.own_size {
            0 => Ok((Vec::new(), None)),
            size => contents_of(split.own_body, block.version, size),
        };
        let (mut models, needed) = contents.map_err(|refusal| refusal.at(block.position))?;
        base_size = base_size.or(split.notice.base_size()).or(needed);
        base_identity = base_identity.or(split.notice.base_identity);
        let is_from_base = split.notice.base_size().is_some();
        models.extend((is_from_base && !models.contains(&Model::Base)).then_some(Model::Base));
        each(&BlockInfo {
            original_offset: block.original.start,
            original_size: block.body.original_size as u64,
            compressed_offset: block.position,
            compressed_size: frames.input.position() - block.position,
            models,
            copied_size: if is_from_base { 0 } else { split.notice.copied as u64 },
        });
        Ok(())
    })?;
    Ok(Listing { base_size, base_identity, window, ..listing })
}

/// Reads to the end. `pass` takes the reader past the body of each block.
pub(super) fn list_forwards<I: Input>(
    frames: &mut FrameReader<I>,
    mut pass: impl FnMut(&mut FrameReader<I>, &Block) -> Result<()>,
) -> Result<Listing> {
    while let Some(block) = frames.next_block()? {
        pass(frames, &block)?;
    }
    Ok(Listing {
        original_size: frames.tally.original,
        compressed_size: frames.input.position(),
        frames: frames.tally.frames,
        blocks: frames.tally.blocks,
        version: frames.tally.highest_version,
        parity: frames.parity(),
        identity: frames.tally.identity,
        has_catalogue: frames.tally.has_catalogue,
        ..Listing::EMPTY
    })
}
