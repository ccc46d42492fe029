//! Where the frames of a seekable archive lie.

use super::listing::{Listing, list_forwards};
use crate::container::backward::frame_before;
use crate::container::walker::{Block, Start, Walker};
use crate::error::{Error, Result};
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;

/// With more frames than this, only some are noted, and a seek walks over the others.
const MOST_LANDMARKS: usize = 1 << 16;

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
pub fn list(mut input: impl Read + Seek) -> Result<Listing> {
    Ok(Atlas::of(&mut input)?.listing)
}

#[derive(Debug)]
struct Landmark {
    extent: Range<u64>,
    /// The original bytes in this frame and all after it.
    from_here_on: u64,
}

#[derive(Debug)]
pub(super) struct Atlas {
    pub listing: Listing,
    /// The last frame first.
    landmarks: Vec<Landmark>,
}

impl Atlas {
    /// It knows of no frame, and so starts every walk at the front.
    pub const BLANK: Atlas = Atlas { listing: Listing::EMPTY, landmarks: Vec::new() };

    /// From the end records if they add up. Otherwise a walk from the front finds what is wrong.
    pub fn of(input: &mut (impl Read + Seek)) -> Result<Atlas> {
        if let Some(atlas) = Atlas::from_the_end(input)? {
            return Ok(atlas);
        }
        let mut walker = Walker::new(input);
        walker.jump_to(Start::default())?;
        let listing = list_forwards(walker, |walker, block| walker.seek_past_body(block))?;
        Ok(Atlas { listing, landmarks: Vec::new() })
    }

    pub fn from_the_end(input: &mut (impl Read + Seek)) -> Result<Option<Atlas>> {
        let Atlas { mut listing, mut landmarks } = Atlas::BLANK;
        listing.compressed_size = input.seek(SeekFrom::End(0)).map_err(Error::Read)?;
        let (mut end, mut stride) = (listing.compressed_size, 1);
        while end > 0 || listing.frames == 0 {
            let Some(frame) = frame_before(input, end)? else { return Ok(None) };
            let Some(size) = listing.original_size.checked_add(frame.original_size) else {
                return Ok(None);
            };
            end = frame.extent.start;
            if listing.frames.is_multiple_of(stride) {
                landmarks.push(Landmark { extent: frame.extent, from_here_on: size });
            }
            if landmarks.len() > MOST_LANDMARKS {
                landmarks = landmarks.into_iter().step_by(2).collect();
                stride *= 2;
            }
            listing.original_size = size;
            listing.version = listing.version.max(frame.version.map_or(1, |version| version as u8));
            listing.base_size = frame.needs.base_size.or(listing.base_size);
            listing.window = listing.window.max(frame.needs.window);
            listing.parity = frame.parity.or(listing.parity);
            listing.frames += 1;
            listing.blocks += frame.blocks;
        }
        Ok(Some(Atlas { listing, landmarks }))
    }

    /// Takes `walker` to the body of the block that holds `offset`. If it stands just before that
    /// block, it `walks_on`.
    pub fn find(
        &self,
        walker: &mut Walker<impl Read + Seek>,
        offset: u64,
        walks_on: bool,
    ) -> Result<Block> {
        if !walks_on {
            let start = self.start_for(walker.input_mut(), offset)?;
            walker.jump_to(start)?;
        }
        loop {
            let block = walker.next_block_towards(offset)?;
            let block = block.ok_or(Error::PastEnd { offset, size: walker.original() })?;
            if block.original.end > offset {
                return Ok(block);
            }
            walker.seek_past_body(&block)?;
        }
    }

    /// Reads the block that holds `offset` as the source of a far copy. The copy has its checksum,
    /// so the walk needs no confirming.
    pub fn fetch(
        &self,
        walker: &mut Walker<impl Read + Seek>,
        offset: u64,
        body: &mut Vec<u8>,
    ) -> Result<Block> {
        let block = self.find(walker, offset, false)?;
        walker.read_body(&block, body)?;
        Ok(block)
    }

    /// The last known place in the archive that is not after `offset` in the original.
    pub fn start_for(&self, input: &mut (impl Read + Seek), offset: u64) -> Result<Start> {
        let before = |landmark: &Landmark| self.listing.original_size - landmark.from_here_on;
        let nearest = self.landmarks.partition_point(|landmark| before(landmark) > offset);
        let Some(landmark) = self.landmarks.get(nearest) else { return Ok(Start::default()) };
        let (position, original) = (landmark.extent.start, before(landmark));
        let frame = landmark.extent.clone();
        let found = frame_before(input, frame.end)?;
        let (version, entrances) = found.map_or((None, None), |it| (it.version, it.entrances));
        if let Some((frame_id, index)) = entrances
            && let Some(entry) = index.iter().rfind(|entry| entry.offset <= offset - original)
        {
            let (position, original) = (position + entry.position, original + entry.offset);
            let inside = Some((frame_id, entry.offset));
            return Ok(Start { position, original, frame, inside, version });
        }
        Ok(Start { position, original, frame, inside: None, version })
    }
}
