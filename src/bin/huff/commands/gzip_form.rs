//! Bare `huff` and `huff -d`: filters from stdin to stdout, for programs such as tar and sort.

use std::ffi::OsString;
use std::ops::Range;

use anyhow::Result;

use super::{compress, decompress};
use crate::arguments::{Many, range};

// The options of both directions: `tar -I 'huff -9' -x` runs `huff -9 -d`.
#[derive(clap::Args)]
#[group(id = "filter")]
pub struct Args {
    /// Decompress stdin instead of compressing it
    #[arg(short, long)]
    decompress: bool,
    #[command(flatten)]
    settings: compress::Settings,
    /// With -d, give only this part of the original
    #[arg(long, value_name = "OFFSET:LENGTH", value_parser = range::parse, requires = "decompress")]
    range: Option<Range<u64>>,
    /// Only `-` is allowed. Anything else is taken in to suggest the command that was meant.
    #[arg(hide = true)]
    pub words: Vec<OsString>,
}

pub fn run(args: &Args) -> Result<()> {
    let Args { settings, range, .. } = args;
    let reporter = settings.verbosity.reporter();
    reporter.leave_terminal_alone();
    let one = Many::default();
    if args.decompress {
        let compress::Settings { placement, coding, .. } = settings;
        decompress::decompress(&[], &one, range.as_ref(), placement, coding, &reporter)
    } else {
        compress::compress(&[], &one, settings, &reporter)
    }
}
