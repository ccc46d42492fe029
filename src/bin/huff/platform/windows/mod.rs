//! What `unix` offers, as far as Windows has it.

mod files;
mod metadata;
mod process;
mod streams;

pub use files::*;
pub use metadata::*;
pub use process::*;
pub use streams::*;
