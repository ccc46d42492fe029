//! Filling in far copies, from the own bytes of the blocks before.

use super::block::{BlockDecoder, FarBlock};
use super::file::ArchiveFile;
use crate::archive::Options;
use crate::container::Block;
use crate::error::{Error, Result};
use crate::far::{self, Own, Window, WindowSize};
use crate::input::ReadAt;
use std::sync::Arc;

#[derive(Debug)]
enum Held {
    Decoded(Arc<Own>),
    /// A block, with its body, that a stream passed on the way to a range. It may never be needed.
    Undecoded(Block, Vec<u8>),
}

/// The blocks that far copies may name, by their offset in the original.
#[derive(Debug)]
pub(in crate::archive) struct FarWindow {
    held: Window<Held>,
    /// For the sources that are not held decoded. Its filler also stands for those that are lost.
    pub decoder: BlockDecoder,
    /// Whether blocks were skipped or dropped early, so that a source that is not held may still be valid.
    pub has_gaps: bool,
}

impl FarWindow {
    pub fn new(options: &Options) -> FarWindow {
        FarWindow { held: Window::new(), decoder: BlockDecoder::new(options), has_gaps: false }
    }

    /// Fills `out` with what [`BlockDecoder::decode`] left to do, and holds the block for later ones.
    /// A source that is not held is read again from `file`. Tells whether any byte is the decoder's filler.
    pub fn complete(
        &mut self,
        far: Option<&FarBlock>,
        out: &mut [u8],
        file: Option<&ArchiveFile<dyn ReadAt + '_>>,
    ) -> Result<bool> {
        let Some(far) = far else { return Ok(false) };
        let base = self.decoder.options.base.clone();
        let has_loss = far.assemble(0, out, base.as_ref(), self.decoder.filler, |start| {
            if let Some(held) = self.held.get_mut(start) {
                return held.decoded(&mut self.decoder).map(Some);
            }
            let Some(file) = file.filter(|_| self.has_gaps) else { return Ok(None) };
            let (block, mut body) = (file.block_at(start)?, Vec::new());
            let source = self.decoder.decode_own(&block, file.read_body(&block, &mut body)?)?;
            self.hold(&source, true)?;
            Ok(source.as_source(start))
        })?;
        self.hold(far, file.is_some()).map(|()| has_loss)
    }

    /// If the input `can_reread` a block, holding it is only a shortcut, and yields to the limit on memory.
    pub fn hold(&mut self, far: &FarBlock, can_reread: bool) -> Result<()> {
        let Some(window) = far.notice.window() else { return Ok(()) };
        let held = Held::Decoded(Arc::clone(&far.own));
        self.held.add(far.block.original.start, held, far.own.len(), window.bytes());
        self.keep_to_limit(window, can_reread)
    }

    /// Holds a block whose `body` has not been checked. Damage to it counts only if it is needed.
    pub fn hold_undecoded(&mut self, block: &Block, body: &[u8]) -> Result<()> {
        let split = far::split(body, block.version, block.body.original_size);
        let Ok((Some(window), own_size)) = split.map(|it| (it.notice.window(), it.own_size)) else {
            return Ok(());
        };
        let mut held = Held::Undecoded(block.clone(), body.to_vec());
        // The smaller form is kept, so that memory stays within the window.
        if block.check(body).is_ok()
            && (body.len() <= own_size || held.decoded(&mut self.decoder).is_ok())
        {
            self.held.add(block.original.start, held, own_size, window.bytes());
        }
        self.keep_to_limit(window, false)
    }

    fn keep_to_limit(&mut self, window: WindowSize, can_reread: bool) -> Result<()> {
        let limit = self.decoder.options.max_window;
        if self.held.weight > limit {
            if !can_reread {
                return Err(Error::WindowTooLarge { needed: window.bytes(), limit });
            }
            self.held.shrink_to(limit);
            self.has_gaps = true;
        }
        Ok(())
    }
}

impl Held {
    fn decoded(&mut self, decoder: &mut BlockDecoder) -> Result<Arc<Own>> {
        let own = match self {
            Held::Decoded(own) => Arc::clone(own),
            Held::Undecoded(block, body) => decoder.decode_own(block, body)?.own,
        };
        *self = Held::Decoded(Arc::clone(&own));
        Ok(own)
    }
}
