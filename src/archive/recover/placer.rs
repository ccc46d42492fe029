//! Deciding where in the output each block that was found belongs, and where whole frames may be missing.

use super::output::{MAX_RANGES, SparseOutput};
use crate::container::record::{BlockHeader, Body, EndHeader, HEADER};
use crate::error::Result;
use crate::parity::Label;
use crate::version::Version;
use std::collections::BTreeMap;
use std::io::{Seek, Write};

/// How many bytes may count as lost for blocks that are missing without a trace. Damaged bytes
/// add what they could have held. A claim to more is taken for a forgery.
const MISSING_ALLOWANCE: u64 = 1 << 30;

/// The frame that blocks are being found for.
#[derive(Default)]
struct Frame {
    id: u32,
    /// Where it starts in the output, and where it must start in the input unless frames were lost.
    start: u64,
    position: u64,
    /// Where the output ended when junk was first met in it, or just before it.
    first_junk: Option<u64>,
    /// The offset in the frame after its furthest block.
    reached: u64,
    /// For blocks whose offsets are not believed: how much too large those are.
    excess: u64,
    /// The digest of its blocks up to the offset `digested`, and the later blocks by their offsets.
    digest: u32,
    digested: u64,
    undigested: BTreeMap<u64, Body>,
}

pub(super) struct Placer<'a, W> {
    pub output: SparseOutput<'a, W>,
    frame: Option<Frame>,
    /// The position of a frame header, until a record of that frame comes.
    header_position: Option<u64>,
    /// The junk since the last record, where it starts, and how much of it that record accounts for.
    junk: u64,
    junk_position: u64,
    accounted: u64,
    /// The position after the last end record.
    frame_end: u64,
    allowed_loss: u64,
}

