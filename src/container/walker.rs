//! Reading an archive forwards, block by block, with every rule of the container checked.

use super::ledger::Ledger;
use super::record::{
    self, Body, EndHeader, FRAME_HEADER, HEADER, Header, LONGEST_COMPACT_HEADER, MAGIC,
    SHORTEST_COMPACT_HEADER,
};
use super::{backward, foreign};
use crate::error::{Error, Fault, Result};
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
}

/// A place to start walking from.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Start {
    pub position: u64,
    /// The original bytes before it, over all frames.
    pub original: u64,
    /// For a place inside a frame: its totals, and its original bytes before the place.
    pub inside: Option<(EndHeader, u64)>,
}

#[derive(Debug)]
enum State {
    BetweenFrames,
    InFrame(Ledger),
    /// In a frame that was entered by its index, so that the earlier blocks are unknown.
    Entered {
        totals: EndHeader,
        offset: u64,
    },
}

#[derive(Debug)]
pub(crate) struct Walker<R> {
    pub input: R,
    position: u64,
    original: u64,
    frames: u64,
    state: State,
}

impl<R: Read> Walker<R> {
    pub fn new(input: R) -> Walker<R> {
        Walker { input, position: 0, original: 0, frames: 0, state: State::BetweenFrames }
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

    /// Reads up to the body of the next block, which the caller must then read or skip.
    pub fn next_block(&mut self) -> Result<Option<Block>> {
        loop {
            let position = self.position;
            let body = match self.state {
                State::BetweenFrames => {
                    let mut header = [0; foreign::TELLING];
                    if !self.read_frame_header(&mut header)? {
                        return Ok(None);
                    }
                    self.begin_frame(&mut header)?
                }
                _ => self.continue_frame()?,
            };
            match body {
                Some(body) if body.original_size > 0 => {
                    let end = self.original.checked_add(body.original_size as u64);
                    let original = self.original..end.ok_or(Fault::Size.at(position))?;
                    self.original = original.end;
                    return Ok(Some(Block { position, original, body }));
                }
                Some(empty) if !empty.matches(&[]) => return Err(Fault::Checksum.at(position)),
                _ => {}
            }
        }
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

    /// Whether a frame follows. If so, its magic number and version are now in `header`.
    fn read_frame_header(&mut self, header: &mut [u8]) -> Result<bool> {
        let mut got = read_up_to(&mut self.input, &mut header[..FRAME_HEADER])?;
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

    /// Gives the body of a compact frame.
    fn begin_frame(&mut self, header: &mut [u8]) -> Result<Option<Body>> {
        let start = self.position - FRAME_HEADER as u64;
        self.frames += 1;
        if !record::is_compact(header[MAGIC.len()]).map_err(|refusal| refusal.at(start))? {
            self.state = State::InFrame(Ledger::new());
            return Ok(None);
        }
        // Not a byte too many is read: on a live stream it might be long in coming.
        let mut size = SHORTEST_COMPACT_HEADER;
        self.fill(&mut header[FRAME_HEADER..size])?;
        loop {
            match Body::read_compact(&header[..size]) {
                Err(Fault::Overrun) if size < LONGEST_COMPACT_HEADER => {
                    self.fill(&mut header[size..=size])?;
                    size += 1;
                }
                read => return read.map(|(body, _)| Some(body)).map_err(|fault| fault.at(start)),
            }
        }
    }

    /// Reads a block header and gives its body, or reads the end record.
    fn continue_frame(&mut self) -> Result<Option<Body>> {
        let (start, mut bytes) = (self.position, vec![0; HEADER]);
        self.fill(&mut bytes)?;
        let block = match Header::read(&bytes).map_err(|fault| fault.at(start))? {
            Header::Block(block) => block,
            Header::End(end) => return self.end_frame(end, bytes).map(|()| None),
        };
        let is_in_order = match &mut self.state {
            State::BetweenFrames => false,
            State::InFrame(ledger) => ledger.add(block.body) == block,
            State::Entered { totals, offset } => {
                let next = block.offset + block.body.original_size as u64;
                std::mem::replace(offset, next) == block.offset && totals.frame_id == block.frame_id
            }
        };
        Fault::Order.unless(is_in_order).map_err(|fault| fault.at(start))?;
        Ok(Some(block.body))
    }

    /// Reads the rest of the end record that `bytes` begin.
    fn end_frame(&mut self, end: EndHeader, mut bytes: Vec<u8>) -> Result<()> {
        let start = self.position - HEADER as u64;
        let state = std::mem::replace(&mut self.state, State::BetweenFrames);
        let totals_agree = match &state {
            State::BetweenFrames => false,
            State::InFrame(ledger) => !ledger.is_empty() && ledger.totals() == end,
            State::Entered { totals, offset } => *totals == end && *offset == end.original_size,
        };
        Fault::EndRecord.unless(totals_agree).map_err(|fault| fault.at(start))?;
        bytes.resize(end.record_size(), 0);
        self.fill(&mut bytes[HEADER..])?;
        let rest_agrees = if let State::InFrame(ledger) = state {
            let mut expected = Sink::default();
            ledger.write_end_record(&mut expected);
            expected.bytes() == bytes
        } else {
            backward::is_end_record(&bytes)
        };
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
        let entered = |(totals, offset)| State::Entered { totals, offset };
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
