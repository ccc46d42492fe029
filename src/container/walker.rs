//! Reading an archive forwards, block by block, with every rule of the container checked.

use super::ledger::Ledger;
use super::record::{
    self, Body, EndHeader, FRAME_HEADER, HEADER, Header, LONGEST_COMPACT_HEADER, MAGIC,
    SHORTEST_COMPACT_HEADER,
};
use super::{backward, foreign, padding, search};
use crate::error::{Error, Fault, Result};
use crate::version::Version;
use crate::wire::{Sink, first_of, read_up_to};
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;

/// A block whose header has been read. Its body comes next.
#[derive(Clone, Debug)]
pub(crate) struct Block {
    /// Where its header starts in the archive.
    pub position: u64,
    /// Its place in the original, over all frames.
    pub original: Range<u64>,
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
    BetweenFrames,
    InFrame(Ledger),
    /// In a frame that was entered by its index or past damage, so that some blocks are unknown.
    Entered {
        frame_id: u32,
        offset: u64,
    },
}

/// Takes a walker past the body of a block, perhaps through a buffer.
pub(crate) type Skip<R> = fn(&mut Walker<R>, &Block, &mut Vec<u8>) -> Result<()>;

#[derive(Debug)]
pub(crate) struct Walker<R> {
    pub input: R,
    position: u64,
    original: u64,
    frames: u64,
    /// Of the current frame, and the highest of any.
    version: Version,
    highest_version: Version,
    state: State,
    /// Where the current frame lies in the archive. Empty if only its start is known.
    frame: Range<u64>,
    /// Whether damage was passed that might have hidden the start of another frame.
    is_in_doubt: bool,
}

impl<R: Read> Walker<R> {
    pub fn new(input: R) -> Walker<R> {
        let state = State::BetweenFrames;
        Walker {
            input,
            position: 0,
            original: 0,
            frames: 0,
            version: Version::LATEST,
            highest_version: Version::First,
            state,
            frame: 0..0,
            is_in_doubt: false,
        }
    }

    /// How far the walk has come in the archive.
    pub fn position(&self) -> u64 {
        self.position
    }

    /// The end of the last block in the original.
    pub fn original(&self) -> u64 {
        self.original
    }

    pub fn frames(&self) -> u64 {
        self.frames
    }

    pub fn highest_version(&self) -> Version {
        self.highest_version
    }

    /// Reads up to the body of the next block, which the caller must then read or skip.
    pub fn next_block(&mut self) -> Result<Option<Block>> {
        self.next_block_towards(0)
    }

    /// As [`next_block`](Walker::next_block), but passes over blocks with damaged headers that end
    /// by `wanted` in the original. Call [`confirm`](Walker::confirm) after the last block read.
    pub fn next_block_towards(&mut self, wanted: u64) -> Result<Option<Block>> {
        loop {
            let block = match self.state {
                State::BetweenFrames => {
                    let mut header = [0; foreign::TELLING];
                    if !self.read_frame_header(&mut header)? {
                        return Ok(None);
                    }
                    self.begin_frame(&mut header)?
                }
                _ => self.continue_frame(wanted)?,
            };
            if block.is_some() {
                return Ok(block);
            }
        }
    }

    /// Makes sure that the blocks after damage were of the frame before it. Joined archives can
    /// share an id, so only the length in the end record shows that, and the walk may go on to it.
    pub fn confirm(&mut self, skip: Skip<R>) -> Result<()> {
        let mut buffer = Vec::new();
        while self.is_in_doubt {
            if let Some(block) = self.continue_frame(u64::MAX)? {
                skip(self, &block, &mut buffer)?;
            }
        }
        Ok(())
    }

