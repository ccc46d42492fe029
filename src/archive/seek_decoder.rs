//! The `Read + Seek` adapter.

use super::Listing;
use super::Options;
use super::atlas::Atlas;
use super::block_reader::{BlockReader, Sources};
use super::current::{Current, read_buffered};
use crate::container::walker::Walker;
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
    walker: Walker<R>,
    atlas: Atlas,
    reader: BlockReader,
    current: Current,
    sources: Sources,
    position: u64,
    /// Whether the walker stands between two records, as it does unless a read has failed.
    can_walk_on: bool,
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
        Ok(SeekDecoder::with_atlas(input, atlas, options))
    }

    fn with_atlas(input: R, atlas: Atlas, options: &Options) -> SeekDecoder<R> {
        let (walker, current, sources) =
            (Walker::new(input), Current::new(options), Sources::new());
        let reader = BlockReader::new(options);
        SeekDecoder { walker, atlas, reader, current, sources, position: 0, can_walk_on: false }
    }

    /// The size of the original.
    pub fn original_size(&self) -> u64 {
        self.atlas.listing.original_size
    }

    /// Gives the input back.
    pub fn into_inner(self) -> R {
        self.walker.into_input()
    }

    /// A decoder that reads the intact blocks even if the totals cannot be had, and those totals.
    pub(super) fn despite_damage(
        mut input: R,
        options: &Options,
    ) -> (SeekDecoder<R>, Result<Listing>) {
        let (listing, atlas) = match Atlas::of(&mut input) {
            Ok(atlas) => (Ok(atlas.listing), atlas),
            Err(error) => (Err(error), Atlas::BLANK),
        };
        (SeekDecoder::with_atlas(input, atlas, options), listing)
    }

    /// The start and the bytes of the block that holds `offset`. The next one goes into `spare`.
    pub(super) fn take_block(&mut self, offset: u64, spare: Vec<u8>) -> Result<(u64, Vec<u8>)> {
        self.position = offset;
        self.load_block()?;
        Ok(self.current.take(spare))
    }

    fn load_block(&mut self) -> Result<()> {
        let SeekDecoder { walker, atlas, reader, current, sources, position, can_walk_on } = self;
        let walks_on = std::mem::take(can_walk_on) && walker.original() == *position;
        let block = atlas.find(walker, *position, walks_on)?;
        current.read(walker, &block)?;
        let pending = current.decode(reader, &block)?;
        walker.confirm(|walker, block, _| walker.seek_past_body(block))?;
        current.complete(
            reader,
            &block,
            pending,
            sources,
            Some(&mut |offset, body| atlas.fetch(walker, offset, body)),
        )?;
        *can_walk_on = true;
        Ok(())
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
