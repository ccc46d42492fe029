//! Decoding the body of a block, which any thread can do.

use crate::archive::Options;
use crate::container::frame_reader::Block;
use crate::error::{Fault, Result};
use crate::far::{self, List, Own, Reference, WindowSize, weight_of};
use crate::model::{BodyReader, checksum_in};
use std::sync::Arc;

#[derive(Debug)]
pub(in crate::archive) struct BlockDecoder {
    options: Options,
    pub bodies: BodyReader,
    /// When recovering, the byte that stands for those lost in a base or in the source of a far copy.
    /// Without it, such a loss is an error.
    pub filler: Option<u8>,
}

/// A block whose own bytes are decoded, and whose far copies are still to be made.
#[derive(Debug)]
pub(in crate::archive) struct FarBlock {
    pub block: Block,
    /// Without one, the block is all own bytes, and no other copies from it.
    pub window: Option<WindowSize>,
    pub list: List,
    pub own: Arc<Own>,
}

impl BlockDecoder {
    pub fn new(options: &Options) -> BlockDecoder {
        BlockDecoder { options: options.clone(), bodies: options.body_reader(), filler: None }
    }

    /// Fills `out`, unless the block has a window. Then [`FarWindow::complete`](super::FarWindow::complete) does.
    pub fn decode(
        &mut self,
        block: &Block,
        body: &[u8],
        out: &mut [u8],
    ) -> Result<Option<FarBlock>> {
        if far::has_notice(body, block.version) {
            return self.decode_own(block, body).map(Some);
        }
        self.options.check_cancelled()?;
        self.bodies
            .read(body, block.version, out)
            .map(|()| None)
            .map_err(|it| it.at(block.position))
    }

    /// As [`BlockDecoder::decode`], for a body that has not been checked. Decoding first hides the wait
    /// for memory, and leaves the body in the cache for its checksum.
    pub fn decode_and_check(
        &mut self,
        block: &Block,
        body: &[u8],
        out: &mut [u8],
    ) -> Result<Option<FarBlock>> {
        let decoded = self.decode(block, body, out);
        block.check(body).and(decoded)
    }

    /// Decodes the own bytes of any block into a buffer that others can share.
    pub fn decode_own(&mut self, block: &Block, body: &[u8]) -> Result<FarBlock> {
        self.options.check_cancelled()?;
        let (version, position) = (block.version, block.position);
        let split =
            far::split(body, version, block.body.original_size).map_err(|it| it.at(position))?;
        let mut bytes = vec![0; split.own_size];
        let is_partial = match self.filler {
            _ if bytes.is_empty() => Ok(false),
            None => self.bodies.read(split.own_body, version, &mut bytes).map(|()| false),
            Some(filler) => self.bodies.recover(split.own_body, version, &mut bytes, filler),
        };
        let is_partial = is_partial.map_err(|refusal| refusal.at(position))?;
        let list =
            List::read(&split, self.options.chosen_kernel()).map_err(|it| it.at(position))?;
        let own = Own::decoded(bytes, checksum_in(split.own_body, split.own_size), is_partial);
        Ok(FarBlock { block: block.clone(), window: split.window, list, own: Arc::new(own) })
    }
}

impl FarBlock {
    /// Its own bytes, if it is a block that a far copy can name by the offset `start`.
    pub fn as_source(&self, start: u64) -> Option<Arc<Own>> {
        let is_source = self.block.original.start == start && self.window.is_some();
        (is_source && self.own.len() > 0).then(|| Arc::clone(&self.own))
    }

    /// Fills `out` with the block's bytes from `start` on, and tells whether any are the `filler`.
    /// `source` gives the own bytes of the block that starts at an offset in the original.
    pub fn assemble(
        &self,
        start: usize,
        out: &mut [u8],
        filler: Option<u8>,
        mut source: impl FnMut(u64) -> Result<Option<Arc<Own>>>,
    ) -> Result<bool> {
        let Block { position, ref original, offset_in_frame, .. } = self.block;
        let mut room = self.window.map_or(0, WindowSize::bytes);
        let checked_source = |&Reference { distance, checksum }: &Reference| {
            let found = (distance <= offset_in_frame).then(|| source(original.start - distance));
            let Some(own) = found.transpose()?.flatten() else { return Ok(None) };
            // The sources of a block must fit its window together, which bounds the work to fetch them.
            room = room.checked_sub(weight_of(own.len())).ok_or(Fault::FarSource.at(position))?;
            Ok((own.checksum() == checksum).then_some(own))
        };
        self.list.assemble(&self.own, start, out, filler, position, checked_source)
    }
}