    /// Reads the body of `block` into `buffer`, and checks it.
    pub fn read_body<'a>(&mut self, block: &Block, buffer: &'a mut Vec<u8>) -> Result<&'a [u8]> {
        let body = first_of(buffer, block.body.size);
        self.fill(body)?;
        block.checked(body)
    }

    /// Reads past the body of `block` unchecked, since damage there spoils no other block.
    pub fn pass_body(&mut self, block: &Block, buffer: &mut Vec<u8>) -> Result<()> {
        self.fill(first_of(buffer, block.body.size))
    }

    /// Takes it that the caller has moved the input past the body of `block`.
    pub fn count_body(&mut self, block: &Block) {
        self.position += block.body.size as u64;
    }

    /// Whether a frame follows. If so, its magic number and version are now in `header`.
    fn read_frame_header(&mut self, header: &mut [u8]) -> Result<bool> {
        let mut got = 0;
        if let Some(first) = self.byte_after_padding()? {
            header[0] = first;
            got = 1 + read_up_to(&mut self.input, &mut header[1..FRAME_HEADER])?;
        }
        if got == FRAME_HEADER && header.starts_with(&MAGIC) {
            self.position += got as u64;
            return Ok(true);
        }
        if self.position == 0 {
            if got == FRAME_HEADER {
                got += read_up_to(&mut self.input, &mut header[got..])?;
            }
            return Err(foreign::identify(&header[..got]));
        }
        match got {
            0 => Ok(false),
            _ if MAGIC.starts_with(&header[..got]) => {
                Err(Error::Truncated { offset: self.position + got as u64 })
            }
            _ => Err(Error::TrailingData { offset: self.position }),
        }
    }

    /// Passes any padding and reads one byte more, which the position does not count yet.
    fn byte_after_padding(&mut self) -> Result<Option<u8>> {
        let (start, mut bytes) = (self.position, [0; padding::UNIT]);
        while read_up_to(&mut self.input, &mut bytes[..1])? == 1 {
            if bytes[0] != 0 || start == 0 {
                return Ok(Some(bytes[0]));
            }
            let size = padding::to_next_end(self.position);
            let got = 1 + read_up_to(&mut self.input, &mut bytes[1..size])?;
            if !padding::begins(&bytes[..got], self.position)
                || (self.position - start) as usize + size > padding::LONGEST
            {
                return Err(Error::TrailingData { offset: start });
            }
            self.position += size as u64;
        }
        Ok(None)
    }

    /// Gives the block of a compact frame, unless it is empty.
    fn begin_frame(&mut self, header: &mut [u8]) -> Result<Option<Block>> {
        let start = self.position - FRAME_HEADER as u64;
        self.frame = start..self.frame.end.max(start);
        self.frames += 1;
        let (version, is_compact) =
            record::version_and_form(header[MAGIC.len()]).map_err(|refusal| refusal.at(start))?;
        (self.version, self.highest_version) = (version, version.max(self.highest_version));
        if !is_compact {
            self.state = State::InFrame(Ledger::new());
            return Ok(None);
        }
        // Not a byte too many is read: on a live stream it might be long in coming.
        let mut size = SHORTEST_COMPACT_HEADER;
        self.fill(&mut header[FRAME_HEADER..size])?;
        let (body, _) = loop {
            match Body::read_compact(&header[..size]) {
                Err(Fault::Overrun) if size < LONGEST_COMPACT_HEADER => {
                    self.fill(&mut header[size..=size])?;
                    size += 1;
                }
                read => break read.map_err(|fault| fault.at(start))?,
            }
        };
        match body.original_size {
            0 if body.matches(&[]) => Ok(None),
            0 => Err(Fault::Checksum.at(start)),
            _ => self.count_block(start, body).map(Some),
        }
    }

    /// Reads a block header and gives its block, or reads the end record.
    fn continue_frame(&mut self, wanted: u64) -> Result<Option<Block>> {
        let (start, mut bytes) = (self.position, [0; HEADER]);
        self.fill(&mut bytes)?;
        let header = match Header::read(&bytes) {
            Ok(header) => header,
            Err(fault) => self.pass_damage(&mut bytes, wanted)?.ok_or(fault.at(start))?,
        };
        let start = self.position - HEADER as u64;
        let block = match header {
            Header::Block(block) => block,
            Header::End(end) => return self.end_frame(end, bytes.to_vec()).map(|()| None),
        };
        let is_in_order = match &mut self.state {
            State::BetweenFrames => false,
            State::InFrame(ledger) => ledger.add(block.body) == block,
            State::Entered { frame_id, offset } => {
                let next = block.offset + block.body.original_size as u64;
                std::mem::replace(offset, next) == block.offset && *frame_id == block.frame_id
            }
        };
        Fault::Order.unless(is_in_order).map_err(|fault| fault.at(start))?;
        self.count_block(start, block.body).map(Some)
    }

    fn count_block(&mut self, position: u64, body: Body) -> Result<Block> {
        body.within(self.version).map_err(|fault| fault.at(position))?;
        let end = self.original.checked_add(body.original_size as u64);
        let original = self.original..end.ok_or(Fault::Size.at(position))?;
        self.original = original.end;
        Ok(Block { position, original, body, version: self.version })
    }

    /// Goes from the damaged header in `bytes` to the frame's next intact one, unless the blocks
    /// in between reach past `wanted`.
    fn pass_damage(&mut self, bytes: &mut [u8; HEADER], wanted: u64) -> Result<Option<Header>> {
        let (known_id, reached) = match &self.state {
            State::Entered { frame_id, offset } => (Some(*frame_id), *offset),
            State::InFrame(ledger) if !ledger.is_empty() => {
                (Some(ledger.totals().frame_id), ledger.totals().original_size)
            }
            _ => (None, 0),
        };
        if wanted <= self.original {
            return Ok(None);
        }
        let Some((header, distance)) = search::next_header(&mut self.input, bytes)? else {
            return Ok(None);
        };
        let (frame_id, offset) = match header {
            Header::Block(block) => (block.frame_id, block.offset),
            Header::End(end) => (end.frame_id, end.original_size),
        };
        let lost = offset.saturating_sub(reached);
        if known_id.is_some_and(|id| id != frame_id) || lost == 0 || lost > wanted - self.original {
            return Ok(None);
        }
        self.position += distance;
        self.original += lost;
        self.state = State::Entered { frame_id, offset };
        self.is_in_doubt = self.position > self.frame.end;
        Ok(Some(header))
    }

    /// Reads the rest of the end record that `bytes` begin.
    fn end_frame(&mut self, end: EndHeader, mut bytes: Vec<u8>) -> Result<()> {
        let start = self.position - HEADER as u64;
        let state = std::mem::replace(&mut self.state, State::BetweenFrames);
        let totals_agree = match state {
            State::BetweenFrames => false,
            State::InFrame(ref ledger) => !ledger.is_empty() && ledger.totals() == end,
            State::Entered { frame_id, offset } => {
                frame_id == end.frame_id && offset == end.original_size
            }
        };
        Fault::EndRecord.unless(totals_agree).map_err(|fault| fault.at(start))?;
        bytes.resize(end.record_size(), 0);
        self.fill(&mut bytes[HEADER..])?;
        let rest_agrees = if let State::InFrame(ledger) = state {
            let mut expected = Sink::default();
            ledger.write_end_record(&mut expected);
            expected.bytes() == bytes
        } else {
            backward::frame_length(&bytes) == Some(self.position - self.frame.start)
        };
        self.is_in_doubt = false;
        Fault::EndRecord.unless(rest_agrees).map_err(|fault| fault.at(start))
    }

    fn fill(&mut self, buffer: &mut [u8]) -> Result<()> {
        let got = read_up_to(&mut self.input, buffer)?;
        self.position += got as u64;
        if got < buffer.len() { Err(Error::Truncated { offset: self.position }) } else { Ok(()) }
    }
}

