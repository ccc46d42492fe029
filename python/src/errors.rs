//! The library's errors as exceptions.

use huf::Error;
use pyo3::exceptions::{PyEOFError, PyException};
use pyo3::prelude::*;
use std::io;

pyo3::create_exception!(
    huf,
    HufError,
    PyException,
    "The data is damaged, is no archive, or cannot be decoded as asked."
);

pub fn raised(error: Error) -> PyErr {
    match error {
        Error::Read(error) | Error::Write(error) | Error::ReadBase(error) => raised_from_io(error),
        Error::Truncated { .. } | Error::Empty => PyEOFError::new_err(error.to_string()),
        _ => HufError::new_err(error.to_string()),
    }
}

/// For the adapters, which wrap the library's errors.
pub fn raised_from_io(error: io::Error) -> PyErr {
    match error.downcast() {
        Ok(error) => raised(error),
        Err(error) if error.get_ref().is_none_or(|inner| inner.is::<PyErr>()) => error.into(),
        Err(error) => HufError::new_err(error.to_string()),
    }
}
