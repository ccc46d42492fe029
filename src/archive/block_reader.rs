//! Decoding a block: first its body, which any thread can do, and then in order any far copies.

use super::Options;
use crate::container::walker::Block;
use crate::error::{Fault, Result};
use crate::far::{self, List, Own, Reference, Split, Window, WindowSize};
use crate::model::{BodyReader, checksum_in};
use crate::version::Version;
use std::sync::Arc;

#[derive(Debug)]
pub(super) struct BlockReader {
    options: Options,
    pub bodies: BodyReader,
}

/// A block whose own bytes are decoded, and whose copies are still to be made.
#[derive(Debug)]
pub(super) struct Pending {
    window: WindowSize,
    list: List,
    own: Arc<Own>,
}

impl BlockReader {
    pub fn new(options: &Options) -> BlockReader {
        BlockReader { options: options.clone(), bodies: options.body_reader() }
    }

    /// Fills `out`, unless the block has a window. Then [`Sources::complete`] does.
    pub fn read(&mut self, block: &Block, body: &[u8], out: &mut [u8]) -> Result<Option<Pending>> {
        self.options.check_cancelled()?;
        let split = self.split(block, body)?;
        let Some(window) = split.window else {
            self.bodies
                .read(body, block.version, out)
                .map_err(|refusal| refusal.at(block.position))?;
            return Ok(None);
        };
        let own = self.read_own(block.position, split.own_body, split.own_size)?;
        let list = List::read(&split, self.options.chosen_kernel())
            .map_err(|refusal| refusal.at(block.position))?;
        Ok(Some(Pending { window, list, own }))
    }

    /// As [`BlockReader::read`], and checks the body. Decoding first hides the wait for memory, and
    /// leaves the body in the cache for its checksum.
    pub fn read_and_check(
        &mut self,
        block: &Block,
        body: &[u8],
        out: &mut [u8],
    ) -> Result<Option<Pending>> {
        let decoded = self.read(block, body, out);
        block.checked(body).and(decoded)
    }

    fn split<'a>(&self, block: &Block, body: &'a [u8]) -> Result<Split<'a>> {
        let split = far::split(body, block.version, block.body.original_size)
            .map_err(|fault| fault.at(block.position))?;
        split.window.map_or(Ok(()), |size| self.options.check_window(size)).map(|()| split)
    }

    fn read_own(&mut self, position: u64, body: &[u8], size: usize) -> Result<Arc<Own>> {
        let mut own = vec![0; size];
        if size > 0 {
            self.bodies
                .read(body, Version::Fourth, &mut own)
                .map_err(|refusal| refusal.at(position))?;
        }
        Ok(Arc::new(Own::with_checksum(own, checksum_in(body, size))))
    }
}

/// Finds the block that holds an offset in the original, and reads its body into a buffer.
pub(super) type Fetch<'a> = dyn FnMut(u64, &mut Vec<u8>) -> Result<Block> + 'a;
pub(super) type SendFetch<'a> = dyn FnMut(u64, &mut Vec<u8>) -> Result<Block> + Send + 'a;

#[derive(Debug)]
enum Kept {
    Decoded(Arc<Own>),
    /// A block that was passed on the way to a range, and may never be needed.
    Coded {
        position: u64,
        body: Vec<u8>,
        size: usize,
    },
}

/// The blocks that far copies may name, by their offset in the original.
#[derive(Debug)]
pub(super) struct Sources(Window<Kept>);

impl Sources {
    pub fn new() -> Sources {
        Sources(Window::new())
    }

    /// Fills `out` with the block, and keeps its own bytes. With seekable input, there is a way to
    /// `fetch` the sources that were not passed.
    pub fn complete(
        &mut self,
        block: &Block,
        pending: Pending,
        out: &mut [u8],
        reader: &mut BlockReader,
        mut fetch: Option<&mut Fetch>,
    ) -> Result<()> {
        let Pending { window, list, own } = pending;
        let (mut sources, mut weight) = (Vec::new(), 0);
        for &Reference { distance, checksum } in &list.references {
            Fault::FarSource
                .unless(distance <= block.offset_in_frame)
                .map_err(|fault| fault.at(block.position))?;
            let start = block.original.start - distance;
            let source = match (self.0.get_mut(start), &mut fetch) {
                (Some(kept), _) => Some(kept.decoded(reader)?),
                (None, Some(fetch)) => self.fetch(start, window, reader, fetch)?,
                (None, None) => None,
            };
            weight += source.as_ref().map_or(0, |own| Window::<Kept>::weight_of(own.bytes.len()));
            let source =
                source.filter(|own| own.checksum() == checksum && weight <= window.bytes());
            sources.push(Some(source.ok_or(Fault::FarSource.at(block.position))?));
        }
        list.assemble(&own.bytes, &sources, out).map_err(|fault| fault.at(block.position))?;
        self.0.add(block.original.start, Kept::Decoded(Arc::clone(&own)), own.bytes.len(), window);
        Ok(())
    }

    fn fetch(
        &mut self,
        start: u64,
        window: WindowSize,
        reader: &mut BlockReader,
        fetch: &mut Fetch,
    ) -> Result<Option<Arc<Own>>> {
        let mut body = Vec::new();
        let source = fetch(start, &mut body)?;
        let split = reader.split(&source, &body)?;
        if source.original.start != start || split.window.is_none() || split.own_size == 0 {
            return Ok(None);
        }
        let own = reader.read_own(source.position, split.own_body, split.own_size)?;
        self.0.add(start, Kept::Decoded(Arc::clone(&own)), split.own_size, window);
        Ok(Some(own))
    }

    /// Keeps a block that a stream has passed. Damage to it counts only if it is needed.
    pub fn shelve(&mut self, block: &Block, body: &[u8], reader: &mut BlockReader) {
        let Ok(Split { window: Some(window), own_body, own_size: size, .. }) =
            block.checked(body).and_then(|body| reader.split(block, body))
        else {
            return;
        };
        let mut kept = Kept::Coded { position: block.position, body: own_body.to_vec(), size };
        // Memory is held to the window by keeping the smaller form.
        if own_body.len() <= size || kept.decoded(reader).is_ok() {
            self.0.add(block.original.start, kept, size, window);
        }
    }
}

impl Kept {
    fn decoded(&mut self, reader: &mut BlockReader) -> Result<Arc<Own>> {
        let own = match self {
            Kept::Decoded(own) => Arc::clone(own),
            Kept::Coded { position, body, size } => reader.read_own(*position, body, *size)?,
        };
        *self = Kept::Decoded(Arc::clone(&own));
        Ok(own)
    }
}
