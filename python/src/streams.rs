//! The coders that keep a state between calls.

use crate::buffer::{Bytes, Room};
use crate::errors::{raised, raised_from_io};
use crate::files::{Sink, Source};
use crate::guarded::Guarded;
use crate::settings::Settings;
use crate::signals;
use huf::{Decoder, Encoder, FedDecoder, SeekDecoder};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use std::io::{Read, Seek, SeekFrom, Write};

#[pyclass(frozen, module = "huf._native")]
pub struct Writer(Guarded<Encoder<Sink>>);

#[pymethods]
impl Writer {
    #[new]
    fn new(write: Py<PyAny>, settings: &Settings) -> Writer {
        Writer(Guarded::new(
            Encoder::with_options(Sink(write), &settings.options),
            settings.has_threads,
        ))
    }

    fn write(&self, py: Python<'_>, data: Bytes) -> PyResult<usize> {
        self.0.with(py, |encoder| {
            let mut rest = data.as_ref();
            while !rest.is_empty() {
                rest = &rest[encoder.write(rest).map_err(raised_from_io)?..];
                signals::check()?;
            }
            Ok(data.as_ref().len())
        })
    }

    fn finish(&self, py: Python<'_>) -> PyResult<()> {
        self.0.with(py, |encoder| encoder.try_finish().map(drop).map_err(raised_from_io))
    }
}

#[pyclass(frozen, module = "huf._native")]
pub struct Reader(Guarded<Decoder<Source>>);

#[pymethods]
impl Reader {
    #[new]
    fn new(file: Py<PyAny>, settings: &Settings) -> Reader {
        Reader(Guarded::new(
            Decoder::with_options(Source { file, start: 0 }, &settings.options),
            settings.has_threads,
        ))
    }

    fn readinto(&self, py: Python<'_>, mut room: Room) -> PyResult<usize> {
        self.0.with(py, |decoder| decoder.read(room.as_mut()).map_err(raised_from_io))
    }
}

#[pyclass(frozen, module = "huf._native")]
pub struct SeekReader {
    decoder: Guarded<SeekDecoder<Source>>,
    #[pyo3(get)]
    size: u64,
}

#[pymethods]
impl SeekReader {
    #[new]
    fn new(file: Py<PyAny>, start: u64, settings: &Settings) -> PyResult<SeekReader> {
        let decoder =
            SeekDecoder::with_options(Source { file, start }, &settings.options).map_err(raised)?;
        Ok(SeekReader { size: decoder.original_size(), decoder: Guarded::new(decoder, false) })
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
