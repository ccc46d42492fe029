//! Python's file objects as readers and writers. Their exceptions travel inside `io::Error`.

use crate::buffer::Bytes;
use pyo3::exceptions::{PyBlockingIOError, PyOSError};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use std::io::{self, Read, Seek, SeekFrom, Write};

/// A file object, whose archive begins at `start`.
pub struct Source {
    pub file: Py<PyAny>,
    pub start: u64,
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        attached(|py| {
            let got: Option<Bytes> =
                self.file.call_method1(py, "read", (buffer.len(),))?.extract(py)?;
            let got = got.ok_or_else(|| PyBlockingIOError::new_err("the file has no data yet"))?;
            let room = buffer.get_mut(..got.as_ref().len());
            room.ok_or_else(|| PyOSError::new_err("read() gave more than was asked for"))?
                .copy_from_slice(got.as_ref());
            Ok(got.as_ref().len())
        })
    }
}

impl Seek for Source {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let (offset, whence) = match target {
            SeekFrom::Start(offset) => (i128::from(self.start) + i128::from(offset), 0),
            SeekFrom::Current(offset) => (offset.into(), 1),
            SeekFrom::End(offset) => (offset.into(), 2),
        };
        attached(|py| {
            self.file.call_method1(py, "seek", (offset, whence))?;
            Ok(self.file.call_method0(py, "tell")?.extract::<u64>(py)?.saturating_sub(self.start))
        })
    }
}

/// A function that takes bytes. Like `write`, it may give the number that it took.
pub struct Sink(pub Py<PyAny>);

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        attached(|py| {
            let taken = self.0.call1(py, (PyBytes::new(py, bytes),))?.extract::<usize>(py);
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
