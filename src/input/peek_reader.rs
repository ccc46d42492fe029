//! The buffer over an input. A read that fails, as with `WouldBlock`, loses nothing and can be tried again.

use super::{Input, Stream};
use crate::error::{Error, Result};
use crate::wire::first_of;
use std::io::ErrorKind;
use std::ops::Range;

/// The buffer grows by half at a time, but by this much if that is more.
const MIN_GROWTH: usize = 256 << 10;

#[derive(Debug)]
pub(crate) struct PeekReader<I> {
    pub input: I,
    /// The fewest bytes to ask the input for. With 0, nothing is read before it is needed.
    pub min_read: usize,
    /// Otherwise the input is not asked, and a lack of buffered bytes gives `WouldBlock`.
    pub may_read: bool,
    /// All that is consumed, while a check of the parity needs it.
    pub consumed: Option<Vec<u8>>,
    /// Of the first byte that has not been consumed.
    position: u64,
    buffer: Vec<u8>,
    buffered: Range<usize>,
    /// The bytes that a failed [`PeekReader::read_into`] has left in its caller's buffer.
    filled: usize,
    /// A terminal tells of its end only once, so a stream is not asked again.
    has_ended: bool,
}

impl<I: Input> PeekReader<I> {
    pub fn new(input: I) -> PeekReader<I> {
        PeekReader {
            input,
            min_read: 0,
            may_read: true,
            consumed: None,
            position: 0,
            buffer: Vec::new(),
            buffered: 0..0,
            filled: 0,
            has_ended: false,
        }
    }

    pub fn position(&self) -> u64 {
        self.position
    }

    /// What has been read or pushed, and not consumed.
    pub fn buffered(&self) -> &[u8] {
        &self.buffer[self.buffered.clone()]
    }

    /// The next `size` bytes, or fewer at the end. It waits for no more than those.
    pub fn peek(&mut self, size: usize) -> Result<&mut [u8]> {
        while self.buffered.len() < size && self.read_more(size - self.buffered.len())? {}
        Ok(&mut self.buffer[self.buffered.start..][..size.min(self.buffered.len())])
    }

    /// As [`PeekReader::peek`], for the bytes from a later `position` on.
    pub fn peek_at(&mut self, position: u64, size: usize) -> Result<&mut [u8]> {
        let skipped = (position - self.position) as usize;
        Ok(self.peek(skipped + size)?.get_mut(skipped..).unwrap_or_default())
    }

    /// As [`PeekReader::peek`], but the end of the input is an error.
    pub fn need(&mut self, size: usize) -> Result<&[u8]> {
        let position = self.position;
        match self.peek(size)? {
            bytes if bytes.len() == size => Ok(bytes),
            bytes => Err(Error::Truncated { offset: position + bytes.len() as u64 }),
        }
    }

    /// Moves past `size` bytes that have been peeked at.
    pub fn consume(&mut self, size: usize) {
        if let Some(consumed) = &mut self.consumed {
            consumed.extend_from_slice(&self.buffer[self.buffered.start..][..size]);
        }
        self.buffered.start += size;
        self.position += size as u64;
    }

    /// Fills `target` unless the input ends first, and gives the number of bytes. They bypass the
    /// buffer, and are not [`consumed`](PeekReader::consumed). After an error, call it again with the same `target`.
    pub fn read_into(&mut self, target: &mut [u8]) -> Result<usize> {
        if self.min_read > 0 {
            self.peek(target.len())?;
        }
        let taken = self.buffered.len().min(target.len() - self.filled);
        target[self.filled..][..taken].copy_from_slice(&self.buffered()[..taken]);
        (self.buffered.start, self.filled) = (self.buffered.start + taken, self.filled + taken);
        if self.filled < target.len() && self.may_ask()? {
            self.input.fill(target, self.position, &mut self.filled)?;
            self.has_ended = self.filled < target.len();
        }
        self.position += self.filled as u64;
        Ok(std::mem::take(&mut self.filled))
    }

    /// Takes back the last `bytes` that were read.
    pub fn unread(&mut self, bytes: &[u8]) {
        self.buffer = [bytes, self.buffered()].concat();
        self.buffered = 0..self.buffer.len();
        self.position -= bytes.len() as u64;
    }

    /// Adds bytes that come before any more of the input.
    pub fn push(&mut self, bytes: &[u8]) {
        self.compact();
        self.buffer.truncate(self.buffered.end);
        self.buffer.extend_from_slice(bytes);
        self.buffered.end = self.buffer.len();
    }

    /// Drops what is buffered, and goes on at `position`. The input must have a size.
    pub fn jump_to(&mut self, position: u64) {
        (self.position, self.buffered, self.filled, self.has_ended) = (position, 0..0, 0, false);
    }

    fn may_ask(&self) -> Result<bool> {
        if self.may_read {
            Ok(!self.has_ended)
        } else {
            Err(Error::Read(ErrorKind::WouldBlock.into()))
        }
    }

    /// Reads once, and tells whether the input goes on.
    fn read_more(&mut self, wanted: usize) -> Result<bool> {
        if !self.may_ask()? {
            return Ok(false);
        }
        self.compact();
        let Range { start, end } = self.buffered;
        let room = wanted.min(MIN_GROWTH.max(end / 2)).max(self.min_read);
        if !self.buffer.is_empty() {
            self.buffer.reserve_exact((end + room).saturating_sub(self.buffer.len()));
        }
        let room = &mut first_of(&mut self.buffer, end + room)[end..];
        match self.input.read_from(room, self.position + (end - start) as u64) {
            Ok(got) => (self.buffered.end, self.has_ended) = (end + got, got == 0),
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(Error::Read(error)),
        }
        Ok(!self.has_ended)
    }

    /// Moves the buffered bytes to the front, if that frees enough room to keep the time linear.
    fn compact(&mut self) {
        if self.buffered.start >= self.buffered.len() / 4 {
            self.buffer.copy_within(self.buffered.clone(), 0);
            self.buffered = 0..self.buffered.len();
        }
    }
}

impl<'a> PeekReader<Stream<&'a [u8]>> {
    /// Consumes the next `size` bytes with no copy. None of them may have been peeked at.
    pub fn borrow(&mut self, size: usize) -> Result<&'a [u8]> {
        let offset = self.position + self.input.0.len() as u64;
        let bytes = self.input.0.split_off(..size).ok_or(Error::Truncated { offset })?;
        self.consumed.iter_mut().for_each(|consumed| consumed.extend_from_slice(bytes));
        self.position += size as u64;
        Ok(bytes)
    }
}
