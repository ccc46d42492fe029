//! Noticing that an output is a tar file, even if its first header is lost.

use std::io::{self, Seek, SeekFrom, Write};

/// Every header starts at a multiple of `RECORD`, and has `MAGIC` that far in.
const RECORD: u64 = 512;
const MAGIC_PLACE: u64 = 257;
const MAGIC: &[u8] = b"ustar";

pub struct TarSpotter<W> {
    writer: W,
    position: u64,
    pub has_seen_tar: bool,
}

impl<W> TarSpotter<W> {
    pub fn new(writer: W) -> Self {
        Self { writer, position: 0, has_seen_tar: false }
    }
}

impl<W: Write> Write for TarSpotter<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.writer.write(bytes)?;
        let first = (MAGIC_PLACE.wrapping_sub(self.position) % RECORD) as usize;
        let mut places = (first..written).step_by(RECORD as usize);
        self.has_seen_tar =
            self.has_seen_tar || places.any(|place| bytes[place..].starts_with(MAGIC));
        self.position += written as u64;
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

impl<W: Seek> Seek for TarSpotter<W> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.position = self.writer.seek(target)?;
        Ok(self.position)
    }
}
