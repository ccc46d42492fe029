//! Reading an archive forwards, block by block, with every rule of the container checked.

use super::intake::Intake;
use super::ledger::Ledger;
use super::protection::Protection;
use super::record::{
    self, Body, EndHeader, FRAME_HEADER, HEADER, Header, LONGEST_COMPACT_HEADER, MAGIC,
    SHORTEST_COMPACT_HEADER,
};
use super::{backward, foreign, padding, search};
use crate::error::{Error, Fault, Result};
use crate::parity::{self, Label};
use crate::version::Version;
use crate::wire::{Sink, first_of};
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;

/// A block whose header has been read. Its body comes next.
#[derive(Clone, Debug)]
pub(crate) struct Block {
    /// Where its header starts in the archive.
    pub position: u64,
    /// Its place in the original, over all frames.
    pub original: Range<u64>,
    /// The original bytes of its frame that come before it.
    pub offset_in_frame: u64,
    pub body: Body,
    pub version: Version,
}

/// A place to start walking from.
#[derive(Clone, Debug, Default)]
pub(crate) struct Start {
    pub position: u64,
    /// The original bytes before it, over all frames.
    pub original: u64,
    /// Where its frame lies in the archive. Empty if that is not known.
    pub frame: Range<u64>,
    /// For a place inside the frame: its id, and its original bytes before the place.
    pub inside: Option<(u32, u64)>,
    /// That of the frame, if it is known.
    pub version: Option<Version>,
}

#[derive(Debug)]
enum State {
    /// With where the last frame ended, and so where any padding starts.
    BetweenFrames(u64),
    InFrame(Ledger),
    /// In a frame that was entered by its index or past damage, so that some blocks are unknown.
    Entered {
        frame_id: u32,
        offset: u64,
    },
    /// After the end record of a frame whose last parity record follows, or may if it was entered.
    Closing,
}

/// What one step of a walk came to.
pub(crate) enum Step {
    Block(Block),
    /// Something that holds no original bytes.
    Passed,
    End,
}

/// Takes a walker past the body of a block, perhaps through a buffer.
pub(crate) type Skip<R> = fn(&mut Walker<R>, &Block, &mut Vec<u8>) -> Result<()>;

/// A step changes nothing until it has all its bytes, so one that fails to read can be taken again.
#[derive(Debug)]
pub(crate) struct Walker<R> {
    intake: Intake<R>,
    original: u64,
    frames: u64,
    /// Of the current frame, and the highest of any.
    version: Version,
    highest_version: Version,
    state: State,
    protection: Protection,
    /// Where the current frame lies in the archive. Empty if only its start is known.
    frame: Range<u64>,
    /// Whether damage was passed that might have hidden the start of another frame.
    is_in_doubt: bool,
}

impl<R: Read> Walker<R> {
    pub fn new(input: R) -> Walker<R> {
        Walker {
            intake: Intake::new(input),
            original: 0,
            frames: 0,
            version: Version::LATEST,
            highest_version: Version::First,
            state: State::BetweenFrames(0),
            protection: Protection::default(),
            frame: 0..0,
            is_in_doubt: false,
        }
    }

    /// Has any parity checked, and not just passed. Every body must then be read through the walker.
    pub fn checking_parity(mut self, is_checked: bool) -> Walker<R> {
        self.protection.is_checked = is_checked;
        self
    }

    pub fn is_checking_parity(&self) -> bool {
        self.protection.is_checked && self.protection.is_announced()
    }

    pub fn input(&self) -> &R {
        &self.intake.input
    }

    pub fn input_mut(&mut self) -> &mut R {
        &mut self.intake.input
    }

    pub fn into_input(self) -> R {
        self.intake.input
    }

    /// How far the walk has come in the archive.
    pub fn position(&self) -> u64 {
        self.intake.position
    }

    /// The end of the last block in the original.
    pub fn original(&self) -> u64 {
        self.original
    }

    /// Whether a frame has ended, apart from the body of a compact one, and nothing after it has been read.
    pub fn is_after_frame(&self) -> bool {
        self.frames > 0
            && matches!(self.state, State::BetweenFrames(_))
            && !self.is_in_parity()
            && !self.intake.has_peeked()
    }

    /// Whether the next step passes a record of parity.
    pub fn is_in_parity(&self) -> bool {
        self.protection.left() > 0
    }

