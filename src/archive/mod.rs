//! Whole archives: in slices or through readers and writers, with threads, seeking and rescue.

mod alarm;
mod atlas;
mod block_finder;
mod block_reader;
mod blocks;
mod breakdown;
mod briefing;
mod compressor;
mod crew;
mod current;
mod cutter;
mod decoder;
mod decompressor;
mod encoder;
mod fed_decoder;
#[cfg(any(test, all(debug_assertions, feature = "cli")))]
mod injected_faults;
mod input;
mod listing;
mod options;
mod pipeline;
mod read_ahead;
mod repair;
mod rescue;
mod seek_decoder;
mod shared_input;
#[cfg(test)]
mod tests;
mod unpacked_base;
mod verifier;

pub use atlas::list;
pub use compressor::{Compressor, compress, compress_bound};
pub use decoder::Decoder;
pub use decompressor::{Decompressor, decompress};
pub use encoder::{AutoFinish, Encoder};
pub use fed_decoder::FedDecoder;
pub use listing::{BlockInfo, Listing, list_blocks};
pub use options::Options;
pub use repair::{Repair, repair};
pub use rescue::Recovery;
pub use seek_decoder::SeekDecoder;

/// How much a call took in and gave out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Totals {
    /// The original bytes read or written.
    pub original_size: u64,
    /// The bytes of archive written, or read and passed over.
    pub compressed_size: u64,
    /// When compressing, whether any block took anything from the [`Base`](crate::Base).
    pub used_base: bool,
}
