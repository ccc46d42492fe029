//! The `Read` adapter.

use super::Options;
use super::block_reader::{BlockReader, Fetch, Pending, Sources};
use crate::container::walker::{Block, Walker};
use crate::error::Result;
use crate::wire::first_of;
use std::io::{self, BufRead, Read};
use std::ops::Range;

/// Reads the original of an archive, or of several joined. Every byte that it gives is checked.
///
/// After an error, every later read fails too.
///
/// ```
/// use std::io::BufRead;
///
/// let archive = huf::compress(b"first\nsecond\n");
/// let lines: Vec<String> = huf::Decoder::new(&archive[..]).lines().collect::<Result<_, _>>()?;
/// assert_eq!(lines, ["first", "second"]);
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct Decoder<R> {
    walker: Walker<R>,
    current: Current,
    position: u64,
    has_failed: bool,
}

impl<R: Read> Decoder<R> {
    /// With the default [`Options`].
    pub fn new(input: R) -> Decoder<R> {
        Decoder::with_options(input, &Options::new())
    }

    /// With the kernel, table, base and cap of `options`.
    pub fn with_options(input: R, options: &Options) -> Decoder<R> {
        let (walker, current) = (Walker::new(input), Current::new(options));
        Decoder { walker, current, position: 0, has_failed: false }
    }

    /// The input.
    pub fn get_ref(&self) -> &R {
        self.walker.input()
    }

    /// Gives the input back.
    pub fn into_inner(self) -> R {
        self.walker.into_input()
    }
}

impl<R: Read> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.has_failed {
            return Err(io::Error::other("an earlier read of this archive failed"));
        }
        if self.current.from(self.position).is_empty() {
            self.has_failed = true;
            if let Some(block) = self.walker.next_block()? {
                let pending = self.current.read(&mut self.walker, &block)?;
                self.current.complete(&block, pending, None)?;
            }
            self.has_failed = false;
        }
        Ok(self.current.from(self.position))
    }

    fn consume(&mut self, amount: usize) {
        self.position += amount.min(self.current.from(self.position).len()) as u64;
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        read_buffered(self, buffer)
    }
}

pub(super) fn read_buffered(input: &mut impl BufRead, buffer: &mut [u8]) -> io::Result<usize> {
    let amount = input.fill_buf()?.read(buffer)?;
    input.consume(amount);
    Ok(amount)
}

/// The block that an adapter is handing out.
#[derive(Debug)]
pub(super) struct Current {
    options: Options,
    reader: BlockReader,
    sources: Sources,
    body: Vec<u8>,
    bytes: Vec<u8>,
    original: Range<u64>,
}

impl Current {
    pub fn new(options: &Options) -> Current {
        let (reader, sources) = (BlockReader::new(options), Sources::new());
        Current {
            options: options.clone(),
            reader,
            sources,
            body: Vec::new(),
            bytes: Vec::new(),
            original: 0..0,
        }
    }

    /// Reads and decodes the body of `block`. Nothing is handed out until it is [`complete`](Current::complete).
    pub fn read(
        &mut self,
        walker: &mut Walker<impl Read>,
        block: &Block,
    ) -> Result<Option<Pending>> {
        self.original = 0..0;
        self.options.check_output(block.original.end)?;
        let body = walker.read_body(block, &mut self.body)?;
        self.reader.read(block, body, first_of(&mut self.bytes, block.body.original_size))
    }

    pub fn complete(
        &mut self,
        block: &Block,
        pending: Option<Pending>,
        fetch: Option<&mut Fetch>,
    ) -> Result<()> {
        if let Some(pending) = pending {
            let out = &mut self.bytes[..block.body.original_size];
            self.sources.complete(block, pending, out, &mut self.reader, fetch)?;
        }
        self.original = block.original.clone();
        Ok(())
    }

    /// Gives up the block and its start, for another buffer.
    pub fn take(&mut self, spare: Vec<u8>) -> (u64, Vec<u8>) {
        let Range { start, end } = std::mem::take(&mut self.original);
        self.bytes.truncate((end - start) as usize);
        (start, std::mem::replace(&mut self.bytes, spare))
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