    pub fn frames(&self) -> u64 {
        self.frames
    }

    pub fn highest_version(&self) -> Version {
        self.highest_version
    }

    /// The percentage of the first frame that announced parity.
    pub fn parity(&self) -> Option<u8> {
        self.protection.first_percent
    }

    /// Reads up to the body of the next block, which the caller must then read or skip.
    pub fn next_block(&mut self) -> Result<Option<Block>> {
        self.next_block_towards(0)
    }

    /// As [`next_block`](Walker::next_block), but passes over blocks with damaged headers that end
    /// by `wanted` in the original. Call [`confirm`](Walker::confirm) after the last block read.
    pub fn next_block_towards(&mut self, wanted: u64) -> Result<Option<Block>> {
        loop {
            match self.step(wanted)? {
                Step::Block(block) => return Ok(Some(block)),
                Step::Passed => {}
                Step::End => return Ok(None),
            }
        }
    }

    pub fn step(&mut self, wanted: u64) -> Result<Step> {
        if self.is_in_parity() {
            return self.protection.pass_record(&mut self.intake).map(|()| Step::Passed);
        }
        match self.state {
            State::BetweenFrames(last_end) => self.seek_frame(last_end),
            State::Closing => self.close_frame().map(|()| Step::Passed),
            _ => self.continue_frame(wanted),
        }
    }

    /// Makes sure that the blocks after damage were of the frame before it. Joined archives can
    /// share an id, so only the length in the end record shows that, and the walk may go on to it.
    pub fn confirm(&mut self, skip: Skip<R>) -> Result<()> {
        let mut buffer = Vec::new();
        while self.is_in_doubt {
            if let Step::Block(block) = self.step(u64::MAX)? {
                skip(self, &block, &mut buffer)?;
            }
        }
        Ok(())
    }

