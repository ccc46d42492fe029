//! `huff decompress`.

use std::ops::Range;
use std::path::PathBuf;

use anyhow::Result;
use huf::{Decompressor, Error};

use crate::arguments::{Coding, Many, Placement, Verbosity, size};
use crate::files::{Direction, Job, Plan, decode};
use crate::terminal::report::Reporter;

#[derive(clap::Args)]
#[command(
    override_usage = "huff decompress [OPTIONS] [INPUT [OUTPUT]]
       huff decompress [OPTIONS] -m|-r|-c INPUT...",
    after_help = "Examples:
  huff decompress notes.txt.huf            write notes.txt, keep the archive
  huff decompress small.huf notes.txt      name the output
  huff decompress -c a.huf b.huf | less    read both
  huff decompress --range 2G:64K disk.huf  print 64 KiB from the middle

A range goes to stdout unless an output is named. It may leave out OFFSET or
LENGTH. Sizes look like 4096, 0x1000, 64K or 1.5M; K is 1,024 and kB is 1,000."
)]
pub struct Args {
    /// The input, then the output (INPUT without .huf if left out); none or - is stdin and stdout
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    many: Many,
    /// Give only this part of the original
    #[arg(long, value_name = "OFFSET:LENGTH", value_parser = size::range, allow_hyphen_values = true)]
    #[arg(conflicts_with_all = ["multiple", "recursive"])]
    range: Option<Range<u64>>,
    /// Copy an input that is no archive, as zcat -f does
    #[arg(long, conflicts_with = "range")]
    pass_through: bool,
    #[command(flatten)]
    placement: Placement,
    #[command(flatten)]
    coding: Coding,
    #[command(flatten)]
    verbosity: Verbosity,
}

pub fn run(args: &Args) -> Result<()> {
    let Args { files, many, range, pass_through, placement, coding, verbosity } = args;
    decompress(files, many, range.as_ref(), *pass_through, placement, coding, &verbosity.reporter())
}

pub fn decompress(
    files: &[PathBuf],
    many: &Many,
    range: Option<&Range<u64>>,
    pass_through: bool,
    placement: &Placement,
    coding: &Coding,
    reporter: &Reporter,
) -> Result<()> {
    let (options, references) = coding.load()?;
    let mut decompressor = Decompressor::new(&options);
    let direction = if range.is_some() { Direction::Extract } else { Direction::Decompress };
    let job = Job {
        plan: Plan { pass_through, ..placement.plan(direction, files, many)? },
        references: &references,
        reporter,
    };
    job.run(|input, reader, writer| {
        if job.plan.may_copy(input) && !decode::is_compressed(input).map_err(Error::Read)? {
            return decode::copy(input, reader, reporter, writer);
        }
        let totals = match range.cloned() {
            None => {
                return decode::decompress(input, reader, &mut decompressor, &references, writer)
                    .map(drop);
            }
            Some(range) if input.is_seekable() => {
                decompressor.decompress_range_seeking(reader, range, writer)
            }
            Some(range) => decompressor.decompress_range(reader, range, writer),
        };
        totals.map(drop)
    })
}
