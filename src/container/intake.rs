//! The input of a walk. A read that fails, as with `WouldBlock`, loses nothing and can be tried again.

use crate::error::{Error, Result};
use crate::wire::{first_of, read_on};
use std::io::Read;

#[derive(Debug)]
pub(super) struct Intake<R> {
    pub input: R,
    /// In the archive, of the first byte that has not been taken.
    pub position: u64,
    ahead: Vec<u8>,
    /// The bytes read from there on: into `ahead`, or into the buffer given to [`Intake::fill`].
    got: usize,
    /// All that is taken, while that is wanted for a check of the parity.
    pub copy: Option<Vec<u8>>,
}

impl<R: Read> Intake<R> {
    pub fn new(input: R) -> Intake<R> {
        Intake { input, position: 0, ahead: Vec::new(), got: 0, copy: None }
    }

    /// The next `size` bytes, or fewer at the end. It reads no more, which on a live stream might wait.
    pub fn peek(&mut self, size: usize) -> Result<&[u8]> {
        read_on(&mut self.input, first_of(&mut self.ahead, size), &mut self.got)?;
        Ok(&self.ahead[..self.got.min(size)])
    }

    /// As [`Intake::peek`], but the end of the input is an error.
    pub fn need(&mut self, size: usize) -> Result<&[u8]> {
        self.peek(size)?;
        self.expect(size).map(|()| &self.ahead[..size])
    }

    pub fn has_peeked(&self) -> bool {
        self.got > 0
    }

    /// Moves past all that has been peeked at.
    pub fn take(&mut self) {
        let ahead = std::mem::take(&mut self.ahead);
        self.count(&ahead[..self.got]);
        self.ahead = ahead;
    }

    /// Moves past the first `size` of the bytes that have been peeked at.
    pub fn skip(&mut self, size: usize) {
        self.ahead.copy_within(size..self.got, 0);
        (self.position, self.got) = (self.position + size as u64, self.got - size);
    }

    /// Reads and takes the next bytes. After an error, call it again with the same buffer.
    pub fn fill(&mut self, buffer: &mut [u8]) -> Result<()> {
        read_on(&mut self.input, buffer, &mut self.got)?;
        self.expect(buffer.len()).map(|()| self.count(buffer))
    }

    /// Moves past `bytes`, which have been read.
    pub fn count(&mut self, bytes: &[u8]) {
        if let Some(copy) = &mut self.copy {
            copy.extend_from_slice(bytes);
        }
        self.move_to(self.position + bytes.len() as u64);
    }

    /// Takes it that the input has been moved to `position`.
    pub fn move_to(&mut self, position: u64) {
        (self.position, self.got) = (position, 0);
    }

    fn expect(&self, size: usize) -> Result<()> {
        if self.got < size {
            Err(Error::Truncated { offset: self.position + self.got as u64 })
        } else {
            Ok(())
        }
    }
}
