//! `huff test`: decoding archives only to check them.

use std::io;
use std::path::PathBuf;

use anyhow::Result;
use huf::Decompressor;

use crate::arguments::{Coding, Naming, Verbosity, or_stdin};
use crate::files::{self, Input, References, Suffix, Wanted, blame, decode};
use crate::terminal::report::{Reporter, Sizes};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  huff test *.huf        status 0 if every one is intact
  huff test -rv backups  every .huf file under backups, with a line each")]
pub struct Args {
    /// The archives; none or - is stdin
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Go through folders for .huf files, following no symlinks
    #[arg(short, long, requires = "files")]
    recursive: bool,
    #[command(flatten)]
    naming: Naming,
    #[command(flatten)]
    coding: Coding,
    #[command(flatten)]
    verbosity: Verbosity,
}

pub fn run(args: &Args) -> Result<()> {
    test_all(
        &args.files,
        args.recursive,
        &args.naming.suffix,
        &args.coding,
        &args.verbosity.reporter(),
    )
}

pub fn test_all(
    files: &[PathBuf],
    recursive: bool,
    suffix: &Suffix,
    coding: &Coding,
    reporter: &Reporter,
) -> Result<()> {
    let (options, references) = coding.load()?;
    let mut decompressor = Decompressor::new(&options.check_parity(true));
    let paths = or_stdin(files);
    reporter.progress.expect(|| files::total_size(&paths));
    for input in files::inputs(&paths, recursive, Wanted::Archives, suffix, reporter) {
        reporter
            .check(input.and_then(|input| test(&input, &mut decompressor, &references, reporter)));
    }
    reporter.finish()
}

fn test(
    input: &Input,
    decompressor: &mut Decompressor,
    references: &References,
    reporter: &Reporter,
) -> Result<()> {
    input.refuse_terminal("name a file")?;
    let name = &input.source.name;
    let read_before = reporter.progress.bytes_read();
    let reader = input.reader(&reporter.progress);
    let references = &references.for_archive(input)?;
    let written = references
        .with_decompressor(decompressor, true, |it| {
            decode::decompress(input, reader, it, references, io::sink())
        })
        .map_err(|error| blame(error, input, Some(references), name))?;
    references.warn_of_repairs(input, reporter);
    let sizes = Sizes {
        read: input.stored_size().unwrap_or(reporter.progress.bytes_read() - read_before),
        written,
        decoded: true,
    };
    reporter.succeeded(format!("{name}: {sizes}, intact"), sizes);
    Ok(())
}