impl<'a, W: Write + Seek> Placer<'a, W> {
    pub fn new(output: SparseOutput<'a, W>) -> Placer<'a, W> {
        Placer {
            output,
            frame: None,
            header_position: None,
            junk: 0,
            junk_position: 0,
            accounted: 0,
            frame_end: 0,
            allowed_loss: MISSING_ALLOWANCE,
        }
    }

    pub fn pass_junk(&mut self, position: u64, size: u64) {
        if self.junk == 0 {
            self.junk_position = position;
        }
        self.junk += size;
        self.output.recovery.skipped += size;
        let could_hold = size * (Version::LATEST.max_block() / HEADER) as u64;
        self.allowed_loss = self.allowed_loss.saturating_add(could_hold);
    }

    /// Parity between frames that does not follow the last one is all that is left of another.
    pub fn pass_parity(&mut self, position: u64, label: Label) {
        let group_end = label.group_start(position).map(|start| start + label.shape.size as u64);
        if label.shape.ends_frame() && self.frame.is_none() && group_end != Some(self.frame_end) {
            self.output.note_gap(self.output.end());
        }
    }

    /// Where the current frame starts in the output.
    pub fn frame_start(&self) -> u64 {
        self.frame.as_ref().map_or(self.output.end(), |frame| frame.start)
    }

    pub fn begin_frame(&mut self, position: u64) {
        self.leave_frame(false);
        self.header_position = Some(position);
    }

    /// Notes a gap unless the last frame ended properly. Junk after it is a gap too, unless it
    /// `may_be_next_frame`, which that frame's end record will show.
    pub fn leave_frame(&mut self, may_be_next_frame: bool) {
        let is_unfinished = self.header_position.take().is_some() || self.frame.is_some();
        if let Some(first_junk) =
            self.frame.take().and_then(|it| it.first_junk.filter(|&at| at == it.start))
        {
            self.output.note_gap(first_junk);
        }
        if is_unfinished || self.junk != self.accounted && !may_be_next_frame {
            self.output.note_gap(self.output.end());
        }
        (self.junk, self.accounted) = (0, 0);
    }

    /// Makes sure that the current frame is that of the record at `position`, and gives the place in
    /// the output for the record's `offset`.
    fn locate(&mut self, position: u64, id: u32, offset: u64) -> u64 {
        // Joined files may share an id. A step back with no junk before it is a doubled block,
        // and one into a hole is a swapped block; any other is the next file.
        let continues = self.frame.as_ref().is_some_and(|frame| {
            frame.id == id
                && (offset >= frame.reached
                    || self.junk == 0
                    || self.output.is_lost(frame.start + offset))
        });
        let (has_junk, end) = (self.junk > 0, self.output.end());
        let junk_start = self.junk_position + self.accounted.min(self.junk);
        let after_last_frame = if has_junk { junk_start } else { position };
        let header_position = self.header_position.take();
        if !continues && header_position.is_none() {
            self.leave_frame(self.junk >= self.accounted);
        }
        (self.junk, self.accounted) = (0, 0);
        let position = header_position.unwrap_or(after_last_frame);
        let frame =
            self.frame.get_or_insert(Frame { id, start: end, position, ..Frame::default() });
        if has_junk || !continues && header_position.is_none() {
            frame.first_junk.get_or_insert(end);
        }
        let believable = |excess: u64| {
            let place = frame.start.checked_add(offset.checked_sub(excess)?)?;
            (place.saturating_sub(end) <= self.allowed_loss).then_some(place)
        };
        let place = believable(0).or(believable(frame.excess)).unwrap_or_else(|| {
            frame.excess = offset - (end - frame.start);
            self.output.note_gap(end);
            end
        });
        self.allowed_loss -= place.saturating_sub(end);
        place
    }

    /// Where the block at `position` starts in the output. One with no header is a compact frame.
    pub fn place(&mut self, position: u64, header: Option<BlockHeader>, body: Body) -> u64 {
        let Some(header) = header else {
            self.leave_frame(false);
            return self.output.end();
        };
        let place = self.locate(position, header.frame_id, header.offset);
        if let Some(frame) = &mut self.frame {
            let offset = place - frame.start;
            frame.reached = frame.reached.max(offset + body.original_size as u64);
            if offset >= frame.digested && frame.undigested.len() < MAX_RANGES {
                frame.undigested.entry(offset).or_insert(body);
            }
            while let Some(next) = frame.undigested.remove(&frame.digested) {
                frame.digest = next.added_to(frame.digest);
                frame.digested += next.original_size as u64;
            }
        }
        place
    }

    /// Notes that the junk after a lost compact frame is its body.
    pub fn account_for(&mut self, header: Option<BlockHeader>, body: Body) {
        if header.is_none() {
            self.accounted = body.size as u64;
        }
    }

    /// The end record at `position` gives the frame's `length` if all of it is intact.
    pub fn end_frame(
        &mut self,
        position: u64,
        header: EndHeader,
        length: Option<u64>,
    ) -> Result<()> {
        let end = self.locate(position, header.frame_id, header.original_size);
        let frame = self.frame.take().unwrap_or_default();
        self.frame_end = position + header.record_size() as u64;
        // Junk can hide whole frames. It did not if the frame's length leads back to where the frame
        // should start, or to before an intact start, which shows only that bytes were dropped.
        if let Some(first_junk) = frame.first_junk {
            let found = self.frame_end - frame.position;
            if !length.is_some_and(|it| it == found || it > found && first_junk > frame.start) {
                self.output.note_gap(first_junk);
            }
        }
        // The frame id is the first block's checksum, so different archives can share it. The digest
        // detects blocks mixed from both.
        let is_whole = frame.start + frame.digested == end;
        let is_mixed = match is_whole {
            true => frame.digest != header.digest,
            false => !self.output.is_lost(frame.start + frame.digested) && end == self.output.end(),
        };
        if is_mixed || end < self.output.end() {
            self.output.note_gap(self.output.end());
        }
        self.accounted = length.map_or((header.record_size() - HEADER) as u64, |_| 0);
        self.output.extend_to(end)
    }
}
