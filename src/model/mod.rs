//! The models, which turn a block into byte streams and back, and the contest among them.
//!
//! Imports run one way: `write` and `read`, `contest`, `registry`, the models, `shared`.

mod base;
mod bytes;
mod code;
mod contest;
mod fields;
mod planes;
mod read;
mod registry;
mod repeats;
mod shared;
mod slots;
mod utf16;
mod words;
mod write;

pub(crate) use read::{BodyReader, contents_of};
pub use registry::Model;
pub(crate) use shared::effort::Effort;
pub use shared::level::Level;
pub(crate) use write::{BodyWriter, Piece};
