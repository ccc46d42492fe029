//! The coders that keep a state between calls.

use crate::buffer::{Bytes, Room};
use crate::errors::{raised, raised_from_io};
use crate::files::{Function, Sink, Source};
use crate::guarded::Guarded;
use crate::settings::Settings;
use crate::signals;
use huf::{Decoder, Encoder, FedDecoder, SeekDecoder};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use pyo3::{PyTraverseError, PyVisit};
use std::io::{Read, Seek, SeekFrom, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

#[pyclass(frozen, module = "huf._native")]
pub struct Writer {
    encoder: Guarded<Encoder<Sink>>,
    write: Function,
    has_failed: AtomicBool,
}

impl Writer {
    /// An exception does not say how much was written, so to go on after one could double or drop bytes.
    fn unless_failed(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut Encoder<Sink>) -> PyResult<()> + Send,
    ) -> PyResult<()> {
        let fail = |_: &PyErr| self.has_failed.store(true, Relaxed);
        self.encoder.with(py, |encoder| {
            if self.has_failed() {
                return Err(PyValueError::new_err(
                    "an earlier write failed, so the archive is cut",
                ));
            }
            work(encoder).inspect_err(fail)
        })?;
        // Python would raise a waiting signal from this same call.
        py.check_signals().inspect_err(fail)
    }
}

#[pymethods]
impl Writer {
    #[new]
    fn new(write: Py<PyAny>, settings: &Settings) -> Writer {
        let write = Function::new(write);
        let encoder = Encoder::with_options(Sink(write.clone()), &settings.options);
        let encoder = Guarded::new(encoder, settings.has_threads);
        Writer { encoder, write, has_failed: false.into() }
    }

    fn write(&self, py: Python<'_>, data: Bytes) -> PyResult<usize> {
        self.unless_failed(py, |encoder| {
            let mut rest = data.as_ref();
            while !rest.is_empty() {
                rest = &rest[encoder.write(rest).map_err(raised_from_io)?..];
                signals::check()?;
            }
            Ok(())
        })?;
        Ok(data.as_ref().len())
    }

    fn finish(&self, py: Python<'_>) -> PyResult<()> {
        self.unless_failed(py, |encoder| encoder.try_finish().map(drop).map_err(raised_from_io))
    }

    fn has_failed(&self) -> bool {
        self.has_failed.load(Relaxed)
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&*self.write)
    }
}

#[pyclass(frozen, module = "huf._native")]
pub struct Reader {
    decoder: Guarded<Decoder<Source>>,
    read: Function,
}

#[pymethods]
impl Reader {
    /// Threads read ahead, and Python's `read` waits for all that is asked, so a live stream gets one thread.
    #[new]
    fn new(read: Py<PyAny>, may_be_live: bool, settings: &Settings) -> Reader {
        let (read, options) = (Function::new(read), settings.options.clone());
        let options = if may_be_live { options.threads(1) } else { options };
        let decoder = Decoder::with_options(Source::new(&read, 0), &options);
        Reader { decoder: Guarded::new(decoder, settings.has_threads && !may_be_live), read }
    }

    fn readinto(&self, py: Python<'_>, mut room: Room) -> PyResult<usize> {
        self.decoder.with(py, |decoder| decoder.read(room.as_mut()).map_err(raised_from_io))
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&*self.read)
    }
}

#[pyclass(frozen, module = "huf._native")]
pub struct SeekReader {
    decoder: Guarded<SeekDecoder<Source>>,
    read: Function,
    #[pyo3(get)]
    size: u64,
}

#[pymethods]
impl SeekReader {
    #[new]
    fn new(read: Py<PyAny>, archive_size: u64, settings: &Settings) -> PyResult<SeekReader> {
        let read = Function::new(read);
        let source = Source::new(&read, archive_size);
        let decoder = SeekDecoder::with_options(source, &settings.options).map_err(raised)?;
        Ok(SeekReader {
            size: decoder.original_size(),
            decoder: Guarded::new(decoder, false),
            read,
        })
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&*self.read)
    }

    fn read_at(&self, py: Python<'_>, mut room: Room, offset: u64) -> PyResult<usize> {
        self.decoder.with(py, |decoder| {
            decoder
                .seek(SeekFrom::Start(offset))
                .and_then(|_| decoder.read(room.as_mut()))
                .map_err(raised_from_io)
        })
    }
}

#[pyclass(frozen, module = "huf._native")]
pub struct FedReader(Guarded<FedDecoder>);

#[pymethods]
impl FedReader {
    #[new]
    fn new(settings: &Settings) -> FedReader {
        FedReader(Guarded::new(
            FedDecoder::new(&settings.options).single_archive(),
            settings.has_threads,
        ))
    }

    fn push(&self, py: Python<'_>, data: Bytes) -> PyResult<()> {
        self.0.with(py, |decoder| {
            decoder.push(data.as_ref());
            Ok(())
        })
    }

    fn pull(&self, py: Python<'_>, mut room: Room) -> PyResult<usize> {
        self.0.with(py, |decoder| decoder.pull(room.as_mut()).map_err(raised))
    }

    /// What follows the archive, once that is complete.
    fn rest<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyBytes>>> {
        let rest = self
            .0
            .with(py, |decoder| Ok(decoder.is_complete().then(|| decoder.unused().to_vec())))?;
        Ok(rest.map(|rest| PyBytes::new(py, &rest)))
    }
}
