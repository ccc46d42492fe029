//! Reading an archive forwards, block by block, with every rule of the container checked.

use super::index::IndexBuilder;
use super::parity_checker::ParityChecker;
use super::record::{
    self, BlockHeader, Body, EndHeader, FRAME_HEADER, HEADER, Header, MAGIC, MAX_COMPACT_HEADER,
    MIN_COMPACT_HEADER, joined_identity,
};
use super::{Block, Checkpoint, Listing, backward, foreign, padding, search};
use crate::error::{At, Error, Fault, Result};
use crate::input::{Input, PeekReader};
use crate::parity::{self, Label};
use crate::version::Version;
use crate::wire::{Sink, first_of};
use std::ops::Range;

#[derive(Debug)]
enum State {
    /// With where the last frame ended, and so where any padding starts.
    BetweenFrames(u64),
    InFrame(IndexBuilder),
    /// In a frame that was entered by its index or past damage, so that some blocks are unknown.
    Entered {
        frame_id: u32,
        offset: u64,
    },
    /// After the end record of a frame whose last parity record follows, or may if it was entered.
    Closing,
}

enum Step {
    /// The caller must read or skip its body next.
    Block(Block),
    /// Something that holds no original bytes.
    Passed,
    End,
}

/// A step that fails changes nothing, so it can be taken again once the input has more bytes, or has
/// been [repaired](Input::repair).
#[derive(Debug)]
pub(crate) struct FrameReader<I> {
    pub input: PeekReader<I>,
    /// The totals so far, but for the archive's size and what its bodies need.
    pub tally: Listing,
    pub parity_bytes: u64,
    pub catalogue_bytes: u64,
    /// The part of the original that the caller wants. Damaged headers before it are passed over.
    pub wanted: Range<u64>,
    /// The most bytes that blocks may give of the wanted part.
    pub max_output: u64,
    /// Whether a damaged header is passed over if that loses no block, as that of a catalogue does not.
    pub passes_harmless_damage: bool,
    pub stops_after_frame: bool,
    state: State,
    pub parity: ParityChecker,
    /// The current frame's version, and where it lies in the archive. That is empty if only its start is known.
    version: Version,
    frame: Range<u64>,
    /// Whether damage was passed that might have hidden the start of another frame.
    pub is_in_doubt: bool,
    /// Where a step failed and was taken again after a repair. A second failure there is final.
    repaired_at: Option<u64>,
}

impl<I: Input> FrameReader<I> {
    pub fn new(input: I) -> FrameReader<I> {
        FrameReader {
            input: PeekReader::new(input),
            tally: Listing::default(),
            parity_bytes: 0,
            catalogue_bytes: 0,
            wanted: 0..u64::MAX,
            max_output: u64::MAX,
            passes_harmless_damage: false,
            stops_after_frame: false,
            state: State::BetweenFrames(0),
            parity: ParityChecker::default(),
            version: Version::LATEST,
            frame: 0..0,
            is_in_doubt: false,
            repaired_at: None,
        }
    }

    /// Sets the part of the original that the caller wants. Only the whole has its parity checked.
    pub fn want(&mut self, range: Range<u64>) {
        self.parity.checks_all &= range == (0..u64::MAX);
        self.wanted = range.start..range.end.max(range.start);
    }

    /// Whether a frame has ended, apart from the body of a compact one.
    pub fn is_after_frame(&self) -> bool {
        self.tally.frames > 0 && matches!(self.state, State::BetweenFrames(_))
    }

    /// Reads up to the body of the next block.
    pub fn next_block(&mut self) -> Result<Option<Block>> {
        loop {
            match self.step()? {
                Step::Block(block) => return Ok(Some(block)),
                Step::Passed => {}
                Step::End => return Ok(None),
            }
        }
    }

    /// Reads to the end. `pass` takes the reader past the body of each block.
    pub fn read_to_end(
        &mut self,
        mut pass: impl FnMut(&mut Self, &Block) -> Result<()>,
    ) -> Result<Listing> {
        while let Some(block) = self.next_block()? {
            pass(self, &block)?;
        }
        Ok(Listing { compressed_size: self.input.position(), ..self.tally })
    }

    fn step(&mut self) -> Result<Step> {
        let position = self.input.position();
        self.try_step().or_else(|error| {
            if self.repaired_at == Some(position) {
                return Err(error);
            }
            self.input.input.repair(error, position)?;
            self.repaired_at = Some(position);
            // Zeros that were taken for padding may have been the start of a frame.
            let last_end = if let State::BetweenFrames(end) = self.state { end } else { position };
            self.input.jump_to(last_end);
            self.try_step()
        })
    }

