//! Deciding where in the output each block that was found belongs.

use super::Recovery;
use super::canvas::Canvas;
use crate::container::record::{BlockHeader, Body, EndHeader, FRAME_HEADER, HEADER};
use crate::error::Result;
use crate::version::Version;
use std::io::{Seek, Write};

/// The zeros that a rescue may leave for blocks that are missing without a trace. Damaged bytes
/// add what they could have held. A claim to more is taken for a forgery.
const MISSING_ALLOWANCE: u64 = 1 << 30;

/// The frame that blocks are being found for.
struct Frame {
    id: u32,
    /// Where it starts in the output.
    base: u64,
    /// The offset in the frame after its furthest block.
    reached: u64,
    /// For blocks whose offsets are not believed: how much too large those are.
    excess: u64,
    /// Of the blocks so far, as long as they have come in order and none is missing.
    digest: Option<u32>,
}

pub(super) struct Placer<'a, W> {
    pub canvas: Canvas<'a, W>,
    frame: Option<Frame>,
    /// Whether a frame header has come, and no block of that frame yet.
    is_announced: bool,
    /// The junk since the last record, and how much of it that record accounts for.
    junk: u64,
    accounted: u64,
    skipped: u64,
    zeros_allowed: u64,
}

impl<'a, W: Write + Seek> Placer<'a, W> {
    pub fn new(canvas: Canvas<'a, W>) -> Placer<'a, W> {
        let zeros_allowed = MISSING_ALLOWANCE;
        Placer {
            canvas,
            frame: None,
            is_announced: false,
            junk: 0,
            accounted: 0,
            skipped: 0,
            zeros_allowed,
        }
    }

    pub fn pass_junk(&mut self, size: u64) {
        self.junk += size;
        self.skipped += size;
        let could_hold = size * (Version::LATEST.max_block() / HEADER) as u64;
        self.zeros_allowed = self.zeros_allowed.saturating_add(could_hold);
    }

    pub fn begin_frame(&mut self) {
        self.leave_frame(0);
        self.is_announced = true;
    }

    /// Notes a gap unless the last frame ended properly, with at most `excused` junk after it.
    fn leave_frame(&mut self, excused: u64) {
        let is_unfinished = self.frame.take().is_some() | std::mem::take(&mut self.is_announced);
        if is_unfinished || self.junk > self.accounted.saturating_add(excused) {
            self.canvas.note_gap();
        }
        (self.junk, self.accounted) = (0, 0);
    }

    /// Makes sure that the current frame is that of a record at `offset`, and gives its place.
    fn locate(&mut self, id: u32, offset: u64) -> u64 {
        // Joined files may share an id. A step back with no junk before it is a doubled block,
        // and one into a hole is a swapped block; any other is the next file.
        let continues = self.frame.as_ref().is_some_and(|frame| {
            frame.id == id
                && (offset >= frame.reached
                    || self.junk == 0
                    || self.canvas.is_lost(frame.base + offset))
        });
        if !continues && !self.is_announced {
            // The junk may be this frame's header and the blocks before the offset.
            let blocks = if offset == 0 { 0 } else { offset.saturating_add(offset / 4 + 64) };
            self.leave_frame(blocks.saturating_add(FRAME_HEADER as u64));
        }
        (self.is_announced, self.junk, self.accounted) = (false, 0, 0);

        let end = self.canvas.end();
        let frame = self.frame.get_or_insert(Frame {
            id,
            base: end,
            reached: 0,
            excess: 0,
            digest: Some(0),
        });
        let believable = |excess: u64| {
            let place = frame.base.checked_add(offset.checked_sub(excess)?)?;
            (place.saturating_sub(end) <= self.zeros_allowed).then_some(place)
        };
        let place = believable(0).or(believable(frame.excess)).unwrap_or_else(|| {
            frame.excess = offset - (end - frame.base);
            self.canvas.note_gap();
            end
        });
        self.zeros_allowed -= place.saturating_sub(end);
        place
    }

    /// Where a block starts in the output. One with no header is a compact frame.
    pub fn place(&mut self, header: Option<BlockHeader>, body: Body) -> u64 {
        let Some(header) = header else {
            self.leave_frame(0);
            return self.canvas.end();
        };
        let place = self.locate(header.frame_id, header.offset);
        let end = place + body.original_size as u64;
        if let Some(frame) = &mut self.frame {
            let is_next = place == frame.base + frame.reached;
            frame.digest = frame.digest.filter(|_| is_next).map(|so_far| body.added_to(so_far));
            frame.reached = frame.reached.max(end - frame.base);
        }
        place
    }

    /// Notes that the junk after a lost compact frame is its body.
    pub fn account_for(&mut self, header: Option<BlockHeader>, body: Body) {
        if header.is_none() {
            self.accounted = body.size as u64;
        }
    }

    pub fn end_frame(&mut self, header: EndHeader, is_intact: bool) -> Result<()> {
        let end = self.locate(header.frame_id, header.original_size);
        // Two versions of a file share an id if they begin alike. Only the digest shows a mixture.
        let is_mixed = self.frame.take().is_some_and(|frame| {
            end == frame.base + frame.reached
                && frame.digest.is_some_and(|own| own != header.digest)
        });
        if is_mixed || end < self.canvas.end() {
            self.canvas.note_gap();
        }
        self.accounted = if is_intact { 0 } else { (header.record_size() - HEADER) as u64 };
        self.canvas.extend_to(end)
    }

    pub fn finish(mut self) -> Result<Recovery> {
        self.leave_frame(0);
        Ok(Recovery { skipped: self.skipped, ..self.canvas.finish()? })
    }
}