impl<R: Read + Seek> Walker<R> {
    pub fn jump_to(&mut self, start: Start) -> Result<()> {
        self.input.seek(SeekFrom::Start(start.position)).map_err(Error::Read)?;
        (self.position, self.original) = (start.position, start.original);
        (self.frame, self.is_in_doubt) = (start.frame, false);
        self.version = start.version.unwrap_or(Version::LATEST);
        let entered = |(frame_id, offset)| State::Entered { frame_id, offset };
        self.state = start.inside.map_or(State::BetweenFrames, entered);
        Ok(())
    }

    /// Passes over the body of `block`, reading only its last byte to see that it is there.
    pub fn seek_past_body(&mut self, block: &Block) -> Result<()> {
        self.position += block.body.size as u64 - 1;
        self.input.seek(SeekFrom::Start(self.position)).map_err(Error::Read)?;
        match self.fill(&mut [0]) {
            Err(Error::Truncated { .. }) => {
                let offset = self.input.seek(SeekFrom::End(0)).map_err(Error::Read)?;
                Err(Error::Truncated { offset })
            }
            outcome => outcome,
        }
    }
}

impl<'a> Walker<&'a [u8]> {
    /// The body of `block`, with no copy and not yet [`checked`](Block::checked).
    pub fn borrow_body(&mut self, block: &Block) -> Result<&'a [u8]> {
        let truncated = Error::Truncated { offset: self.position + self.input.len() as u64 };
        let body = self.input.split_off(..block.body.size).ok_or(truncated)?;
        self.position += body.len() as u64;
        Ok(body)
    }
}

impl Block {
    pub fn checked<'a>(&self, body: &'a [u8]) -> Result<&'a [u8]> {
        if self.body.matches(body) { Ok(body) } else { Err(Fault::Checksum.at(self.position)) }
    }
}
