//! `huf._native`: the library's coders for the Python package, which gives them the manners of `lzma`.
//!
//! Python reads and writes the files, between the calls. Inside one it could not do so at exit, when it
//! unwinds its daemon threads and PyO3 no longer attaches.

#![deny(unsafe_code)]

#[allow(unsafe_code)]
mod buffer;
mod errand;
mod errors;
mod guarded;
mod seeking;
mod settings;
mod signals;
mod slices;
mod streams;
mod supply;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        errors::HufError,
        seeking::SeekReader,
        settings::Settings,
        slices::{compress_bound, compress_into, decompress_into, original_size, size_of_buffer},
        streams::{FedReader, Reader, Writer},
    };
}