    /// Reads the body of `block` into `buffer`, and checks it.
    pub fn read_body<'a>(&mut self, block: &Block, buffer: &'a mut Vec<u8>) -> Result<&'a [u8]> {
        self.pass_body(block, buffer)?;
        block.checked(&buffer[..block.body.size])
    }

    /// Reads the body of `block` into `buffer` unchecked, since damage there spoils no other header.
    pub fn pass_body(&mut self, block: &Block, buffer: &mut Vec<u8>) -> Result<()> {
        self.intake.fill(first_of(buffer, block.body.size))
    }

    /// Takes it that the caller has moved the input past the body of `block`.
    pub fn count_body(&mut self, block: &Block) {
        self.intake.move_to(self.position() + block.body.size as u64);
    }

    /// Passes a unit of padding, or begins the next frame.
    fn seek_frame(&mut self, last_end: u64) -> Result<Step> {
        let position = self.position();
        match self.intake.peek(1)? {
            [] if position > 0 => return Ok(Step::End),
            [0] if position > 0 => {
                let size = padding::to_next_end(position);
                if !padding::begins(self.intake.peek(size)?, position)
                    || (position - last_end) as usize + size > padding::LONGEST
                {
                    return Err(Error::TrailingData { offset: last_end });
                }
                self.intake.take();
                return Ok(Step::Passed);
            }
            _ => {}
        }
        let header = self.intake.peek(FRAME_HEADER)?;
        match header.strip_prefix(&MAGIC) {
            Some(&[version]) => self.begin_frame(version),
            _ if position == 0 && header.len() == FRAME_HEADER => {
                // More bytes would only improve the message, so it is no matter if they fail to come.
                let header = header.to_vec();
                Err(foreign::identify(self.intake.peek(foreign::TELLING).unwrap_or(&header)))
            }
            _ if position == 0 => Err(foreign::identify(header)),
            _ if MAGIC.starts_with(header) => {
                Err(Error::Truncated { offset: position + header.len() as u64 })
            }
            _ => Err(Error::TrailingData { offset: position }),
        }
    }

    /// Gives the block of a compact frame, unless it is empty.
    fn begin_frame(&mut self, version: u8) -> Result<Step> {
        let start = self.position();
        let (version, is_compact) =
            record::version_and_form(version).map_err(|refusal| refusal.at(start))?;
        let compact = is_compact.then(|| self.read_compact_header()).transpose()?;
        self.protection.leave(&mut self.intake);
        self.intake.take();
        self.frame = start..self.frame.end.max(start);
        self.frames += 1;
        (self.version, self.highest_version) = (version, version.max(self.highest_version));
        let Some(body) = compact else {
            self.state = State::InFrame(Ledger::new());
            return Ok(Step::Passed);
        };
        self.state = State::BetweenFrames(self.position() + body.size as u64);
        match body.original_size {
            0 if body.matches(&[]) => Ok(Step::Passed),
            0 => Err(Fault::Checksum.at(start)),
            _ => self.count_block(start, 0, body),
        }
    }

    fn read_compact_header(&mut self) -> Result<Body> {
        let (start, mut size) = (self.position(), SHORTEST_COMPACT_HEADER);
        loop {
            match Body::read_compact(self.intake.need(size)?) {
                Err(Fault::Overrun) if size < LONGEST_COMPACT_HEADER => size += 1,
                read => return read.map(|(body, _)| body).map_err(|fault| fault.at(start)),
            }
        }
    }

    /// Reads a block header and gives its block, or begins some parity, or reads the end record.
    fn continue_frame(&mut self, wanted: u64) -> Result<Step> {
        let start = self.position();
        let bytes = self.intake.need(HEADER)?;
        let fault = match Header::read(bytes) {
            Ok(header) => return self.follow(header),
            Err(_) if self.version >= Version::Fourth && bytes.starts_with(&parity::MARKER) => {
                match Label::read(bytes) {
                    Ok(_) => return self.begin_parity().map(|()| Step::Passed),
                    Err(fault) => fault,
                }
            }
            Err(fault) => fault,
        };
        let header = self.pass_damage(wanted)?.ok_or(fault.at(start))?;
        self.follow(header)
    }

    fn begin_parity(&mut self) -> Result<()> {
        let start = self.position();
        if start == self.frame.start + FRAME_HEADER as u64 {
            return self.protection.announce(&mut self.intake, &record::frame_header(self.version));
        }
        let may_have_parity =
            self.protection.is_announced() || matches!(self.state, State::Entered { .. });
        Fault::Parity.unless(may_have_parity).map_err(|fault| fault.at(start))?;
        self.protection.begin_record(&mut self.intake, false)
    }

    /// Goes on from the header that has been peeked at.
    fn follow(&mut self, header: Header) -> Result<Step> {
        let block = match header {
            Header::Block(block) => block,
            Header::End(end) => return self.end_frame(end).map(|()| Step::Passed),
        };
        let start = self.position();
        let is_in_order = match &mut self.state {
            State::InFrame(ledger) => ledger.add(block.body, start - self.frame.start) == block,
            State::Entered { frame_id, offset } => {
                let next = block.offset + block.body.original_size as u64;
                std::mem::replace(offset, next) == block.offset && *frame_id == block.frame_id
            }
            _ => false,
        };
        Fault::Order.unless(is_in_order).map_err(|fault| fault.at(start))?;
        self.intake.take();
        self.count_block(start, block.offset, block.body)
    }

    fn count_block(&mut self, position: u64, offset_in_frame: u64, body: Body) -> Result<Step> {
        body.within(self.version).map_err(|fault| fault.at(position))?;
        self.protection
            .check_reach(self.position() + body.size as u64)
            .map_err(|fault| fault.at(position))?;
        let end = self.original.checked_add(body.original_size as u64);
        let original = self.original..end.ok_or(Fault::Size.at(position))?;
        self.original = original.end;
        Ok(Step::Block(Block { position, original, offset_in_frame, body, version: self.version }))
    }

    /// Goes from a damaged header to the frame's next intact one, unless the blocks in between
    /// reach past `wanted`.
    fn pass_damage(&mut self, wanted: u64) -> Result<Option<Header>> {
        let (known_id, reached) = match &self.state {
            State::Entered { frame_id, offset } => (Some(*frame_id), *offset),
            State::InFrame(ledger) if !ledger.is_empty() => {
                (Some(ledger.totals().frame_id), ledger.totals().original_size)
            }
            _ => (None, 0),
        };
        // Damage to parity hides no original bytes.
        let least_lost = u64::from(self.version < Version::Fourth);
        if wanted == 0 || wanted < self.original.saturating_add(least_lost) {
            return Ok(None);
        }
        let Some(header) = search::next_header(&mut self.intake)? else { return Ok(None) };
        let (frame_id, offset) = match header {
            Header::Block(block) => (block.frame_id, block.offset),
            Header::End(end) => (end.frame_id, end.original_size),
        };
        let lost = offset
            .checked_sub(reached)
            .filter(|lost| (least_lost..=wanted - self.original).contains(lost));
        let Some(lost) = lost.filter(|_| known_id.is_none_or(|id| id == frame_id)) else {
            return Ok(None);
        };
        self.original += lost;
        self.state = State::Entered { frame_id, offset };
        self.protection.leave(&mut self.intake);
        self.is_in_doubt = self.position() + HEADER as u64 > self.frame.end;
        Ok(Some(header))
    }

    /// Reads the end record whose header has been peeked at.
    fn end_frame(&mut self, end: EndHeader) -> Result<()> {
        let start = self.position();
        let totals_agree = match &self.state {
            State::InFrame(ledger) => {
                ledger.totals() == end && (!ledger.is_empty() || self.protection.is_announced())
            }
            State::Entered { frame_id, offset } => {
                (*frame_id, *offset) == (end.frame_id, end.original_size)
            }
            _ => false,
        };
        Fault::EndRecord.unless(totals_agree).map_err(|fault| fault.at(start))?;
        let bytes = self.intake.need(end.record_size())?;
        let (last_end, place) = (start + bytes.len() as u64, start - self.frame.start);
        let (rest_agrees, may_have_parity) = if let State::InFrame(ledger) = &self.state {
            let mut expected = Sink::default();
            ledger.write_end_record(place, &mut expected);
            (expected.bytes() == bytes, self.protection.is_announced())
        } else {
            (
                backward::frame_length(bytes) == Some(last_end - self.frame.start),
                self.version >= Version::Fourth,
            )
        };
        self.intake.take();
        self.state = if may_have_parity { State::Closing } else { State::BetweenFrames(last_end) };
        self.is_in_doubt = false;
        Fault::EndRecord
            .unless(rest_agrees)
            .and(self.protection.check_reach(last_end))
            .map_err(|fault| fault.at(start))
    }

    fn close_frame(&mut self) -> Result<()> {
        let has_record = self.protection.is_announced()
            || self.intake.peek(1)? == &parity::MARKER[..1]
                && self.intake.peek(parity::MARKER.len())? == parity::MARKER;
        if has_record {
            self.protection.begin_record(&mut self.intake, true)?;
        }
        self.state = State::BetweenFrames(self.position() + self.protection.left() as u64);
        Ok(())
    }
}

