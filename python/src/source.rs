//! Inputs that are read by offset: a file, or the ranges that Python has read from a file object.

use crate::buffer::Bytes;
use pyo3::prelude::*;
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

type ReadAt = dyn Fn(&mut [u8], u64) -> io::Result<usize> + Send + Sync;

/// It keeps its own position, since forked processes share that of a file.
pub struct Source {
    pub read_at: Box<ReadAt>,
    pub size: u64,
    position: u64,
}

impl Source {
    /// `object` is a path, or [`Ranges`] with the size of their file.
    pub fn open(object: &Bound<'_, PyAny>) -> PyResult<Source> {
        if let Ok((ranges, size)) = object.extract::<(Ranges, u64)>() {
            let read_at = Box::new(move |buffer: &mut _, offset| ranges.read_at(buffer, offset));
            return Ok(Source { read_at, size, position: 0 });
        }
        let file = File::open(object.extract::<PathBuf>()?)?;
        let size = (&file).seek(SeekFrom::End(0))?;
        #[cfg(unix)]
        let read_at = std::os::unix::fs::FileExt::read_at;
        #[cfg(windows)]
        let read_at = std::os::windows::fs::FileExt::seek_read;
        let read_at = Box::new(move |buffer: &mut _, offset| read_at(&file, buffer, offset));
        Ok(Source { read_at, size, position: 0 })
    }
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let size = self.size.saturating_sub(self.position).min(buffer.len() as u64) as usize;
        let got = if size == 0 { 0 } else { (self.read_at)(&mut buffer[..size], self.position)? };
        self.position += got as u64;
        Ok(got)
    }
}

impl Seek for Source {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.position = match target {
            SeekFrom::Start(offset) => offset,
            SeekFrom::Current(offset) => self.position.saturating_add_signed(offset),
            SeekFrom::End(offset) => self.size.saturating_add_signed(offset),
        };
        Ok(self.position)
    }
}

/// Parts of a file, by offset. An empty one marks the end. A read outside them fails with
/// `BlockingIOError(offset, size)`, and the call can be repeated once that range is added.
#[pyclass(frozen, from_py_object, module = "huf._native")]
#[derive(Clone, Default)]
pub struct Ranges(Arc<Mutex<BTreeMap<u64, Bytes>>>);

#[pymethods]
impl Ranges {
    #[new]
    fn new() -> Ranges {
        Ranges::default()
    }

    fn add(&self, offset: u64, data: Bytes) {
        self.0.lock().unwrap().insert(offset, data);
    }

    fn clear(&self) {
        self.0.lock().unwrap().clear();
    }
}

impl Ranges {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        match self.0.lock().unwrap().range(..=offset).next_back() {
            Some((start, data)) if offset - start < data.as_ref().len().max(1) as u64 => {
                (&data.as_ref()[(offset - start) as usize..]).read(buffer)
            }
            _ => {
                let missing = pyo3::exceptions::PyBlockingIOError::new_err((offset, buffer.len()));
                Err(io::Error::new(io::ErrorKind::WouldBlock, missing))
            }
        }
    }
}
