//! The coders behind the file objects, and behind the objects that code piece by piece.

use crate::buffer::{Bytes, Room};
use crate::coder::Coder;
use crate::context::Context;
use crate::errors::raised;
use crate::source::Source;
use huf::{Encoder, FedDecoder, SeekDecoder};
use pyo3::exceptions::PyBufferError;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyList};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// What a call takes and gives, it changes in place, since Ctrl-C could lose a returned value.
#[pyclass(frozen, module = "huf._native")]
pub struct Writer {
    encoder: Coder<Encoder<Vec<u8>>>,
    /// Where the pieces of the archive go.
    ready: Py<PyList>,
    taken: AtomicU64,
}

#[pymethods]
impl Writer {
    #[new]
    fn new(ready: Py<PyList>, context: &Context) -> Writer {
        let encoder = Encoder::with_options(Vec::new(), &context.options);
        Writer { encoder: Coder::new(encoder, context.has_threads), ready, taken: 0.into() }
    }

    fn taken(&self) -> u64 {
        self.taken.load(Relaxed)
    }

    /// Takes all of `buffer`, which it empties, and then a span of `data`.
    fn write(&self, buffer: Bound<PyByteArray>, data: Bytes, span: (usize, usize)) -> PyResult<()> {
        let shrank = || PyBufferError::new_err("the data shrank while it was written");
        let (first, then) =
            (buffer.to_vec(), data.as_ref().get(span.0..span.1).ok_or_else(shrank)?);
        buffer.resize(0)?;
        self.taken.fetch_add((first.len() + then.len()) as u64, Relaxed);
        self.run(buffer.py(), |it| it.write_all(&first).and_then(|()| it.write_all(then)))
    }

    fn flush(&self, py: Python<'_>, is_last: bool) -> PyResult<()> {
        self.run(py, |it| if is_last { it.try_finish().map(drop) } else { it.flush() })
    }
}

impl Writer {
    fn run(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut Encoder<Vec<u8>>) -> io::Result<()> + Send,
    ) -> PyResult<()> {
        let coded = self.encoder.run(py, |it| work(it).map(|()| std::mem::take(it.get_mut())))?;
        if coded.is_empty() { Ok(()) } else { self.ready.bind(py).append(coded) }
    }
}

#[pyclass(frozen, module = "huf._native")]
pub struct SeekReader(Coder<SeekDecoder<Source>>);

#[pymethods]
impl SeekReader {
    #[new]
    fn new(source: &Bound<'_, PyAny>, context: &Context) -> PyResult<SeekReader> {
        let decoder = SeekDecoder::lazy(Source::open(source)?, &context.options).map_err(raised)?;
        Ok(SeekReader(Coder::new(decoder, context.has_threads)))
    }

    fn read_at(&self, py: Python<'_>, mut room: Room, offset: u64) -> PyResult<usize> {
        self.0.run(py, |it| it.seek(SeekFrom::Start(offset)).and_then(|_| it.read(room.as_mut())))
    }

    fn original_size(&self, py: Python<'_>) -> PyResult<u64> {
        self.0.run(py, |it| it.seek(SeekFrom::End(0)))
    }
}

#[pyclass(frozen, module = "huf._native")]
pub struct FedReader(Coder<FedDecoder>);

#[pymethods]
impl FedReader {
    #[new]
    fn new(is_single: bool, context: &Context) -> FedReader {
        let decoder = FedDecoder::new(&context.options);
        let decoder = if is_single { decoder.single_archive() } else { decoder };
        FedReader(Coder::new(decoder, context.has_threads))
    }

    /// Takes `data`, and then fills the front of `room`.
    fn decode(&self, py: Python<'_>, data: Bytes, mut room: Room) -> PyResult<usize> {
        self.0.run(py, |it| {
            it.push(data.as_ref());
            Ok(it.pull(room.as_mut())?)
        })
    }

    /// What follows the archive, once that is complete.
    fn rest(&self, py: Python<'_>) -> PyResult<Option<Vec<u8>>> {
        self.0.run(py, |it| Ok(it.is_complete().then(|| it.unused().to_vec())))
    }
}
