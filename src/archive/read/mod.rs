//! Reading archives. Every way to read is a loop over the same three steps:
//!
//! 1. A `FrameReader` gives the next block, with the container's rules and the caller's cap checked.
//! 2. A [`BlockDecoder`] decodes its body and makes any copies from a base, on any thread.
//! 3. A [`FarWindow`] fills in any copies from earlier blocks, in the order of the blocks.
//!
//! An `ArchiveFile` adds what a stream lacks: finding a block by its offset, and repair in memory.

mod base;
mod block;
mod block_stream;
mod breakdown;
mod cache;
mod decoder;
mod decompressor;
mod fed_decoder;
mod file;
mod listing;
mod members;
mod needs;
mod seek_decoder;
mod seek_index;
mod window;

pub(super) use block::BlockDecoder;
pub use decoder::Decoder;
pub use decompressor::{Decompressor, decompress};
pub use fed_decoder::FedDecoder;
pub use file::list;
pub use listing::{BlockInfo, list_blocks};
pub(super) use members::{CatalogueReader, entries_of};
pub use seek_decoder::SeekDecoder;
pub(super) use window::FarWindow;
