//! The `.huf` container: frames of checksummed blocks. `docs/format.md` specifies it.
//!
//! `frame_writer` writes it. `frame_reader` reads it forwards, `backward` reads its end records, and
//! `scanner` finds what is left of it amid damage.

pub(crate) mod backward;
pub(crate) mod foreign;
mod found;
mod frame_reader;
pub(crate) mod frame_writer;
mod index;
pub(crate) mod padding;
mod parity_checker;
mod plain;
pub(crate) mod record;
pub(crate) mod scanner;
pub(crate) mod search;

pub use foreign::is_archive;
pub use found::Listing;
pub(crate) use found::{Block, Checkpoint};
pub(crate) use frame_reader::FrameReader;
pub use plain::copy_plain;
