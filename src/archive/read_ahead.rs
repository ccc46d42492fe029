//! A reader that can be asked for bytes without the risk of waiting for a live stream.

use crate::wire::first_of;
use std::io::{self, Read};
use std::ops::Range;

/// A read that gives all of so many bytes shows an input that is not live, such as a file. The
/// number is odd so that no pipe's capacity or sender's chunk equals it.
const GULP: usize = (1 << 20) + 1;

#[derive(Debug)]
pub(super) struct ReadAhead<R> {
    pub input: R,
    /// Otherwise a read that might wait gives `WouldBlock`.
    pub may_wait: bool,
    /// Otherwise nothing is read before it is needed.
    pub gulps: bool,
    seems_stored: bool,
    bytes: Vec<u8>,
    unread: Range<usize>,
}

impl<R> ReadAhead<R> {
    pub fn new(input: R, gulps: bool) -> ReadAhead<R> {
        ReadAhead {
            input,
            may_wait: true,
            gulps,
            seems_stored: false,
            bytes: Vec::new(),
            unread: 0..0,
        }
    }

    pub fn unread(&self) -> &[u8] {
        &self.bytes[self.unread.clone()]
    }

    /// Notes that the bytes given so far end with a record. If the last read did too, it may have
    /// been all that a live sender has flushed, however large it was.
    pub fn note_end_of_record(&mut self) {
        self.seems_stored &= !self.unread.is_empty();
    }

    /// Adds bytes that are to be read before any more of the input.
    pub fn push(&mut self, more: &[u8]) {
        if self.unread.start >= self.unread.len() {
            self.bytes.copy_within(self.unread.clone(), 0);
            self.unread = 0..self.unread.len();
        }
        self.bytes.truncate(self.unread.end);
        self.bytes.extend_from_slice(more);
        self.unread.end = self.bytes.len();
    }
}

impl<R: Read> Read for ReadAhead<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.unread.is_empty() {
            if !self.may_wait && !self.seems_stored {
                return Err(io::ErrorKind::WouldBlock.into());
            }
            if !self.gulps {
                return self.input.read(buffer);
            }
            self.seems_stored = false;
            self.unread = 0..self.input.read(first_of(&mut self.bytes, GULP))?;
            self.seems_stored = self.unread.len() == GULP;
        }
        let got = self.unread().read(buffer)?;
        self.unread.start += got;
        Ok(got)
    }
}
