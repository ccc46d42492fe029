//! Reading and writing files so that no mistake or fault costs one.
//!
//! An [`Input`] is coded into an [`Output`]. A regular output starts as a [`Draft`] that nobody
//! can see; a [`Batch`] syncs finished drafts, names them, and only then removes their sources.
//! A [`Job`] takes every input of a run along that way.

mod base;
mod batch;
mod blame;
mod convert;
mod draft;
mod input;
pub mod live;
mod memory;
mod output;
pub mod pass_through;
mod references;
mod suffix;
mod sync;
mod tar_spotter;
mod temporary;
mod walk;
mod writer;

pub use base::{BaseFile, WhileUnchanged};
pub use batch::{Batch, Finished};
pub use blame::blame;
pub use convert::{Direction, Job, Plan};
pub use draft::Draft;
pub use input::{Input, Reader, Source, total_size};
pub use output::{Output, Replace, print};
pub use references::References;
pub use suffix::Suffix;
pub use tar_spotter::TarSpotter;
pub use temporary::die_if_pipe_broke;
pub use walk::{Wanted, inputs, tar_command};
pub use writer::Writer;

use std::path::Path;

/// The argument that stands for stdin or stdout.
pub const STANDARD_STREAM: &str = "-";

pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == STANDARD_STREAM
}
