//! Coding one buffer into another.

use crate::buffer::{Bytes, Room};
use crate::errors::raised;
use crate::settings::Settings;
use crate::signals::{detached, should_stop};
use huf::{Compressor, Decompressor};
use pyo3::prelude::*;
use std::io::Cursor;

#[pyfunction]
pub fn compress_bound(data: Bytes, settings: &Settings) -> usize {
    settings.options.compress_bound(data.as_ref().len())
}

#[pyfunction]
pub fn compress_into(
    py: Python<'_>,
    data: Bytes,
    mut room: Room,
    settings: &Settings,
) -> PyResult<usize> {
    room.prefer_huge_pages();
    let options = settings.options.clone().cancel_if(should_stop);
    detached(py, || Compressor::new(&options).compress_into(data.as_ref(), room.as_mut()))
        .map_err(raised)
}

#[pyfunction]
pub fn original_size(py: Python<'_>, archive: Bytes) -> PyResult<u64> {
    let listing = detached(py, || huf::list(Cursor::new(archive.as_ref())));
    listing.map(|listing| listing.original_size).map_err(raised)
}

#[pyfunction]
pub fn decompress_into(
    py: Python<'_>,
    archive: Bytes,
    mut room: Room,
    settings: &Settings,
) -> PyResult<usize> {
    room.prefer_huge_pages();
    let options = settings.options.clone().cancel_if(should_stop);
    detached(py, || Decompressor::new(&options).decompress_into(archive.as_ref(), room.as_mut()))
        .map_err(raised)
}

/// `memoryview` refuses some buffers, such as arrays of dates.
#[pyfunction]
pub fn size_of_buffer(data: Bytes) -> usize {
    data.as_ref().len()
}
