//! A fast Huffman compressor, and the library behind the `huff` command.
//!
//! ```
//! let archive = huf::compress(b"Eerie eyes seen near lake.");
//! assert_eq!(huf::decompress(&archive)?, b"Eerie eyes seen near lake.");
//! # Ok::<(), huf::Error>(())
//! ```
//!
//! | to | use |
//! | --- | --- |
//! | code a slice | [`compress`], [`decompress`] |
//! | set a level, threads or a cap, reuse buffers, or code a stream | [`Options`], [`Compressor`], [`Decompressor`] |
//! | wrap a writer or a reader | [`Encoder`], [`Decoder`] |
//! | code into a buffer of your own | [`compress_bound`], [`Compressor::compress_into`], [`Decompressor::decompress_into`] |
//! | decode bytes as they come, as in async code | [`FedDecoder`] |
//! | read part of an archive | [`SeekDecoder`], [`Decompressor::decompress_range`] |
//! | look into an archive, or save what is left of one | [`list`], [`list_blocks`], [`Decompressor::break_down`], [`Decompressor::recover`] |
//! | list the members of a tar, or take some out | [`Decompressor::list_members_seeking`], [`Decompressor::extract_members`] |
//! | store repeats once, however far apart | [`Options::long`] |
//! | make an archive that repairs itself | [`Options::parity`], [`repair`] |
//! | store only what differs from an earlier version | [`Base`] |
//! | code short messages with a shared code | [`Table`] |
//! | show a code, its cost and its tree | [`explain`] |
//!
//! The same input and options give the same archive on every CPU and with any number of threads.
//! The library never prints, exits or opens a path.

#![deny(unsafe_code)]

mod anchors;
mod archive;
mod base;
mod container;
mod error;
pub mod explain;
mod far;
mod huffman;
mod input;
#[allow(unsafe_code)]
mod kernel;
mod model;
mod parity;
mod tar;
mod threads;
mod version;
mod wire;
mod zigzag;

pub use crate::tar::Member;
pub use archive::{
    AutoFinish, BlockInfo, Compressor, Decoder, Decompressor, Encoder, FedDecoder, Options,
    Recovery, Repair, SeekDecoder, Totals, compress, compress_bound, decompress, list, list_blocks,
    repair, repair_at,
};
pub use base::Base;
pub use container::Listing;
pub use error::{Error, Fault, Result};
pub use huffman::counts::Counts;
pub use huffman::table::Table;
pub use kernel::Kernel;
#[cfg(feature = "forcing")]
#[doc(hidden)]
pub use model::trace;
pub use model::{Level, Model, Share};
// For the command alone, and no part of the stable interface.
#[doc(hidden)]
pub use {container::backward::Needs, container::copy_plain, container::is_archive};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
