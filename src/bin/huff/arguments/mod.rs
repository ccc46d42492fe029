//! What several commands share on the command line.
//!
//! Structs of options have plain comments, because clap would show a doc comment as the summary of
//! the command that takes them in.

mod coding;
pub mod level;
mod placement;
pub mod size;
pub mod suggest;
pub mod table;
mod verbosity;
pub mod words;

pub use coding::{Coding, kernel};
pub use placement::{Naming, Operands, Placement, or_stdin};
pub use verbosity::Verbosity;

/// The command line asks for something that makes no sense: status 2 rather than 1.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct WrongUsage(pub String);
