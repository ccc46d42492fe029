//! `huff repair`: restoring archives from their parity.

use std::io::{Seek, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use huf::Repair;

use crate::arguments::{Many, Naming, Verbosity, or_stdin};
use crate::files::{self, Comparison, Input, Output, Replace, STANDARD_STREAM, Wanted, blame};
use crate::platform;
use crate::terminal::failure::WrongUsage;
use crate::terminal::report::{Reporter, Sizes};
use crate::terminal::text::counted;

#[derive(clap::Args)]
#[command(
    override_usage = "huff repair [OPTIONS] [ARCHIVE [OUTPUT]]
       huff repair [OPTIONS] -m|-r ARCHIVE...",
    after_help = "Examples:
  huff repair photos.tar.huf             repair it where it is
  huff repair /mnt/old/a.huf intact.huf  leave it, and write a repaired copy
  huff repair -r backups                 every .huf file under backups

An archive is replaced only by a whole, checked copy, and an intact one is left
untouched. With too much damage or no parity, nothing changes and the status is 1."
)]
pub struct Args {
    /// The archive, then the output (the archive itself if left out); none or - is stdin and stdout
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    many: Many,
    /// Write to FILE
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write to stdout
    #[arg(short = 'c', long, conflicts_with_all = ["output", "multiple", "recursive"])]
    stdout: bool,
    /// Replace an output; allow archives on a terminal
    #[arg(short, long)]
    force: bool,
    #[command(flatten)]
    naming: Naming,
    #[command(flatten)]
    verbosity: Verbosity,
}

pub fn run(args: &Args) -> Result<()> {
    let Many { multiple, recursive, .. } = args.many;
    let named = args.output.as_deref().or(args.stdout.then_some(STANDARD_STREAM.as_ref()));
    let (paths, output) = match &args.files[..] {
        files if multiple || recursive || files.len() <= 1 => {
            (or_stdin(files), named.map(|path| (path, Replace::Anything)))
        }
        [archive, second] if named.is_none() => {
            (vec![archive.clone()], Some((&**second, Replace::OnlyEmpty)))
        }
        _ => bail!(WrongUsage(
            "too many files for one archive and one output; use -m to repair each where it is"
                .to_owned()
        )),
    };
    let reporter = &args.verbosity.reporter();
    reporter.progress.expect(|| files::total_size(&paths));
    for input in files::inputs(&paths, recursive, Wanted::Archives, &args.naming.suffix, reporter) {
        reporter.check(input.and_then(|input| {
            if !args.force {
                input.refuse_terminal("name a file, or use -f")?;
            }
            match (output, &input.source.path) {
                (Some((path, replace)), _) => copy(&input, path, replace, args.force, reporter),
                (None, Some(path)) => repair_in_place(&input, path, reporter),
                (None, None) => {
                    copy(&input, STANDARD_STREAM.as_ref(), Replace::Anything, args.force, reporter)
                }
            }
        }));
    }
    reporter.finish()
}

enum Outcome {
    Whole(Repair),
    /// The archive is repaired, and the junk that follows it from this offset on is kept.
    JunkAt(u64),
}

fn restore(input: &Input, reader: files::Reader, output: impl Write) -> huf::Result<Outcome> {
    let outcome = match input.stored_size() {
        Some(size) => huf::repair_at(|buffer, offset| reader.read_at(buffer, offset), size, output),
        None => huf::repair(reader, output),
    };
    match outcome {
        Err(huf::Error::TrailingData { offset }) => Ok(Outcome::JunkAt(offset)),
        outcome => outcome.map(Outcome::Whole),
    }
}

fn junk_advice(input: &Input) -> String {
    format!("`huff recover {} OUTPUT` also saves any archive in the junk", input.argument())
}

fn copy(
    input: &Input,
    path: &Path,
    replace: Replace,
    force: bool,
    reporter: &Reporter,
) -> Result<()> {
    let mut output = Output::open(path, &[&input.source], replace, force)?;
    let name = output.name.clone();
    output.refuse_terminal("compressed data", force)?;
    let (repair, sizes) = write(input, input.reader(&reporter.progress), &mut output, reporter)?;
    output.publish()?;
    reporter.wrote(&input.source.name, &name, sizes);
    report(repair, input, reporter)
}

fn repair_in_place(input: &Input, path: &Path, reporter: &Reporter) -> Result<()> {
    let (source, name) = (&input.source, &input.source.name);
    ensure!(
        source.is_named_file() && !platform::names_descriptor(path),
        "{name}: is not a regular file; name the output with -o, or use -c"
    );
    // A dry run, so that an intact archive needs neither room nor the right to write.
    let trial =
        match restore(input, input.reader(&reporter.progress), Comparison::with(input.file())) {
            Err(huf::Error::Write(_)) => None,
            trial => Some(trial.map_err(|error| blame(error, input, None, name))?),
        };
    if let Some(Outcome::JunkAt(offset)) = trial {
        bail!(
            "{name}: intact up to offset {offset}, where junk follows it; {}",
            junk_advice(input)
        );
    }
    if let Some(Outcome::Whole(Repair { mended: 0, .. })) = trial {
        let size = source.metadata.len();
        reporter.succeeded(
            format!("{name}: intact, so there is nothing to repair"),
            Sizes { read: size, written: size, decoded: false },
        );
        return Ok(());
    }
    input.file().rewind().with_context(|| name.clone())?;
    let mut output = Output::in_place_of(source, path)?;
    let (repair, sizes) = write(input, input.file(), &mut output, reporter)?;
    output.replace(input, "damaged", reporter)?;
    reporter.succeeded(format!("{name}: replaced by the repaired copy"), sizes);
    report(repair, input, reporter)
}

fn write(
    input: &Input,
    reader: files::Reader,
    output: &mut Output,
    reporter: &Reporter,
) -> Result<(Outcome, Sizes)> {
    let mut writer = output.writer(false);
    let repair = restore(input, reader, &mut writer)
        .map_err(|error| blame(error, input, None, &output.name))?;
    let written = writer.finish().with_context(|| output.name.clone())?;
    output.inherit(input, &[], reporter);
    Ok((repair, Sizes { read: written, written, decoded: false }))
}

fn report(outcome: Outcome, input: &Input, reporter: &Reporter) -> Result<()> {
    let Repair { mended, lost_shards, spare_shards, .. } = match outcome {
        Outcome::Whole(repair) => repair,
        Outcome::JunkAt(offset) => bail!(
            "{}: repaired up to offset {offset}, where junk follows it, which is kept; {}",
            input.source.name,
            junk_advice(input)
        ),
    };
    if mended > 0 {
        reporter.note(format_args!(
            "{}: repaired {}; where it was worst, that took {lost_shards} of {} ({}% of the limit)",
            input.source.name,
            counted(mended, "byte"),
            counted(spare_shards, "spare shard"),
            100 * lost_shards / spare_shards
        ));
    }
    Ok(())
}
