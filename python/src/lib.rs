//! `huf._native`: the library's coders for the Python package, which gives them the manners of `lzma`.
//!
//! Python reads and writes its file objects between the calls. Inside one it could not do so at exit,
//! when it unwinds its daemon threads and PyO3 no longer attaches.

#![deny(unsafe_code)]

#[allow(unsafe_code)]
mod buffer;
mod coder;
mod context;
mod errors;
mod signals;
mod source;
mod streams;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        buffer::size_of_buffer,
        context::{Base, Context},
        errors::HufError,
        source::Ranges,
        streams::{FedReader, SeekReader, Writer},
    };
}
