//! The `Read + Seek` adapter.

use super::block_stream::{BlockStream, read_buffered};
use super::file::ArchiveFile;
use crate::archive::Options;
use crate::error::{Error, Result};
use crate::input::Seeking;
use std::io::{self, BufRead, Read, Seek, SeekFrom};

/// Reads the original of an archive at any offset, decoding only the blocks that it needs.
///
/// A damaged block fails the reads that touch it or a block with [far copies](Options::long) from it, and no others.
/// Where the archive has parity, damage is [repaired in memory](Options::on_repair). After `WouldBlock`
/// from the input, repeat the call. [Threads](Options::threads) decode ahead while the reads are in order.
///
/// ```
/// use std::io::{Cursor, Read, Seek, SeekFrom};
///
/// let archive = huf::compress(b"skip to the end");
/// let mut decoder = huf::SeekDecoder::new(Cursor::new(archive))?;
/// decoder.seek(SeekFrom::End(-3))?;
/// assert_eq!(std::io::read_to_string(decoder)?, "end");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct SeekDecoder<R> {
    pub(super) blocks: BlockStream<Box<ArchiveFile<Seeking<R>>>>,
    /// Known once the end records have been read.
    size: Option<u64>,
    /// The offset of the next block that `blocks` gives, unless it has failed.
    next: Option<u64>,
}

impl<R: Read + Seek> SeekDecoder<R> {
    /// Reads the end records of the archive that is the whole of `input`.
    pub fn new(input: R) -> Result<SeekDecoder<R>> {
        SeekDecoder::with_options(input, &Options::new())
    }

    /// With the threads, kernel, table, base and caps of `options`. The cap on the output applies
    /// to the size of the original.
    pub fn with_options(input: R, options: &Options) -> Result<SeekDecoder<R>> {
        let mut decoder = SeekDecoder::lazy(input, options)?;
        decoder.read_size().map(|_| decoder)
    }

    /// As [`with_options`](SeekDecoder::with_options), but reads the end records only for a seek.
    /// So an archive whose end is missing gives what it has.
    pub fn lazy(input: R, options: &Options) -> Result<SeekDecoder<R>> {
        let (reader, size) = Seeking::new(input)?;
        let blocks = BlockStream::new(Box::new(ArchiveFile::new(reader, size, options)), options);
        Ok(SeekDecoder { blocks, size: None, next: Some(0) })
    }

    /// The size of the original. A [`lazy`](SeekDecoder::lazy) decoder gives 0 until a seek from the end.
    pub fn original_size(&self) -> u64 {
        self.size.unwrap_or(0)
    }

    /// Gives the input back.
    pub fn into_inner(self) -> R {
        self.blocks.frames.input.input.into_reader().into_inner()
    }

    pub(super) fn read_size(&mut self) -> Result<u64> {
        let frames = &self.blocks.frames;
        let size = self
            .size
            .map_or_else(|| frames.input.input.listing().map(|it| it.original_size), Ok)?;
        if size > frames.max_output {
            return Err(Error::TooLarge { limit: frames.max_output });
        }
        Ok(*self.size.insert(size))
    }

    /// The rest of the block from `offset` on. At the end of the original it is empty.
    pub(super) fn bytes_at(&mut self, offset: u64) -> Result<&[u8]> {
        self.blocks.offset = offset;
        if self.blocks.rest().is_empty() {
            self.load_block()?;
        }
        Ok(self.blocks.rest())
    }

    /// Decodes the block that holds the position, if there is one.
    fn load_block(&mut self) -> Result<()> {
        let offset = self.blocks.offset;
        // An offset a little further on is probably in the next block, which a thread may have decoded already.
        let reach = self.blocks.current_range().map_or(1, |it| it.end - it.start);
        if self.next.is_some_and(|next| offset.wrapping_sub(next) < reach) {
            match self.advance(true) {
                Ok(()) if self.blocks.current_range().is_some_and(|it| it.end <= offset) => {}
                // A jump by the index may pass damage between two blocks. Reading from the very
                // start checks the whole archive, and does not try that.
                Err(error) if error.is_damage() && self.blocks.has_jumped => {}
                outcome => return outcome,
            }
        }
        match self.blocks.frames.input.input.find(offset) {
            Ok(checkpoint) => self.blocks.jump_to(checkpoint),
            Err(Error::PastEnd { .. }) => return Ok(()),
            Err(error) => return Err(error),
        }
        self.next = Some(self.blocks.frames.tally.original_size);
        self.advance(false)
    }

    fn advance(&mut self, reads_ahead: bool) -> Result<()> {
        let outcome = self.blocks.advance(reads_ahead);
        match &outcome {
            Ok(()) => self.next = self.blocks.current_range().map(|it| it.end).or(self.next),
            Err(error) if error.is_pause() => {}
            Err(_) => self.next = None,
        }
        outcome
    }
}

impl<R: Read + Seek> BufRead for SeekDecoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        Ok(self.bytes_at(self.blocks.offset)?)
    }

    fn consume(&mut self, amount: usize) {
        self.blocks.consume(amount);
    }
}

impl<R: Read + Seek> Read for SeekDecoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        read_buffered(self, buffer)
    }
}

impl<R: Read + Seek> Seek for SeekDecoder<R> {
    /// As with a file, a place after the end is allowed and reads as nothing.
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let offset = match target {
            SeekFrom::Start(offset) => Some(offset),
            SeekFrom::Current(by) => self.blocks.offset.checked_add_signed(by),
            SeekFrom::End(by) => self.read_size()?.checked_add_signed(by),
        };
        let impossible =
            || io::Error::new(io::ErrorKind::InvalidInput, "seek to an impossible offset");
        self.blocks.offset = offset.ok_or_else(impossible)?;
        Ok(self.blocks.offset)
    }
}
