//! Reading and writing files so that no mistake or fault costs one.
//!
//! A `job` codes each `input` into an `output`. A regular output starts as a draft that nobody can
//! see. Finished drafts are synced and named in batches, and only then are their sources removed.

mod blame;
mod input;
mod job;
mod output;
mod suffix;

pub use blame::blame;
pub use input::base::{BaseFile, WhileUnchanged};
pub use input::chain::ChainFinder;
pub use input::foreign::{Format, Limits, read_error};
pub use input::references::References;
pub use input::repairs::RepairNotice;
pub use input::walk::{Wanted, inputs, tar_command};
pub use input::{Input, Reader, Source, total_size};
pub use job::{Comparison, Direction, Job, Plan, decode, live};
pub use output::temporary::die_if_pipe_broke;
pub use output::writer::Writer;
pub use output::{Output, Replace, print};
pub use suffix::{Suffix, without_foreign_suffix};

use std::path::Path;

/// The argument that stands for stdin or stdout.
pub const STANDARD_STREAM: &str = "-";

pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == STANDARD_STREAM
}
