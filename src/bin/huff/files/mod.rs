//! Reading and writing files so that no mistake or fault costs one.
//!
//! A `job` codes each `input` into an `output`. A regular output starts as a draft that nobody can
//! see. Finished drafts are synced and named in batches, and only then are their sources removed.
//! `job` imports `output`, which imports `input`, which imports `names`.

mod input;
mod job;
mod names;
mod output;

pub use input::base::WhileUnchanged;
pub use input::blame::blame;
pub use input::chain::ChainFinder;
pub use input::foreign::Limits;
pub use input::references::References;
pub use input::walk::{TAR_ADVICE, Wanted, expect_total, for_each_input};
pub use input::{Input, Reader, Source};
pub use job::{Comparison, Direction, Job, Plan, decode, live};
pub use names::{STANDARD_STREAM, Suffix, USUAL_SUFFIX, is_named_huf, is_standard_stream};
pub use output::printer::{Printer, print};
pub use output::writer::Writer;
pub use output::{Output, Replace};