impl<R: Read + Seek> Walker<R> {
    pub fn jump_to(&mut self, start: Start) -> Result<()> {
        self.seek_to(start.position)?;
        self.protection.leave(&mut self.intake);
        (self.original, self.frame, self.is_in_doubt) = (start.original, start.frame, false);
        self.version = start.version.unwrap_or(Version::LATEST);
        let entered = |(frame_id, offset)| State::Entered { frame_id, offset };
        self.state = start.inside.map_or(State::BetweenFrames(start.position), entered);
        Ok(())
    }

    /// Passes over the body of `block`, reading only its last byte to see that it is there.
    pub fn seek_past_body(&mut self, block: &Block) -> Result<()> {
        self.seek_to(self.position() + block.body.size as u64 - 1)?;
        match self.intake.fill(&mut [0]) {
            Err(Error::Truncated { .. }) => {
                let offset = self.input_mut().seek(SeekFrom::End(0)).map_err(Error::Read)?;
                Err(Error::Truncated { offset })
            }
            outcome => outcome,
        }
    }

    fn seek_to(&mut self, position: u64) -> Result<()> {
        self.intake.move_to(position);
        self.input_mut().seek(SeekFrom::Start(position)).map(drop).map_err(Error::Read)
    }
}

impl<'a> Walker<&'a [u8]> {
    /// The body of `block`, with no copy and not yet [`checked`](Block::checked).
    pub fn borrow_body(&mut self, block: &Block) -> Result<&'a [u8]> {
        let truncated = Error::Truncated { offset: self.position() + self.input().len() as u64 };
        let body = self.input_mut().split_off(..block.body.size).ok_or(truncated)?;
        self.intake.count(body);
        Ok(body)
    }
}

impl Block {
    pub fn checked<'a>(&self, body: &'a [u8]) -> Result<&'a [u8]> {
        if self.body.matches(body) { Ok(body) } else { Err(Fault::Checksum.at(self.position)) }
    }
}
