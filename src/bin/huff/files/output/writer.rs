//! Writing to an output with no buffer in between, leaving holes where that is safe.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};

use super::temporary::die_if_pipe_broke;
use crate::platform;

/// Zeros are skipped in aligned pieces of this size. Other data shows in a piece's first bytes.
const PIECE: usize = 16 << 10;
/// A new file goes to the disk in steps of this size, so that the final sync has little to do.
const WRITEBACK_STEP: u64 = 8 << 20;

pub struct Writer<'a> {
    file: &'a File,
    is_new_file: bool,
    holes: bool,
    position: u64,
    /// The end of what was really written. Past it, the file reads as zeros.
    data_end: u64,
    /// The end of what was written or skipped.
    size: u64,
    written_back: u64,
}

impl<'a> Writer<'a> {
    pub fn for_stream(file: &'a File) -> Self {
        Self { is_new_file: false, ..Self::for_new_file(file, false) }
    }

    pub fn for_new_file(file: &'a File, holes: bool) -> Self {
        Self { file, is_new_file: true, holes, position: 0, data_end: 0, size: 0, written_back: 0 }
    }

    /// Makes a final hole part of the file, and gives the size of the output.
    pub fn finish(self) -> io::Result<u64> {
        if self.size > self.data_end {
            self.file.set_len(self.size)?;
        }
        Ok(self.size)
    }

    fn advance(&mut self, length: usize) {
        self.position += length as u64;
        self.size = self.size.max(self.position);
    }
}

impl Write for Writer<'_> {
    fn write(&mut self, mut bytes: &[u8]) -> io::Result<usize> {
        if self.holes && self.position >= self.data_end {
            let (length, is_zeros) = leading_run(bytes, self.position);
            if is_zeros {
                self.file.seek(SeekFrom::Start(self.position + length as u64))?;
                self.advance(length);
                return Ok(length);
            }
            bytes = &bytes[..length];
        }
        // A broken pipe ends the process here, since an error would wait for a blocked reader.
        let length =
            platform::write_waiting(&mut self.file, bytes).inspect_err(die_if_pipe_broke)?;
        self.advance(length);
        self.data_end = self.data_end.max(self.position);
        if self.is_new_file && self.data_end - self.written_back >= WRITEBACK_STEP {
            platform::start_writeback(self.file, self.written_back);
            self.written_back = self.data_end;
        }
        Ok(length)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for Writer<'_> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.position = self.file.seek(target)?;
        Ok(self.position)
    }
}

/// The length of the leading pieces that are all zeros, or that all hold data, and which it is.
fn leading_run(bytes: &[u8], offset: u64) -> (usize, bool) {
    static ZEROS: [u8; PIECE] = [0; PIECE];
    let is_zeros = |piece: &[u8]| piece.first() == Some(&0) && *piece == ZEROS[..piece.len()];
    let to_boundary = PIECE - (offset % PIECE as u64) as usize;
    let (first, rest) = bytes.split_at(to_boundary.min(bytes.len()));
    let zeros = is_zeros(first);
    let alike = rest.chunks(PIECE).take_while(|piece| is_zeros(piece) == zeros);
    (first.len() + alike.map(<[u8]>::len).sum::<usize>(), zeros)
}
