//! What the threads read from: a stream, which they must take turns at, or something that can be
//! read at any offset, where a turn is only needed to claim some bytes.

use super::alarm::Watched;
use crate::error::Result;
use crate::wire::read_up_to;
use std::io::{self, Read};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

pub(super) trait Input<'a>: Read {
    /// Passes over the next `size` bytes, if they can be read later.
    fn claim(&mut self, size: usize) -> Option<Claim<'a>>;

    /// How many more bytes there should be, if that is known.
    fn expected_rest(&self) -> Option<u64> {
        None
    }
}

impl<'a, R: Read> Input<'a> for Watched<'_, R> {
    fn claim(&mut self, _size: usize) -> Option<Claim<'a>> {
        None
    }
}

type ReadAt<'a> = dyn Fn(&mut [u8], u64) -> io::Result<usize> + Sync + 'a;

pub(super) struct Stored<'a> {
    read_at: &'a ReadAt<'a>,
    /// How far bytes may be claimed. Any after that are read in turn.
    expected_size: AtomicU64,
}

impl<'a> Stored<'a> {
    pub fn new(read_at: &'a ReadAt<'a>, size: u64) -> Stored<'a> {
        Stored { read_at, expected_size: size.into() }
    }

    pub fn at(&'a self, offset: u64) -> Claim<'a> {
        Claim { stored: self, offset }
    }
}

/// A place in stored input, from which to read on.
pub(super) struct Claim<'a> {
    stored: &'a Stored<'a>,
    pub offset: u64,
}

impl Claim<'_> {
    /// Fills `buffer` unless the input has shrunk, and gives the number of bytes read.
    pub fn fill(&mut self, buffer: &mut [u8]) -> Result<usize> {
        let got = read_up_to(self, buffer)?;
        if got < buffer.len() {
            self.stored.expected_size.store(0, Relaxed);
        }
        Ok(got)
    }
}

impl Read for Claim<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let got = (self.stored.read_at)(buffer, self.offset)?;
        self.offset += got as u64;
        Ok(got)
    }
}

impl<'a> Input<'a> for Claim<'a> {
    fn expected_rest(&self) -> Option<u64> {
        self.stored.expected_size.load(Relaxed).checked_sub(self.offset)
    }

    fn claim(&mut self, size: usize) -> Option<Claim<'a>> {
        let end = self.offset + size as u64;
        let is_there = end <= self.stored.expected_size.load(Relaxed);
        is_there.then(|| self.stored.at(std::mem::replace(&mut self.offset, end)))
    }
}
