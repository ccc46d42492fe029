//! `huff [OPTIONS] FILE...`, for the scripts and fingers that expect gzip or zstd. With no file it
//! is a filter, for programs such as tar and sort.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use super::{compress, decompress, list, test};
use crate::arguments::{Many, or_stdin};
use crate::files::{self, Direction, Suffix, Wanted, is_standard_stream};
use crate::terminal::failure::WrongUsage;

// The options of both directions: `tar -I 'huff -9' -x` runs `huff -9 -d`.
#[derive(clap::Args)]
#[group(id = "gzip form")]
#[command(mut_arg("range", |it| it.requires("decompress")), mut_arg("member", |it| it.requires("decompress")))]
pub struct Args {
    /// The inputs, each with its output beside it; none or - is stdin and stdout
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Decompress
    #[arg(short, long, alias = "uncompress")]
    decompress: bool,
    /// Check archives without writing anything
    #[arg(short, long, conflicts_with_all = ["output", "range", "member"])]
    test: bool,
    /// Show the sizes of archives
    #[arg(short, long, conflicts_with_all = ["output", "range", "member"])]
    list: bool,
    /// Compress (the default); cancels an earlier -d
    #[arg(short = 'z', long, overrides_with = "decompress")]
    compress: bool,
    /// Go through folders, following no symlinks
    #[arg(short, long, conflicts_with_all = ["output", "range", "member"])]
    recursive: bool,
    #[command(flatten)]
    settings: compress::Settings,
    #[command(flatten)]
    part: decompress::Part,
    /// With -l, print JSON
    #[arg(long, requires = "list")]
    json: bool,
    /// Accepted; no name or time is ever stored
    #[arg(short, long, short_alias = 'N', alias = "name")]
    no_name: bool,
    /// Accepted; every argument is an input anyway
    #[arg(short, long, hide = true)]
    multiple: bool,
}

/// The flags that are implied when the program is called by another name.
pub fn flags_for_name(program: &OsStr) -> Option<&'static str> {
    match Path::new(program).file_stem()?.to_str()? {
        "unhuff" => Some("-d"),
        "huffcat" => Some("-dc"),
        _ => None,
    }
}

impl Args {
    pub fn suffix(&self) -> &Suffix {
        &self.settings.placement.naming.suffix
    }

    /// `None` if nothing is written.
    pub fn direction(&self) -> Option<Direction> {
        let direction = if self.decompress { Direction::Decompress } else { Direction::Compress };
        (!self.test && !self.list).then_some(direction)
    }
}

pub fn run(args: &Args) -> Result<()> {
    let Args { ref settings, ref part, recursive, .. } = *args;
    let compress::Settings { placement, coding, verbosity, .. } = settings;
    let is_filter = args.files.iter().all(|file| is_standard_stream(file));
    let files = if is_filter { &[] } else { &args.files[..] };
    let reporter = &verbosity.reporter();
    if args.list {
        let mut paths = or_stdin(files);
        if recursive {
            let found = files::inputs(&paths, true, Wanted::Archives, args.suffix(), reporter);
            let opened =
                found.filter_map(|input| input.inspect_err(|error| reporter.fail(error)).ok());
            paths = opened
                .map(|input| input.source.path.unwrap_or(files::STANDARD_STREAM.into()))
                .collect();
        }
        return list::list(&paths, verbosity.verbose, args.json, reporter);
    }
    if args.test {
        return test::test_all(files, recursive, args.suffix(), coding, reporter);
    }
    ensure!(
        files.len() <= 1 || placement.output.is_none(),
        WrongUsage("-o takes one input; to join several, use -c and redirect it".to_owned())
    );
    if is_filter {
        reporter.leave_terminal_alone();
    }
    let many = &Many { multiple: true, recursive, is_gzip_form: true };
    match args.decompress {
        true => decompress::decompress(files, many, part, placement, coding, reporter),
        false => compress::compress(Direction::Compress, files, many, settings, reporter),
    }
}
