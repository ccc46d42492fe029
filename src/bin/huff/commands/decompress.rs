//! `huff decompress`.

use std::ffi::OsString;
use std::ops::Range;

use anyhow::Result;
use clap::builder::{PathBufValueParser, TypedValueParser};
use huf::Decompressor;

use crate::arguments::{Coding, Operands, Placement, Verbosity, size};
use crate::files::{Direction, Job, Plan, decode};

#[derive(clap::Args)]
#[command(
    mut_arg("files", |it| it.help("The input, then the output (INPUT without .huf if left out); none or - is stdin and stdout")),
    mut_arg("multiple", |flag| flag.conflicts_with_all(["range", "member"])),
    override_usage = "huff decompress [OPTIONS] [INPUT [OUTPUT]]
       huff decompress [OPTIONS] -m|-r|-c INPUT...",
    before_help = "
  huff decompress notes.txt.huf            write notes.txt, keep the archive
  huff decompress small.huf notes.txt      name the output
  huff decompress -c a.huf b.huf | less    read both
  huff decompress --range 2G:64K disk.huf  print 64 KiB from the middle
  huff decompress --member etc/hosts root.tar.huf | tar -x",
    after_help = "A range or members go to stdout unless an output is named. A range may \
leave out OFFSET or LENGTH. Sizes look like 4096, 0x1000, 64K or 1.5M; \
K is 1,024 and kB is 1,000."
)]
pub struct Args {
    #[command(flatten)]
    operands: Operands,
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

pub fn run(Args { operands, part, placement, coding, verbosity }: Args) -> Result<()> {
    verbosity.apply();
    decompress(&operands, part, &placement, &coding)
}

pub fn decompress(
    operands: &Operands,
    part: Part,
    placement: &Placement,
    coding: &Coding,
) -> Result<()> {
    let (Part { range, member, pass_through }, references) = (part, &coding.load()?);
    let mut decompressor = Decompressor::new(&references.decoding_options());
    let is_whole = range.is_none() && member.is_empty();
    let direction = if is_whole { Direction::Decompress } else { Direction::Extract };
    let plan = &Plan { pass_through, ..placement.plan(direction, operands)? };
    Job { plan, references }.run(&mut |input, references, writer| {
        if plan.may_copy(input) && !input.is_compressed()? {
            return decode::copy(input, writer);
        }
        let mut own = references.own_decompressor(false);
        let decompressor = own.as_mut().unwrap_or(&mut decompressor);
        match range.clone() {
            None if is_whole => {
                _ = decode::decompress(input, input.format()?, decompressor, references, writer)?
            }
            None => decode::members(input, decompressor, &member, writer)?,
            Some(range) if input.size.is_some() => {
                _ = decompressor.decompress_range_seeking(input.reader(), range, writer)?
            }
            Some(range) => _ = decompressor.decompress_range(input.reader(), range, writer)?,
        }
        Ok(())
    });
    Ok(())
}
