//! The models, which turn a block into byte streams and back, and the contest among them.
//!
//! Each of these imports only from those after it: `write` and `read`, `contest`, `registry`,
//! `models`, `columns` and `lz`, `interface`, `segmenter`, `probe`, `levels`, `id`.

mod columns;
mod contest;
mod id;
mod interface;
mod levels;
mod lz;
mod models;
mod probe;
mod read;
mod registry;
mod segmenter;
mod write;

#[cfg(feature = "forcing")]
pub use contest::trace;
pub use interface::Share;
pub(crate) use levels::Effort;
pub use levels::Level;
pub(crate) use read::{BodyReader, checksum_in, contents_of, uses_base};
pub use registry::Model;
pub(crate) use write::{BodyWriter, Piece};
