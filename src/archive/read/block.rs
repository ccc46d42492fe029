//! Decoding the body of a block, which any thread can do.

use crate::archive::Options;
use crate::base::Base;
use crate::container::Block;
use crate::error::{At, BaseFault, Error, Fault, Result};
use crate::far::{self, List, Notice, Own, Reference, Split, Wanted, WindowSize, weight_of};
use crate::model::{BodyReader, checksum_in};
use std::sync::Arc;

#[derive(Debug)]
pub(in crate::archive) struct BlockDecoder {
    pub options: Options,
    pub bodies: BodyReader,
    /// When recovering, the byte that stands for those lost in a base or in the source of a far copy.
    /// Without it, such a loss is an error.
    pub filler: Option<u8>,
}

/// A block whose own bytes are decoded, and whose far copies are still to be made.
#[derive(Debug)]
pub(in crate::archive) struct FarBlock {
    pub block: Block,
    pub notice: Notice,
    pub list: List,
    pub own: Arc<Own>,
}

impl BlockDecoder {
    pub fn new(options: &Options) -> BlockDecoder {
        let bodies = BodyReader::new(options.kernel, options.table.clone(), options.base.clone());
        BlockDecoder { options: options.clone(), bodies, filler: None }
    }

    /// Fills `out` and gives `None`. If the block was coded with a window, it decodes only the own bytes, and
    /// gives them for [`FarWindow::complete`](super::FarWindow::complete) to finish.
    pub fn decode(
        &mut self,
        block: &Block,
        body: &[u8],
        out: &mut [u8],
    ) -> Result<Option<FarBlock>> {
        let split = self.split(block, body)?;
        if split.notice.reach.is_none() {
            return self
                .bodies
                .read(split.own_body, block.version, out)
                .at(block.position)
                .map(|()| None);
        }
        let far = self.decode_split(block, &split)?;
        match split.notice.window() {
            Some(_) => Ok(Some(far)),
            None => {
                far.assemble(0, out, self.options.base.as_ref(), None, |_| Ok(None)).map(|_| None)
            }
        }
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
        self.decode_split(block, &self.split(block, body)?)
    }

    fn split<'a>(&self, block: &Block, body: &'a [u8]) -> Result<Split<'a>> {
        self.options.check_cancelled()?;
        far::split(body, block.version, block.body.original_size).at(block.position)
    }

    fn decode_split(&mut self, block: &Block, split: &Split) -> Result<FarBlock> {
        let (version, mut bytes) = (block.version, vec![0; split.own_size]);
        let is_partial = match self.filler {
            _ if bytes.is_empty() => Ok(false),
            None => self.bodies.read(split.own_body, version, &mut bytes).map(|()| false),
            Some(_) => {
                let filler =
                    self.filler.filter(|_| may_be_right(self.options.base.as_ref(), &split.notice));
                self.bodies.recover(split.own_body, version, &mut bytes, filler)
            }
        };
        let is_partial = is_partial.at(block.position)?;
        let list = List::read(split, self.options.kernel).at(block.position)?;
        let mut own = Own::new(bytes, checksum_in(split.own_body, split.own_size));
        own.is_partial = is_partial;
        Ok(FarBlock { block: block.clone(), notice: split.notice, list, own: Arc::new(own) })
    }
}

impl FarBlock {
    /// Its own bytes, if it is a block that a far copy can name by the offset `start`.
    pub fn as_source(&self, start: u64) -> Option<Arc<Own>> {
        let is_source = self.block.original.start == start && self.notice.window().is_some();
        (is_source && self.own.len() > 0).then(|| Arc::clone(&self.own))
    }

    /// Fills `out` with the block's bytes from `start` on, and tells whether any are the `filler`.
    /// `source` gives the own bytes of the block that starts at an offset in the original.
    pub fn assemble(
        &self,
        start: usize,
        out: &mut [u8],
        base: Option<&Base>,
        filler: Option<u8>,
        mut source: impl FnMut(u64) -> Result<Option<Arc<Own>>>,
    ) -> Result<bool> {
        let Block { position, ref original, offset_in_frame, .. } = self.block;
        let wanted = Wanted { position, start, out };
        if let Some(size) = self.notice.base_size().filter(|_| self.notice.copied > 0) {
            let (base, losses) = (base.ok_or(BaseFault::Missing(size))?, 0.into());
            let other_size = || Error::from(BaseFault::OtherSize(size));
            let Some(view) = base.candidates(size, false).next() else {
                // In a recovery, a base of another size will do if it has the bytes that are needed.
                let view = base.candidates(size, filler.is_some()).next().ok_or_else(other_size)?;
                return self
                    .list
                    .assemble_from_base(&self.own, wanted, view)
                    .map_err(|_| other_size());
            };
            let filler = filler.filter(|_| may_be_right(Some(base), &self.notice));
            let view = filler.map_or(view, |filler| view.recovering(filler, &losses));
            return self.list.assemble_from_base(&self.own, wanted, view);
        }
        let mut room = self.notice.window().map_or(0, WindowSize::bytes);
        let checked_source = |&Reference { distance, checksum }: &Reference| {
            let found = (distance <= offset_in_frame).then(|| source(original.start - distance));
            let Some(own) = found.transpose()?.flatten() else { return Ok(None) };
            // The sources of a block must fit its window together, which bounds the work to fetch them.
            room = room.checked_sub(weight_of(own.len())).ok_or(Fault::FarSource.at(position))?;
            Ok((own.checksum() == checksum).then_some(own))
        };
        self.list.assemble(&self.own, wanted, filler, checked_source)
    }
}

/// A block that has lost bytes has no checksum, so it must take none from a base that is known to be another.
fn may_be_right(base: Option<&Base>, notice: &Notice) -> bool {
    base.and_then(|base| base.is_archive_with(notice.base_identity)) != Some(false)
}
