//! One seekable input for two readers, each with a position of its own.

use super::pipeline::lock;
use std::io::{self, Read, Seek, SeekFrom};
use std::sync::Mutex;

/// The input, and where it stands if that is known.
pub(super) struct SharedInput<R>(Mutex<(R, Option<u64>)>);

pub(super) struct Cursor<'a, R> {
    shared: &'a SharedInput<R>,
    position: u64,
}

impl<R> SharedInput<R> {
    pub fn new(input: R) -> SharedInput<R> {
        SharedInput(Mutex::new((input, None)))
    }

    pub fn cursor(&self) -> Cursor<'_, R> {
        Cursor { shared: self, position: 0 }
    }
}

impl<R: Read + Seek> Read for Cursor<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (input, stands_at) = &mut *lock(&self.shared.0);
        if stands_at.take() != Some(self.position) {
            input.seek(SeekFrom::Start(self.position))?;
        }
        let got = input.read(buffer)?;
        self.position += got as u64;
        *stands_at = Some(self.position);
        Ok(got)
    }
}

impl<R: Seek> Seek for Cursor<'_, R> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let (input, stands_at) = &mut *lock(&self.shared.0);
        if let (SeekFrom::Current(_), false) = (target, stands_at.take() == Some(self.position)) {
            input.seek(SeekFrom::Start(self.position))?;
        }
        self.position = input.seek(target)?;
        *stands_at = Some(self.position);
        Ok(self.position)
    }
}
