//! An archive that can be read at any offset: its blocks are found by the index, and its damage is
//! repaired in memory as it is met.

use super::seek_index::SeekIndex;
use crate::archive::Options;
use crate::archive::options::OnRepair;
use crate::archive::repair::Patches;
use crate::container::record::{HEADER, Header};
use crate::container::{Block, Checkpoint, FrameReader, Listing};
use crate::error::{Error, Fault, Result};
use crate::input::{Input, ReadAt, Seeking, Stored, Stream};
use crate::threads::lock;
use crate::version::Version;
use std::io::{self, Read, Seek};
use std::ops::Deref;
use std::sync::{Arc, Mutex};

/// The totals of the archive that is the whole of `input`, from its end records alone.
///
/// It does not read the blocks, so it does not show that they are intact.
///
/// ```
/// let joined = [huf::compress(b"one "), huf::compress(b"two")].concat();
/// let listing = huf::list(std::io::Cursor::new(joined))?;
/// assert_eq!((listing.original_size, listing.frames), (7, 2));
/// # Ok::<(), huf::Error>(())
/// ```
pub fn list(input: impl Read + Seek) -> Result<Listing> {
    let (reader, size) = Seeking::new(input)?;
    ArchiveFile::new(reader, size, &Options::new().check_parity(true)).listing()
}

#[derive(Debug)]
pub(in crate::archive) struct ArchiveFile<R: ?Sized> {
    index: Mutex<SeekIndex>,
    patches: Mutex<Patches>,
    /// Held during a repair, so that threads that meet the same damage repair it once.
    repairing: Mutex<()>,
    /// Otherwise damage is an error, and a repair is only tried out for `on_repair`.
    applies_repairs: bool,
    on_repair: Option<Arc<OnRepair>>,
    stored: Stored<R>,
}

/// An input that may be a file.
pub(super) trait MaybeFile: Input {
    fn as_file(&self) -> Option<&ArchiveFile<dyn ReadAt + '_>> {
        None
    }
}

impl<R> ArchiveFile<R> {
    pub fn new(reader: R, size: u64, options: &Options) -> ArchiveFile<R> {
        ArchiveFile {
            stored: Stored::new(reader, size),
            index: Mutex::new(SeekIndex::new(size)),
            patches: Mutex::default(),
            repairing: Mutex::default(),
            applies_repairs: !options.checks_parity,
            on_repair: options.on_repair.clone(),
        }
    }

    pub fn into_reader(self) -> R {
        self.stored.reader
    }
}

impl<R: ReadAt + ?Sized> ArchiveFile<R> {
    pub fn is_patched(&self) -> bool {
        !lock(&self.patches).is_empty()
    }

    /// From the end records if they add up. Otherwise reading from the front finds what is wrong.
    pub fn listing(&self) -> Result<Listing> {
        self.listing_from_the_end()?.map_or_else(|| self.listing_from_the_front(), Ok)
    }

    pub fn listing_from_the_front(&self) -> Result<Listing> {
        FrameReader::new(self).read_to_end(FrameReader::skip_body)
    }

    pub fn listing_from_the_end(&self) -> Result<Option<Listing>> {
        lock(&self.index).read_end_records(&mut &*self)
    }

    /// Where to start reading for `offset` of the original: at the very block that holds it.
    pub fn find(&self, offset: u64) -> Result<Checkpoint> {
        let (mut frames, block) = self.read_up_to(offset, offset)?;
        let checkpoint = frames.checkpoint(&block);
        if frames.is_in_doubt {
            frames.skip_body(&block)?;
            frames.confirm()?;
        }
        Ok(checkpoint)
    }

    /// The block that holds `offset` of the original. Past a damaged header it may be of another
    /// frame, so a checksum from elsewhere must vouch for its bytes.
    pub fn block_at(&self, offset: u64) -> Result<Block> {
        self.read_up_to(offset, offset).map(|(_, block)| block)
    }

