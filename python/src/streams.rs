//! The coders that work through a stream in order.

use crate::buffer::{Bytes, Room};
use crate::errors::{raised, raised_from_io};
use crate::guarded::Guarded;
use crate::settings::Settings;
use crate::supply::Supply;
use huf::{Decoder, Encoder, FedDecoder};
use pyo3::exceptions::PyBufferError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use std::io::{ErrorKind, Read, Write};

#[pyclass(frozen, module = "huf._native")]
pub struct Writer(Guarded<Encoder<Vec<u8>>>);

#[pymethods]
impl Writer {
    #[new]
    fn new(settings: &Settings) -> Writer {
        let encoder = Encoder::with_options(Vec::new(), &settings.options);
        Writer(Guarded::new(encoder, settings.has_threads))
    }

    /// Takes up to a block of `data` from `start` on. Gives where it stopped, and what is ready of the archive.
    fn write(&self, py: Python<'_>, data: Bytes, start: usize) -> PyResult<(usize, Vec<u8>)> {
        let rest = data.as_ref().get(start..).filter(|rest| !rest.is_empty());
        let rest =
            rest.ok_or_else(|| PyBufferError::new_err("the data shrank while it was written"))?;
        self.0.with(py, |encoder| {
            let taken = encoder.write(rest).map_err(raised_from_io)?;
            Ok((start + taken, std::mem::take(encoder.get_mut())))
        })
    }

    /// Gives the rest of the archive.
    fn finish(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        self.0.with(py, |encoder| {
            encoder.try_finish().map_err(raised_from_io)?;
            Ok(std::mem::take(encoder.get_mut()))
        })
    }
}

#[pyclass(frozen, module = "huf._native")]
pub struct Reader(Guarded<Decoder<Supply>>);

#[pymethods]
impl Reader {
    /// Threads read ahead, and Python's `read` waits for all that is asked, so a live stream gets one thread.
    #[new]
    fn new(may_be_live: bool, settings: &Settings) -> Reader {
        let (has_threads, options) =
            (settings.has_threads && !may_be_live, settings.options.clone());
        let options = if has_threads { options } else { options.threads(1) };
        Reader(Guarded::new(Decoder::with_options(Supply::new(has_threads), &options), has_threads))
    }

    fn supply(&self, py: Python<'_>, data: Bytes) -> PyResult<()> {
        self.0.with(py, |decoder| {
            decoder.get_ref().add(data.as_ref());
            Ok(())
        })
    }

    /// Gives the bytes read, or nothing if it lacks input. Then how many bytes to supply before the next call.
    fn readinto(&self, py: Python<'_>, mut room: Room) -> PyResult<(Option<usize>, usize)> {
        self.0.with(py, |decoder| {
            let size = match decoder.read(room.as_mut()) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => None,
                outcome => Some(outcome.map_err(raised_from_io)?),
            };
            Ok((size, decoder.get_ref().wanted()))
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
