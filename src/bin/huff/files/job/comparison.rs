//! Comparing what would be written with a file, without writing it.

use std::io::{self, Write};

use crate::files::{Input, Reader};

/// A writer that fails at the first bytes that differ from the file's, or that pass its end.
pub struct Comparison {
    file: Reader,
    position: u64,
    buffer: Vec<u8>,
}

impl Comparison {
    pub fn with(input: &Input) -> Self {
        Self { file: input.file(), position: 0, buffer: Vec::new() }
    }
}

impl Write for Comparison {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.buffer.resize(bytes.len(), 0);
        let got = self.file.read_at(&mut self.buffer, self.position)?;
        self.position += got as u64;
        if self.buffer[..got] == bytes[..got] { Ok(got) } else { Err(io::ErrorKind::Other.into()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
