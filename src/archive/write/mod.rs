//! Writing archives. Every way to write is a loop over the same four steps:
//!
//! 1. A [`Chunker`] cuts the input into pieces.
//! 2. A `Prepass` sees the pieces in order, and takes out any far copies.
//! 3. A `BlockEncoder` turns a piece into the bodies of blocks, on any thread.
//! 4. A `Framer` adds the headers, any parity and the end record, in the order of the pieces.

mod block;
mod chunker;
mod compressor;
mod encoder;
mod framer;
#[cfg(any(test, all(debug_assertions, feature = "cli")))]
mod injected_faults;
mod prepass;
#[cfg(test)]
mod tests;
mod verifier;

pub(super) use chunker::Chunker;
pub use compressor::{Compressor, compress, compress_bound};
pub use encoder::{AutoFinish, Encoder};
