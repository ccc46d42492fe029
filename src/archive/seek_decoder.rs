//! The `Read + Seek` adapter.

use super::Options;
use super::atlas::Atlas;
use super::block_finder::BlockFinder;
use super::block_reader::BlockReader;
use super::current::{Current, read_buffered};
use crate::error::Result;
use std::io::{self, BufRead, Read, Seek, SeekFrom};

/// Reads the original of an archive at any offset, decoding only the blocks that it needs.
///
/// A damaged block fails the reads that touch it or a block with [far copies](Options::long) from it, and no others.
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
    finder: BlockFinder<R>,
    reader: BlockReader,
    current: Current,
    position: u64,
}

impl<R: Read + Seek> SeekDecoder<R> {
    /// Reads the end records of the archive that is the whole of `input`.
    pub fn new(input: R) -> Result<SeekDecoder<R>> {
        SeekDecoder::with_options(input, &Options::new())
    }

    /// With the kernel, table, base and cap of `options`. The cap applies to the size of the original.
    pub fn with_options(mut input: R, options: &Options) -> Result<SeekDecoder<R>> {
        let atlas = Atlas::of(&mut input)?;
        options.check_output(atlas.listing.original_size)?;
        let (reader, current) = (BlockReader::new(options), Current::new(options));
        Ok(SeekDecoder { finder: BlockFinder::new(input, atlas), reader, current, position: 0 })
    }

    /// The size of the original.
    pub fn original_size(&self) -> u64 {
        self.finder.atlas.listing.original_size
    }

    /// Gives the input back.
    pub fn into_inner(self) -> R {
        self.finder.into_input()
    }

    fn load_block(&mut self) -> Result<()> {
        let SeekDecoder { finder, reader, current, position } = self;
        let block = finder.read(*position, current)?;
        let pending = current.decode(reader, &block)?;
        finder.complete(reader, current, &block, pending)
    }
}

impl<R: Read + Seek> BufRead for SeekDecoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.position < self.original_size() && self.current.from(self.position).is_empty() {
            self.load_block()?;
        }
        Ok(self.current.from(self.position))
    }

    fn consume(&mut self, amount: usize) {
        self.position += amount.min(self.current.from(self.position).len()) as u64;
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
        self.position = sought(target, self.position, self.original_size())?;
        Ok(self.position)
    }
}

/// Where a seek leads from `position`, in `size` bytes.
pub(super) fn sought(target: SeekFrom, position: u64, size: u64) -> io::Result<u64> {
    let position = match target {
        SeekFrom::Start(offset) => Some(offset),
        SeekFrom::Current(by) => position.checked_add_signed(by),
        SeekFrom::End(by) => size.checked_add_signed(by),
    };
    position
        .ok_or_else(|| io::Error::new(io::ErrorKind::InvalidInput, "seek to an impossible offset"))
}
