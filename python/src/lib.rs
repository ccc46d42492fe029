//! `huf._native`: the library's coders for the Python package, which gives them the manners of `lzma`.

#![deny(unsafe_code)]

#[allow(unsafe_code)]
mod buffer;
mod errors;
mod files;
mod guarded;
mod settings;
#[allow(unsafe_code)]
mod shutdown;
mod signals;
mod slices;
mod streams;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        errors::HufError,
        settings::Settings,
        slices::{compress_bound, compress_into, decompress_into, original_size},
        streams::{FedReader, Reader, SeekReader, Writer},
    };
}
