//! The steps of reading a block at any offset that need the input. Decoding, between them, does not.

use super::atlas::Atlas;
use super::block_reader::{BlockReader, Pending, Sources};
use super::current::Current;
use crate::container::walker::{Block, Walker};
use crate::error::{Error, Result};
use std::io::{Read, Seek};

#[derive(Debug)]
pub(super) struct BlockFinder<R> {
    pub atlas: Atlas,
    walker: Walker<R>,
    sources: Sources,
    /// Whether the walker stands between two records, as it does unless a read has failed.
    can_walk_on: bool,
}

impl<R: Read + Seek> BlockFinder<R> {
    pub fn new(input: R, atlas: Atlas) -> BlockFinder<R> {
        BlockFinder {
            atlas,
            walker: Walker::new(input),
            sources: Sources::new(),
            can_walk_on: false,
        }
    }

    pub fn into_input(self) -> R {
        self.walker.into_input()
    }

    /// Reads the body of the block that holds `offset` of the original into `current`.
    pub fn read(&mut self, offset: u64, current: &mut Current) -> Result<Block> {
        let BlockFinder { atlas, walker, can_walk_on, .. } = self;
        let walks_on = std::mem::take(can_walk_on) && walker.original() == offset;
        let block = match atlas.find(walker, offset, walks_on) {
            // A jump by the index may pass the damage, and the result must not depend on the last read.
            Err(error) if walks_on && !matches!(error, Error::Read(_)) => {
                atlas.find(walker, offset, false)
            }
            found => found,
        }?;
        current.read(walker, &block)?;
        walker.confirm(|walker, block, _| walker.seek_past_body(block))?;
        *can_walk_on = true;
        Ok(block)
    }

    /// Makes any far copies of a block that has been decoded.
    pub fn complete(
        &mut self,
        reader: &mut BlockReader,
        current: &mut Current,
        block: &Block,
        pending: Option<Pending>,
    ) -> Result<()> {
        let BlockFinder { atlas, walker, sources, can_walk_on } = self;
        let mut fetch = |offset, body: &mut Vec<u8>| atlas.fetch(walker, offset, body);
        let outcome = current.complete(reader, block, pending, sources, Some(&mut fetch));
        *can_walk_on &= outcome.is_ok();
        outcome
    }
}
