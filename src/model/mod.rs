//! The models, which turn a block into byte streams and back, and the choice among them.

mod boundaries;
mod estimate;
mod fields;
mod general;
mod level;
mod part;
mod planes;
mod read;
mod repeats;
mod utf16;
mod write;

pub use level::Level;
pub use part::Model;
pub(crate) use read::{BodyReader, models_in};
pub(crate) use write::{BodyWriter, Piece};

/// A block this long or longer ends with a checksum of its original bytes. The container's checksum
/// catches damage; this one catches a fault in the coder or in memory.
const CHECKED_FROM: usize = 256;
