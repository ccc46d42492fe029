//! What several commands share on the command line.
//!
//! Structs of options have plain comments, because clap would show a doc comment as the summary of
//! the command that takes them in.

mod coding;
pub mod level;
mod naming;
mod placement;
pub mod size;
pub mod suggest;
pub mod table;
mod verbosity;
pub mod words;

pub use coding::{Coding, kernel};
pub use naming::Naming;
pub use placement::{Many, Placement, or_stdin};
pub use verbosity::Verbosity;