    /// Reads the body of `block` into `buffer`, and checks it.
    pub fn read_body<'a>(&mut self, block: &Block, buffer: &'a mut Vec<u8>) -> Result<&'a [u8]> {
        if let Err(error) = self.read_unchecked(block, buffer).and_then(|it| block.check(it)) {
            self.input.input.repair(error, block.position)?;
            self.input.jump_to(block.body_position);
            block.check(self.read_unchecked(block, buffer)?)?;
        }
        let body = &buffer[..block.body.size];
        self.input.consumed.iter_mut().for_each(|consumed| consumed.extend_from_slice(body));
        Ok(body)
    }

    pub fn read_unchecked<'a>(
        &mut self,
        block: &Block,
        buffer: &'a mut Vec<u8>,
    ) -> Result<&'a [u8]> {
        let body = first_of(buffer, block.body.size);
        let is_whole = self.input.read_into(body)? == body.len();
        if is_whole { Ok(body) } else { Err(Error::Truncated { offset: self.input.position() }) }
    }

    /// Passes over the body of `block`, without reading it if the input can jump.
    pub fn skip_body(&mut self, block: &Block) -> Result<()> {
        let end = block.body_position + block.body.size as u64;
        if self.input.input.size().is_some_and(|size| end <= size) {
            self.input.jump_to(end);
            return Ok(());
        }
        self.read_unchecked(block, &mut Vec::new()).map(drop)
    }

    /// Makes sure that the blocks after damage were of the frame before it. Joined archives can
    /// share an id, so only the length in the end record shows that, and this may read on to it.
    pub fn confirm(&mut self) -> Result<()> {
        while self.is_in_doubt {
            self.wanted = u64::MAX..u64::MAX;
            if let Step::Block(block) = self.step()? {
                self.skip_body(&block)?;
            }
        }
        Ok(())
    }

    /// The checkpoint of `block`, which is the last one that was read.
    pub fn checkpoint(&self, block: &Block) -> Checkpoint {
        Checkpoint {
            position: block.position,
            original: block.original.start,
            frame: self.frame.clone(),
            inside: self.frame_so_far().map(|(frame_id, _)| (frame_id, block.offset_in_frame)),
            version: Some(self.version),
        }
    }

    /// The input must have a size.
    pub fn jump_to(&mut self, start: Checkpoint) {
        self.input.jump_to(start.position);
        self.parity.leave_frame(&mut self.input);
        (self.tally.original_size, self.frame, self.is_in_doubt) =
            (start.original, start.frame, false);
        (self.version, self.repaired_at) = (start.version.unwrap_or(Version::LATEST), None);
        let entered = |(frame_id, offset)| State::Entered { frame_id, offset };
        self.state = start.inside.map_or(State::BetweenFrames(start.position), entered);
    }

    /// The id of the current full frame and its original bytes so far, once a block has told them.
    fn frame_so_far(&self) -> Option<(u32, u64)> {
        match &self.state {
            State::Entered { frame_id, offset } => Some((*frame_id, *offset)),
            State::InFrame(IndexBuilder { totals, .. }) if totals.blocks > 0 => {
                Some((totals.frame_id, totals.original_size))
            }
            _ => None,
        }
    }

    fn try_step(&mut self) -> Result<Step> {
        match self.state {
            _ if self.stops_after_frame && self.is_after_frame() => Ok(Step::End),
            State::BetweenFrames(last_end) => self.next_frame(last_end),
            State::Closing => self.close_frame().map(|()| Step::Passed),
            _ => self.continue_frame(),
        }
    }

    /// Passes a unit of padding, or begins the next frame.
    fn next_frame(&mut self, last_end: u64) -> Result<Step> {
        let position = self.input.position();
        match self.input.peek(1)? {
            [] if position > 0 => return Ok(Step::End),
            [0] if position > 0 => {
                let size = padding::to_next_end(position);
                if !padding::begins(self.input.peek(size)?, position)
                    || (position - last_end) as usize + size > padding::MAX_SIZE
                {
                    return Err(Error::TrailingData { offset: last_end });
                }
                self.input.consume(size);
                return Ok(Step::Passed);
            }
            _ => {}
        }
        let header = &*self.input.peek(FRAME_HEADER)?;
        match header.strip_prefix(&MAGIC) {
            Some(&[version]) => self.begin_frame(version),
            _ if position == 0 => {
                // More bytes only improve the message, so it is no matter if they fail to come.
                _ = self.input.peek(foreign::SIGNATURE_SIZE);
                Err(foreign::identify(self.input.buffered()))
            }
            _ if MAGIC.starts_with(header) => {
                Err(Error::Truncated { offset: position + header.len() as u64 })
            }
            _ => Err(Error::TrailingData { offset: position }),
        }
    }

    /// Gives the block of a compact frame, unless it is empty.
    fn begin_frame(&mut self, version: u8) -> Result<Step> {
        let start = self.input.position();
        let (version, is_compact) = record::version_and_form(version).at(start)?;
        self.version = version;
        self.parity.leave_frame(&mut self.input);
        let mut step = Step::Passed;
        if is_compact {
            let (body, header_size) = self.peek_compact_header()?;
            match body.original_size {
                0 if body.matches(&[]) => self.input.consume(header_size),
                0 => return Err(Fault::Checksum.at(start)),
                _ => step = self.take_block(header_size, 0, body)?,
            }
            self.state = State::BetweenFrames(self.input.position() + body.size as u64);
            self.tally.identity = joined_identity(self.tally.identity, body.identity(), 1);
        } else {
            self.input.consume(FRAME_HEADER);
            self.state = State::InFrame(IndexBuilder::default());
        }
        self.frame = start..self.frame.end.max(start);
        self.tally.frames += 1;
        self.tally.version = self.tally.version.max(version as u8);
        Ok(step)
    }

    fn peek_compact_header(&mut self) -> Result<(Body, usize)> {
        let (start, mut size) = (self.input.position(), MIN_COMPACT_HEADER);
        loop {
            match Body::read_compact(self.input.need(size)?) {
                Err(Fault::Overrun) if size < MAX_COMPACT_HEADER => size += 1,
                read => return read.at(start),
            }
        }
    }

    /// Reads a block header and gives its block, or passes some parity, or reads the end record.
    fn continue_frame(&mut self) -> Result<Step> {
        let start = self.input.position();
        let bytes = self.input.need(HEADER)?;
        let is_parity = self.version >= Version::Fourth && bytes.starts_with(&parity::MARKER);
        let read = match is_parity.then(|| Label::read(bytes)) {
            Some(Ok(_)) => return self.pass_parity(false).map(|()| Step::Passed),
            Some(Err(fault)) => Err(fault),
            None => Header::read(bytes),
        };
        let header = read.or_else(|fault| self.pass_damage()?.ok_or(fault.at(start)))?;
        let (block, start) = match header {
            Header::Block(block) => (block, self.input.position()),
            Header::Catalogue(piece) => return self.pass_catalogue(piece).map(|()| Step::Passed),
            Header::End(end) => return self.end_frame(end).map(|()| Step::Passed),
        };
        let is_in_order = match &self.state {
            State::InFrame(index) => index.header_for(block.body) == block,
            _ => self.frame_so_far() == Some((block.frame_id, block.offset)),
        };
        Fault::Order.unless(is_in_order).at(start)?;
        let step = self.take_block(HEADER, block.offset, block.body)?;
        match &mut self.state {
            State::InFrame(index) => index.add(block.body, start - self.frame.start),
            State::Entered { offset, .. } => *offset += block.body.original_size as u64,
            _ => {}
        }
        Ok(step)
    }

    fn pass_parity(&mut self, is_last: bool) -> Result<()> {
        let start = self.input.position();
        if start == self.frame.start + FRAME_HEADER as u64 {
            let percent = self.parity.pass_announcement(&mut self.input, self.version)?;
            self.tally.parity.get_or_insert(percent);
            return Ok(());
        }
        let is_allowed = self.parity.is_announced() || !matches!(self.state, State::InFrame(_));
        Fault::Parity.unless(is_allowed).at(start)?;
        self.parity.pass_record(&mut self.input, is_last)?;
        self.parity_bytes += self.input.position() - start;
        Ok(())
    }

    /// The catalogue is only a shortcut, so like parity its bytes are checked only on request.
    fn pass_catalogue(&mut self, piece: BlockHeader) -> Result<()> {
        let BlockHeader { frame_id, offset: previous, body } = piece;
        let (start, size) = (self.input.position(), HEADER + body.size);
        let is_in_order = self.frame_so_far().is_some_and(|(id, _)| id == frame_id)
            && !matches!(&self.state, State::InFrame(index) if index.last_piece != previous);
        Fault::Marker.unless(self.version >= Version::Fifth).at(start)?;
        Fault::Catalogue.unless(is_in_order).at(start)?;
        self.parity.check_size(start + size as u64).at(start)?;
        let bytes = &self.input.need(size)?[HEADER..];
        Fault::Checksum.unless(!self.parity.checks_all || body.matches(bytes)).at(start)?;
        self.input.consume(size);
        if let State::InFrame(index) = &mut self.state {
            index.last_piece = start - self.frame.start;
        }
        self.catalogue_bytes += size as u64;
        self.tally.has_catalogue |= body.size == 0;
        Ok(())
    }

    /// Checks the limits on the block whose header comes next, and consumes that header.
    fn take_block(&mut self, header_size: usize, offset_in_frame: u64, body: Body) -> Result<Step> {
        let position = self.input.position();
        let body_position = position + header_size as u64;
        body.within(self.version).at(position)?;
        self.parity.check_size(body_position + body.size as u64).at(position)?;
        let end = self.tally.original_size.checked_add(body.original_size as u64);
        let original = self.tally.original_size..end.ok_or(Fault::Size.at(position))?;
        if original.end.min(self.wanted.end).saturating_sub(self.wanted.start) > self.max_output {
            return Err(Error::TooLarge { limit: self.max_output });
        }
        self.input.consume(header_size);
        (self.tally.original_size, self.tally.blocks) = (original.end, self.tally.blocks + 1);
        let version = self.version;
        Ok(Step::Block(Block { position, body_position, original, offset_in_frame, body, version }))
    }

    /// Goes from a damaged header to the frame's next intact one, unless wanted bytes lie in between.
    fn pass_damage(&mut self) -> Result<Option<Header>> {
        // Damage to parity or a catalogue hides no original bytes.
        let min_lost = u64::from(self.version < Version::Fourth);
        let before_wanted = self
            .wanted
            .start
            .checked_sub(self.tally.original_size)
            .filter(|_| self.wanted.start > 0);
        let max_lost = before_wanted.or(self.passes_harmless_damage.then_some(0));
        let Some(max_lost) = max_lost.filter(|&it| it >= min_lost) else { return Ok(None) };
        let (start, known) = (self.input.position(), self.frame_so_far());
        let found = search::next_header(&mut self.input).map(|header| {
            let (frame_id, offset) = match header? {
                Header::Block(block) => (block.frame_id, block.offset),
                Header::Catalogue(_) => return None,
                Header::End(end) => (end.frame_id, end.original_size),
            };
            let (known_id, reached) = known.unwrap_or((frame_id, 0));
            let lost =
                offset.checked_sub(reached).filter(|it| (min_lost..=max_lost).contains(it))?;
            (frame_id == known_id).then_some((header?, State::Entered { frame_id, offset }, lost))
        });
        let Ok(Some((header, state, lost))) = found else {
            if self.input.input.size().is_some() {
                self.input.jump_to(start);
            }
            return found.map(|_| None);
        };
        (self.state, self.tally.original_size) = (state, self.tally.original_size + lost);
        self.parity.leave_frame(&mut self.input);
        self.is_in_doubt = self.input.position() + HEADER as u64 > self.frame.end;
        Ok(Some(header))
    }

    /// Reads the end record whose header has been peeked at.
    fn end_frame(&mut self, end: EndHeader) -> Result<()> {
        let start = self.input.position();
        let totals_agree = match &self.state {
            State::InFrame(index) => {
                index.totals == end && (!index.is_empty() || self.parity.is_announced())
            }
            _ => self.frame_so_far() == Some((end.frame_id, end.original_size)),
        };
        Fault::EndRecord.unless(totals_agree).at(start)?;
        let bytes = self.input.need(end.record_size())?;
        let last_end = start + bytes.len() as u64;
        let (rest_agrees, may_have_parity) = if let State::InFrame(index) = &self.state {
            let mut expected = Sink::default();
            index.write_end_record(start - self.frame.start, &mut expected);
            (expected.bytes() == bytes, self.parity.is_announced())
        } else {
            let length = backward::frame_length(bytes);
            (length == Some(last_end - self.frame.start), self.version >= Version::Fourth)
        };
        Fault::EndRecord.unless(rest_agrees).and(self.parity.check_size(last_end)).at(start)?;
        self.input.consume(end.record_size());
        self.tally.identity = joined_identity(self.tally.identity, end.identity(), 1);
        self.state = if may_have_parity { State::Closing } else { State::BetweenFrames(last_end) };
        self.is_in_doubt = false;
        Ok(())
    }

    fn close_frame(&mut self) -> Result<()> {
        let has_record = self.parity.is_announced()
            || self.input.position() < self.frame.end
            || self.input.peek(1)? == &parity::MARKER[..1]
                && self.input.peek(parity::MARKER.len())? == parity::MARKER;
        if has_record {
            self.pass_parity(true)?;
        }
        self.state = State::BetweenFrames(self.input.position());
        Ok(())
    }
}
