//! Where bytes come from: a stream, or storage that can be read at any offset, and the buffer over both.

mod peek_reader;
mod read_at;
mod scratch;

pub(crate) use peek_reader::PeekReader;
pub(crate) use read_at::{ReadAt, Seeking, Stored, read_around_bad_sectors};
pub(crate) use scratch::ScratchFile;

use crate::error::{Error, Result};
use std::io::{self, ErrorKind, Read};

pub(crate) trait Input {
    /// Reads some of the bytes from `position` on. For a stream, that is where the last read ended.
    fn read_from(&mut self, buffer: &mut [u8], position: u64) -> io::Result<usize>;

    /// The size of an input that can be read at any position. `None` for a stream.
    fn size(&self) -> Option<u64> {
        None
    }

    /// Tries to undo the damage that gave `error` in the record at `position`, so that reading the
    /// record again may succeed. Otherwise gives the error to report.
    fn repair(&self, error: Error, _position: u64) -> Result<()> {
        Err(error)
    }

    /// Reads from `position` until `buffer` is full or the input ends. `filled` counts the bytes
    /// that `buffer` has, so that the call can be repeated after an error.
    fn fill(&mut self, buffer: &mut [u8], position: u64, filled: &mut usize) -> Result<()> {
        while *filled < buffer.len() {
            match self.read_from(&mut buffer[*filled..], position + *filled as u64) {
                Ok(0) => break,
                Ok(more) => *filled += more,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(Error::Read(error)),
            }
        }
        Ok(())
    }
}

/// An input that is read once, in order.
#[derive(Debug)]
pub(crate) struct Stream<R>(pub R);

impl<R: Read> Input for Stream<R> {
    fn read_from(&mut self, buffer: &mut [u8], _: u64) -> io::Result<usize> {
        self.0.read(buffer)
    }
}
