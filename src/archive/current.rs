//! What the reading adapters share: the block that is being handed out.

use super::Options;
use super::block_reader::{BlockReader, Fetch, Pending, Sources};
use crate::container::walker::{Block, Walker};
use crate::error::Result;
use crate::wire::first_of;
use std::io::{self, BufRead, Read};
use std::ops::Range;

pub(super) fn read_buffered(input: &mut impl BufRead, buffer: &mut [u8]) -> io::Result<usize> {
    let amount = input.fill_buf()?.read(buffer)?;
    input.consume(amount);
    Ok(amount)
}

#[derive(Debug)]
pub(super) struct Current {
    options: Options,
    body: Vec<u8>,
    bytes: Vec<u8>,
    original: Range<u64>,
}

impl Current {
    pub fn new(options: &Options) -> Current {
        Current { options: options.clone(), body: Vec::new(), bytes: Vec::new(), original: 0..0 }
    }

    /// After a failure to read, it can be called again.
    pub fn read(&mut self, walker: &mut Walker<impl Read>, block: &Block) -> Result<()> {
        self.original = 0..0;
        self.options.check_output(block.original.end)?;
        walker.pass_body(block, &mut self.body)
    }

    /// Decodes the body that was read. Nothing is handed out until it is [`complete`](Current::complete).
    pub fn decode(&mut self, reader: &mut BlockReader, block: &Block) -> Result<Option<Pending>> {
        let body = block.checked(&self.body[..block.body.size])?;
        reader.read(block, body, first_of(&mut self.bytes, block.body.original_size))
    }

    pub fn complete(
        &mut self,
        reader: &mut BlockReader,
        block: &Block,
        pending: Option<Pending>,
        sources: &mut Sources,
        fetch: Option<&mut Fetch>,
    ) -> Result<()> {
        if let Some(pending) = pending {
            let out = &mut self.bytes[..block.body.original_size];
            sources.complete(block, pending, out, reader, fetch)?;
        }
        self.original = block.original.clone();
        Ok(())
    }

    /// Gives up the block's bytes, for another buffer.
    pub fn take(&mut self, spare: Vec<u8>) -> Vec<u8> {
        let Range { start, end } = std::mem::take(&mut self.original);
        self.bytes.truncate((end - start) as usize);
        std::mem::replace(&mut self.bytes, spare)
    }

    /// The rest of the block from that offset in the original, if it is in the block.
    pub fn from(&self, offset: u64) -> &[u8] {
        let Range { start, end } = self.original;
        if !self.original.contains(&offset) {
            return &[];
        }
        &self.bytes[(offset - start) as usize..(end - start) as usize]
    }
}
