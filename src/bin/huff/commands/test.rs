//! `huff test`: decoding archives only to check them.

use std::io;
use std::path::PathBuf;

use anyhow::Result;
use huf::Decompressor;

use crate::arguments::{Coding, Naming, Verbosity, or_stdin};
use crate::files::{self, Suffix, Wanted, blame, decode};
use crate::terminal::progress;
use crate::terminal::report::{self, Sizes};

#[derive(clap::Args)]
#[command(before_help = "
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

pub fn run(Args { files, recursive, naming, coding, verbosity }: Args) -> Result<()> {
    verbosity.apply();
    test(&or_stdin(&files), recursive, &naming.suffix, &coding)
}

pub fn test(paths: &[PathBuf], recursive: bool, suffix: &Suffix, coding: &Coding) -> Result<()> {
    let references = coding.load()?;
    let mut shared = Decompressor::new(&references.decoding_options().check_parity(true));
    files::expect_total(paths);
    files::for_each_input(paths, recursive, Wanted::Archives, suffix, |input| {
        input.refuse_terminal("name a file")?;
        let (name, references) = (&input.source.name, &references.for_archive(&input)?);
        let mut own = references.own_decompressor(true);
        let decompressor = own.as_mut().unwrap_or(&mut shared);
        let written =
            decode::decompress(&input, input.format()?, decompressor, references, io::sink())
                .map_err(|error| blame(error, &input, Some(references), name))?;
        references.warn_of_repairs(&input);
        let sizes =
            Sizes { read: input.size.unwrap_or(progress::bytes_read()), written, decoded: true };
        report::succeeded(format_args!("{name}: {sizes}, intact"), sizes);
        Ok(())
    });
    Ok(())
}
