//! What an archive holds, without decoding it.

use crate::container::{FrameReader, Listing};
use crate::error::{At, Result};
use crate::far::{self, WindowSize};
use crate::input::Stream;
use crate::model::{Model, contents_of};
use std::io::Read;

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
    let listing = FrameReader::new(Stream(input)).read_to_end(|frames, block| {
        let body = frames.read_body(block, &mut buffer)?;
        let split = far::split(body, block.version, block.body.original_size).at(block.position)?;
        window = window.max(split.notice.window().map(WindowSize::bytes));
        let contents = match split.own_size {
            0 => Ok((Vec::new(), None)),
            size => contents_of(split.own_body, block.version, size),
        };
        let (mut models, needed) = contents.at(block.position)?;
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
