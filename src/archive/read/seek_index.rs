//! The places where reading can start in a stored archive: those that its end records list, and those
//! that reading has passed.

use crate::container::backward::{Frame, frame_before};
use crate::container::record::joined_identity;
use crate::container::{Checkpoint, Listing};
use crate::error::Result;
use crate::input::Input;

/// With more frames or checkpoints than this, only every other one is kept, and a seek reads past the rest.
const MAX_ENTRIES: usize = 1 << 16;

#[derive(Debug)]
struct FrameEntry {
    extent: std::ops::Range<u64>,
    /// The original bytes in this frame and all after it.
    from_here_on: u64,
}

#[derive(Debug, Default)]
pub(super) struct SeekIndex {
    /// The totals of the frames that have been read from the end, and every `stride`th of those, the last first.
    listing: Listing,
    frames: Vec<FrameEntry>,
    stride: u64,
    /// Where the frames that are still to be read end. `None` if the end records do not add up.
    unread_end: Option<u64>,
    /// The frame that was sought in last, with its index.
    last_frame: Option<Frame>,
    /// Blocks that reading has passed, in order and at least `spacing` bytes apart. They keep seeks
    /// quick in an archive that has lost its index.
    passed: Vec<Checkpoint>,
    spacing: u64,
    latest: Option<Checkpoint>,
}

impl SeekIndex {
    pub fn new(archive_size: u64) -> SeekIndex {
        let listing = Listing { compressed_size: archive_size, ..Listing::default() };
        SeekIndex {
            listing,
            stride: 1,
            unread_end: Some(archive_size),
            spacing: 1,
            ..SeekIndex::default()
        }
    }

    /// Gives the totals, if the end records add up. After a failed read it goes on where it stopped.
    pub fn read_end_records(&mut self, input: &mut impl Input) -> Result<Option<Listing>> {
        while let Some(end) = self.unread_end.filter(|&end| end > 0 || self.listing.frames == 0) {
            self.unread_end = frame_before(input, end)?.and_then(|frame| self.add(frame));
        }
        Ok(self.unread_end.map(|_| self.listing))
    }

    /// Gives the start of `frame`, unless the sizes overflow.
    fn add(&mut self, frame: Frame) -> Option<u64> {
        let listing = &mut self.listing;
        listing.original_size = listing.original_size.checked_add(frame.original_size)?;
        if listing.frames.is_multiple_of(self.stride) {
            let extent = frame.extent.clone();
            self.frames.push(FrameEntry { extent, from_here_on: listing.original_size });
            self.stride *= thin_out(&mut self.frames);
        }
        listing.version = listing.version.max(frame.version.map_or(1, |version| version as u8));
        listing.base_size = frame.needs.base_size.or(listing.base_size);
        listing.base_identity = frame.needs.base_identity.or(listing.base_identity);
        listing.identity = joined_identity(frame.identity, listing.identity, listing.frames);
        listing.has_catalogue |= frame.catalogue.is_some();
        listing.window = listing.window.max(frame.needs.window);
        listing.parity = frame.parity.or(listing.parity);
        listing.frames += 1;
        listing.blocks += frame.blocks;
        Some(self.last_frame.insert(frame).extent.start)
    }

    /// The archive's only frame, if it has just one.
    pub fn only_frame(&mut self, input: &mut impl Input) -> Result<Option<&Frame>> {
        let is_alone = self.read_end_records(input)?.is_some_and(|listing| listing.frames == 1);
        Ok(self.last_frame.as_ref().filter(|_| is_alone))
    }

    pub fn remember(&mut self, block: Checkpoint) {
        if self.passed.last().is_none_or(|last| block.position >= last.position + self.spacing) {
            self.passed.push(block.clone());
            if thin_out(&mut self.passed) > 1 {
                self.spacing = block.position / self.passed.len() as u64;
            }
        }
        self.latest = Some(block);
    }

    /// The last known checkpoint that is not after `offset` in the original.
    pub fn checkpoint_before(&mut self, input: &mut impl Input, offset: u64) -> Result<Checkpoint> {
        let listed = self.listed_before(input, offset)?;
        let passed = self.passed[..self.passed.partition_point(|it| it.original <= offset)].last();
        let known = passed.into_iter().chain(&self.latest).filter(|it| it.original <= offset);
        Ok(known.chain([&listed]).max_by_key(|it| it.position).cloned().unwrap_or_default())
    }

    fn listed_before(&mut self, input: &mut impl Input, offset: u64) -> Result<Checkpoint> {
        let Some(listing) = self.read_end_records(input)? else { return Ok(Checkpoint::default()) };
        let before = |entry: &FrameEntry| listing.original_size - entry.from_here_on;
        let nearest = self.frames.partition_point(|entry| before(entry) > offset);
        let Some(entry) = self.frames.get(nearest) else { return Ok(Checkpoint::default()) };
        let (frame, original) = (entry.extent.clone(), before(entry));
        if self.last_frame.as_ref().is_none_or(|last| last.extent != frame) {
            self.last_frame = frame_before(input, frame.end)?;
        }
        let version = self.last_frame.as_ref().and_then(|it| it.version);
        let mut start =
            Checkpoint { position: frame.start, original, frame, inside: None, version };
        if let Some((frame_id, index)) = self.last_frame.as_ref().and_then(|it| it.index.as_ref())
            && let Some(entry) =
                index[..index.partition_point(|it| it.offset <= offset - original)].last()
        {
            (start.position, start.original) =
                (start.position + entry.position, original + entry.offset);
            start.inside = Some((*frame_id, entry.offset));
        }
        Ok(start)
    }
}

/// Drops every other entry if there are too many. Gives the factor by which they are further apart.
fn thin_out<T>(entries: &mut Vec<T>) -> u64 {
    if entries.len() <= MAX_ENTRIES {
        return 1;
    }
    *entries = std::mem::take(entries).into_iter().step_by(2).collect();
    2
}
