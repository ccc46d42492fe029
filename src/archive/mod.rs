//! Whole archives: the calls and adapters that the crate exports.
//!
//! Each of these folders imports only from those after it: `write`, `recover`, `read`, `repair`.

mod options;
mod read;
mod recover;
mod repair;
mod write;

pub use options::Options;
pub use read::{
    BlockInfo, Decoder, Decompressor, FedDecoder, SeekDecoder, decompress, list, list_blocks,
};
pub use recover::Recovery;
pub use repair::{Repair, repair, repair_at};
pub use write::{AutoFinish, Compressor, Encoder, compress, compress_bound};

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
    /// When compressing, whether a tar went without its window because of [`Options::max_window`].
    pub lacks_window: bool,
}
