//! `huff [OPTIONS] FILE...`, for the scripts and fingers that expect gzip or zstd. With no file it
//! is a filter, for programs such as tar and sort.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::{compress, decompress, list, test};
use crate::arguments::{Operands, or_stdin, suggest};
use crate::files::{self, Direction, STANDARD_STREAM, Wanted, is_standard_stream};
use crate::terminal::report;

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
    #[arg(short, long, short_aliases = ['N', 'm'], aliases = ["name", "multiple"])]
    no_name: bool,
}

/// The flags that are implied when the program is called by another name.
pub fn flags_for_name(program: &OsStr) -> Option<&'static str> {
    match Path::new(program).file_stem()?.to_str()? {
        "unhuff" => Some("-d"),
        "huffcat" => Some("-dc"),
        _ => None,
    }
}

pub fn run(args: Args) -> Result<()> {
    let Args { ref settings, recursive, .. } = args;
    let compress::Settings { placement, coding, verbosity, .. } = settings;
    let is_filter = args.files.iter().all(|file| is_standard_stream(file));
    let (files, suffix) =
        (&or_stdin(if is_filter { &[] } else { &args.files }), &placement.naming.suffix);
    verbosity.apply();
    if args.list && recursive {
        let mut found = Vec::new();
        files::for_each_input(files, true, Wanted::Archives, suffix, |input| {
            found.push(input.source.path.unwrap_or(STANDARD_STREAM.into()));
            Ok(())
        });
        return list::list(&found, verbosity.verbose, args.json);
    } else if args.list {
        return list::list(files, verbosity.verbose, args.json);
    } else if args.test {
        return test::test(files, recursive, suffix, coding);
    }
    if !args.decompress {
        suggest::check_archives(files)?;
    }
    if !placement.stdout && placement.output.is_none() {
        suggest::check_output(files, !args.decompress, suffix)?;
    }
    is_filter.then(report::leave_terminal_alone);
    let operands =
        &Operands { files: files.clone(), multiple: true, recursive, is_gzip_form: true };
    match args.decompress {
        true => decompress::decompress(operands, args.part, placement, coding),
        false => compress::compress(Direction::Compress, operands, settings),
    }
}
