//! Python's functions as readers and writers. Their exceptions travel inside `io::Error`.

use crate::buffer::Bytes;
use crate::shutdown;
use pyo3::exceptions::{PyBlockingIOError, PyOSError};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::Arc;

/// Shared, so that the garbage collector can be shown it while the coder is busy.
pub type Function = Arc<Py<PyAny>>;

/// A function that takes an offset and a size, and gives bytes as `read` does.
pub struct Source {
    read: Function,
    position: u64,
    size: u64,
}

impl Source {
    /// Only a seek needs the `size`.
    pub fn new(read: &Function, size: u64) -> Source {
        Source { read: Arc::clone(read), position: 0, size }
    }
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        attached(|py| {
            let arguments = (self.position, buffer.len()).into_pyobject(py)?;
            let got: Option<Bytes> = shutdown::call(&self.read, &arguments)?.extract()?;
            let got = got.ok_or_else(|| PyBlockingIOError::new_err("the file has no data yet"))?;
            let room = buffer.get_mut(..got.as_ref().len());
            room.ok_or_else(|| PyOSError::new_err("read() gave more than was asked for"))?
                .copy_from_slice(got.as_ref());
            self.position += got.as_ref().len() as u64;
            Ok(got.as_ref().len())
        })
    }
}

impl Seek for Source {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let position = match target {
            SeekFrom::Start(offset) => Some(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
            SeekFrom::End(offset) => self.size.checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}

/// A function that takes bytes. Like `write`, it may give the number that it took.
pub struct Sink(pub Function);

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        attached(|py| {
            let arguments = (PyBytes::new(py, bytes),).into_pyobject(py)?;
            let taken = shutdown::call(&self.0, &arguments)?.extract::<usize>();
            Ok(taken.map_or(bytes.len(), |taken| taken.min(bytes.len())))
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Every exception is wrapped alike, since the library would retry or hold back some kinds of error.
fn attached<T>(call: impl FnOnce(Python<'_>) -> PyResult<T>) -> io::Result<T> {
    let outcome =
        Python::try_attach(call).ok_or_else(|| io::Error::other("Python is shutting down"))?;
    outcome.map_err(io::Error::other)
}
