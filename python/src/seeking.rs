//! Reading through the index.

use crate::buffer::{Bytes, Room};
use crate::errand::{Errand, Range, Source};
use crate::errors::{raised, raised_from_io};
use crate::guarded::Guarded;
use crate::settings::Settings;
use huf::{Options, SeekDecoder};
use pyo3::prelude::*;
use std::io::{BufRead, Read, Seek, SeekFrom};

/// A decoder, unless it could not be opened, and the size of what it has ready.
type Loaded = (Option<SeekDecoder<Source>>, PyResult<usize>);

#[derive(Default)]
struct State {
    /// An errand has it meanwhile. If that is given up, the next one opens another.
    decoder: Option<SeekDecoder<Source>>,
    errand: Option<Errand<Loaded>>,
    /// The offsets that the decoder can give without reading.
    ready: std::ops::Range<u64>,
}

impl State {
    fn next_request(&mut self) -> PyResult<Option<Range>> {
        let request = self.errand.as_ref().and_then(Errand::next_request);
        if let Some(errand) = self.errand.take_if(|_| request.is_none()) {
            let size;
            (self.decoder, size) = errand.outcome();
            self.ready.end += size? as u64;
        }
        Ok(request)
    }
}

#[pyclass(frozen, module = "huf._native")]
pub struct SeekReader {
    state: Guarded<State>,
    archive_size: u64,
    options: Options,
}

#[pymethods]
impl SeekReader {
    #[new]
    fn new(archive_size: u64, settings: &Settings) -> SeekReader {
        let state = Guarded::new(State::default(), false);
        SeekReader { state, archive_size, options: settings.options.clone() }
    }

    /// Starts to load the block that holds `offset`. Gives the range of the archive to supply, if any.
    fn load(&self, py: Python<'_>, offset: u64) -> PyResult<Option<Range>> {
        self.state.with(py, |state| {
            if state.ready.contains(&offset) {
                return Ok(None);
            }
            state.ready = offset..offset;
            let (kept, options) = (state.decoder.take(), self.options.clone());
            let source = Source::new(self.archive_size);
            state.errand = Some(Errand::start(move || {
                match kept.map_or_else(|| SeekDecoder::with_options(source, &options), Ok) {
                    Err(error) => (None, Err(raised(error))),
                    Ok(mut decoder) => {
                        let place = decoder.seek(SeekFrom::Start(offset));
                        let size = place.and_then(|_| decoder.fill_buf().map(<[u8]>::len));
                        (Some(decoder), size.map_err(raised_from_io))
                    }
                }
            })?);
            state.next_request()
        })
    }

    /// Gives the next range to supply, if any.
    fn supply(&self, py: Python<'_>, data: Bytes) -> PyResult<Option<Range>> {
        self.state.with(py, |state| {
            state.errand.iter().for_each(|errand| errand.answer(data.as_ref()));
            state.next_request()
        })
    }

    /// The size of the original, after a load.
    fn size(&self, py: Python<'_>) -> PyResult<u64> {
        self.state
            .with(py, |state| Ok(state.decoder.as_ref().map_or(0, SeekDecoder::original_size)))
    }

    /// Reads from the block that was loaded for `offset`.
    fn read_at(&self, py: Python<'_>, mut room: Room, offset: u64) -> PyResult<usize> {
        self.state.with(py, |state| {
            let Some(decoder) = &mut state.decoder else { return Ok(0) };
            let place = decoder.seek(SeekFrom::Start(offset));
            place.and_then(|_| decoder.read(room.as_mut())).map_err(raised_from_io)
        })
    }
}
