//! What every Unix has.

mod access;
mod descriptors;
mod files;
mod process;

pub use access::*;
pub use descriptors::*;
pub use files::*;
pub use process::*;
