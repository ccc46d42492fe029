//! `huff decompress`.

use std::ffi::OsString;
use std::ops::Range;
use std::path::PathBuf;

use anyhow::Result;
use clap::builder::{PathBufValueParser, TypedValueParser};
use huf::{Decompressor, Error};

use crate::arguments::{Coding, Many, Placement, Verbosity, size};
use crate::files::{Direction, Job, Plan, decode};
use crate::terminal::report::Reporter;

#[derive(clap::Args)]
#[command(
    mut_arg("multiple", |flag| flag.conflicts_with_all(["range", "member"])),
    override_usage = "huff decompress [OPTIONS] [INPUT [OUTPUT]]
       huff decompress [OPTIONS] -m|-r|-c INPUT...",
    after_help = "Examples:
  huff decompress notes.txt.huf            write notes.txt, keep the archive
  huff decompress small.huf notes.txt      name the output
  huff decompress -c a.huf b.huf | less    read both
  huff decompress --range 2G:64K disk.huf  print 64 KiB from the middle
  huff decompress --member etc/hosts root.tar.huf | tar -x

A range or members go to stdout unless an output is named. A range may
leave out OFFSET or LENGTH. Sizes look like 4096, 0x1000, 64K or 1.5M;
K is 1,024 and kB is 1,000."
)]
pub struct Args {
    /// The input, then the output (INPUT without .huf if left out); none or - is stdin and stdout
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    many: Many,
    #[command(flatten)]
    part: Part,
    #[command(flatten)]
    placement: Placement,
    #[command(flatten)]
    coding: Coding,
    #[command(flatten)]
    verbosity: Verbosity,
}

// What to give of each input. The gzip form takes these options too.
#[derive(clap::Args)]
pub struct Part {
    /// Give only this part of the original
    #[arg(long, value_name = "OFFSET:LENGTH", value_parser = size::range, allow_hyphen_values = true)]
    #[arg(conflicts_with = "recursive")]
    range: Option<Range<u64>>,
    /// Give a tar of only this member, or of all under this folder; may be repeated
    #[arg(long, value_name = "PATH", conflicts_with_all = ["range", "recursive"])]
    #[arg(value_parser = PathBufValueParser::new().map(OsString::from))]
    member: Vec<OsString>,
    /// Copy an input that is no archive, as zcat -f does
    #[arg(long, conflicts_with_all = ["range", "member"])]
    pass_through: bool,
}

pub fn run(args: &Args) -> Result<()> {
    let Args { files, many, part, placement, coding, verbosity } = args;
    decompress(files, many, part, placement, coding, &verbosity.reporter())
}

pub fn decompress(
    files: &[PathBuf],
    many: &Many,
    &Part { ref range, ref member, pass_through }: &Part,
    placement: &Placement,
    coding: &Coding,
    reporter: &Reporter,
) -> Result<()> {
    let (options, references) = coding.load()?;
    let mut decompressor = Decompressor::new(&options);
    let is_whole = range.is_none() && member.is_empty();
    let direction = if is_whole { Direction::Decompress } else { Direction::Extract };
    let plan = &Plan { pass_through, ..placement.plan(direction, files, many)? };
    Job { plan, references: &references, reporter }.run(|input, references, reader, writer| {
        if plan.may_copy(input) && !decode::is_compressed(input).map_err(Error::Read)? {
            return decode::copy(input, reader, reporter, writer);
        }
        references.with_decompressor(&mut decompressor, false, |it| match range.clone() {
            None if is_whole => decode::decompress(input, reader, it, references, writer).map(drop),
            None => decode::members(input, reader, it, member, writer),
            Some(range) if input.is_seekable() => {
                it.decompress_range_seeking(reader, range, writer).map(drop)
            }
            Some(range) => it.decompress_range(reader, range, writer).map(drop),
        })
    })
}
