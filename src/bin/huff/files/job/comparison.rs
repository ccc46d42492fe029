//! Comparing what would be written with what is there, without writing it.

use std::io::{self, Read, Write};

/// A writer that fails at the first bytes that differ from a reader's, or that pass its end.
pub struct Comparison<R> {
    expected: R,
    buffer: Vec<u8>,
}

impl<R: Read> Comparison<R> {
    pub fn with(expected: R) -> Self {
        Self { expected, buffer: Vec::new() }
    }
}

impl<R: Read> Write for Comparison<R> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.buffer.resize(bytes.len(), 0);
        let got = self.expected.read(&mut self.buffer)?;
        if self.buffer[..got] == bytes[..got] { Ok(got) } else { Err(io::ErrorKind::Other.into()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