    /// Reads the body of `block` into `buffer`, and checks it.
    pub fn read_body<'a>(&self, block: &Block, buffer: &'a mut Vec<u8>) -> Result<&'a [u8]> {
        let mut frames = FrameReader::new(self);
        frames.input.jump_to(block.body_position);
        frames.read_body(block, buffer)
    }

    /// The first block with an intact header that ends after `offset`, whatever damage comes before it.
    pub fn block_after_damage(&self, offset: u64) -> Result<Block> {
        self.read_up_to(offset, u64::MAX).map(|(_, block)| block)
    }

    /// Reads the headers up to the first block that ends after `offset`. Damaged ones are passed if
    /// their blocks end by the offset `may_lose_before` in the original.
    fn read_up_to(&self, offset: u64, may_lose_before: u64) -> Result<(FrameReader<&Self>, Block)> {
        let mut frames = FrameReader::new(self);
        frames.jump_to(lock(&self.index).checkpoint_before(&mut &*self, offset)?);
        frames.want(may_lose_before..u64::MAX);
        while let Some(block) = frames.next_block()? {
            if !frames.is_in_doubt {
                lock(&self.index).remember(frames.checkpoint(&block));
            }
            if block.original.end > offset {
                return Ok((frames, block));
            }
            frames.skip_body(&block)?;
        }
        Err(Error::PastEnd { offset, size: frames.tally.original_size })
    }

    /// The pieces of the catalogue in order, as blocks, if their headers are intact. Joined archives have none.
    pub fn catalogue_pieces(&self) -> Result<Option<Vec<Block>>> {
        let last = lock(&self.index).only_frame(&mut &*self)?.and_then(|frame| frame.catalogue);
        let (Some(mut position), mut pieces) = (last, Vec::new()) else { return Ok(None) };
        while position > 0 {
            let mut bytes = [0; HEADER];
            (&mut &*self).fill(&mut bytes, position, &mut 0)?;
            let Ok(Header::Catalogue(header)) = Header::read(&bytes) else { return Ok(None) };
            pieces.push(Block::apart(position, 0, header.body));
            if header.offset >= position || header.body.size == 0 {
                return Ok(None);
            }
            position = header.offset;
        }
        pieces.reverse();
        Ok(Some(pieces))
    }

    /// Whether patches now cover the record at `position`.
    fn patch(&self, position: u64) -> Result<bool> {
        let is_of_use = self.applies_repairs || self.on_repair.is_some();
        if !is_of_use || self.listing_from_the_end()?.is_some_and(|it| it.parity.is_none()) {
            return Ok(false);
        }
        let _turn = lock(&self.repairing);
        if lock(&self.patches).cover(position) {
            return Ok(true);
        }
        let Some(patches) = Patches::around(&self.stored, position)? else { return Ok(false) };
        self.on_repair.iter().for_each(|notify| notify.0(position));
        if self.applies_repairs {
            lock(&self.patches).add(patches);
        }
        Ok(self.applies_repairs)
    }
}

/// For a file that is borrowed or boxed.
impl<R: ReadAt + ?Sized, F: Deref<Target = ArchiveFile<R>>> Input for F {
    fn read_from(&mut self, buffer: &mut [u8], position: u64) -> io::Result<usize> {
        let patched = lock(&self.patches).read(buffer, position);
        patched.or_else(|size| (&self.stored).read_from(&mut buffer[..size], position))
    }

    fn size(&self) -> Option<u64> {
        Some(self.stored.size)
    }

    fn repair(&self, error: Error, position: u64) -> Result<()> {
        // Damage to a frame's first bytes can look like another format or a newer version.
        let may_be_damage = error.is_damage()
            || matches!(
                error,
                Error::Foreign { .. } | Error::Mangled { .. } | Error::Unsupported { .. }
            );
        let record = position..position + (HEADER + Version::LATEST.max_body()) as u64;
        let unreadable = self.stored.last_unreadable().filter(|offset| record.contains(offset));
        match may_be_damage {
            true if self.patch(position)? => Ok(()),
            true => Err(unreadable.map_or(error, |offset| Fault::Unreadable.at(offset))),
            false => Err(error),
        }
    }
}

impl<R: ReadAt> MaybeFile for Box<ArchiveFile<R>> {
    fn as_file(&self) -> Option<&ArchiveFile<dyn ReadAt + '_>> {
        Some(&**self)
    }
}

impl<R: Read> MaybeFile for Stream<R> {}
