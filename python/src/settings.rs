//! Keyword arguments as the library's options.

use crate::buffer::Bytes;
use huf::{Base, Level, Options};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyString;
use std::fs::File;
use std::io::{self, Seek};
use std::path::PathBuf;

#[pyclass(frozen, module = "huf._native")]
pub struct Settings {
    pub options: Options,
    pub has_threads: bool,
}

#[pymethods]
impl Settings {
    /// `base` is a buffer or a path. The numbers have been checked.
    #[new]
    fn new(
        level: u8,
        threads: usize,
        base: Option<Bound<'_, PyAny>>,
        long: Option<u32>,
        parity: u8,
        max_output: Option<u64>,
    ) -> PyResult<Settings> {
        let level = Level::new(level).ok_or_else(|| PyValueError::new_err("no such level"))?;
        let mut options = Options::new().level(level).threads(threads).parity(parity);
        if let Some(power) = long {
            options = options.long(power);
        }
        if let Some(base) = base {
            options = options.base(opened(&base)?.unpacked(&Options::new()));
        }
        Ok(Settings {
            options: options.max_output(max_output.unwrap_or(u64::MAX)),
            has_threads: threads != 1,
        })
    }
}

fn opened(base: &Bound<'_, PyAny>) -> PyResult<Base> {
    if !base.is_instance_of::<PyString>() {
        return Ok(Base::new(base.extract::<Bytes>()?));
    }
    let file = File::open(base.extract::<PathBuf>()?)?;
    let size = (&file).seek(io::SeekFrom::End(0))?;
    #[cfg(unix)]
    let read_at = std::os::unix::fs::FileExt::read_at;
    #[cfg(windows)]
    let read_at = std::os::windows::fs::FileExt::seek_read;
    Ok(Base::stored(move |buffer, offset| read_at(&file, buffer, offset), size))
}
