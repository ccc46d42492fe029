//! A temporary file that threads read and write by offset.

use crate::threads::lock;
use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};
use std::sync::Mutex;

/// The lock is for the file's position.
#[derive(Debug)]
pub(crate) struct ScratchFile(pub File, pub Mutex<()>);

impl ScratchFile {
    pub fn write(&self, bytes: &[u8], offset: u64) -> io::Result<()> {
        self.at(offset, |mut file| file.write_all(bytes))
    }

    pub fn read(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        #[cfg(unix)]
        return std::os::unix::fs::FileExt::read_exact_at(&self.0, buffer, offset);
        #[cfg(not(unix))]
        self.at(offset, |mut file| io::Read::read_exact(&mut file, buffer))
    }

    fn at(&self, offset: u64, act: impl FnOnce(&File) -> io::Result<()>) -> io::Result<()> {
        let _turn = lock(&self.1);
        (&self.0).seek(SeekFrom::Start(offset)).and_then(|_| act(&self.0))
    }
}
