//! `huff recover`: saving what is intact in a damaged archive.

use crate::files::TarSpotter;
use std::env;
use std::io::{self, BufReader, Seek};
use std::path::PathBuf;

use anyhow::{Context, Result, anyhow, ensure};
use huf::{Decompressor, Recovery};

use crate::arguments::{Coding, Verbosity};
use crate::files::{self, BaseFile, Input, Output, Replace, Writer, blame};
use crate::terminal::failure::complain;
use crate::terminal::report::{Reporter, Sizes};
use crate::terminal::text::{self, printable};

/// Of this many [`Recovery::lost`] ranges, the last also covers intact bytes.
const MAX_RANGES: usize = 1 << 16;

#[derive(clap::Args)]
#[command(
    override_usage = "huff recover [OPTIONS] DAMAGED OUTPUT",
    after_help = "Examples:
  huff recover damaged.huf saved.tar
  huff recover damaged.huf - | tar -x --ignore-zeros

Any parity is used first. What is lost is filled with zeros and listed as
OFFSET:LENGTH. The output is kept either way. Exit status 0 means that nothing
was lost."
)]
pub struct Args {
    /// The archive; - is stdin
    damaged: PathBuf,
    /// Where to write what is left of the original; - is stdout
    #[arg(value_name = "OUTPUT", required_unless_present = "output", conflicts_with = "output")]
    second: Option<PathBuf>,
    /// Write to FILE
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Replace an output; allow archives on a terminal
    #[arg(short, long)]
    force: bool,
    #[command(flatten)]
    coding: Coding,
    #[command(flatten)]
    verbosity: Verbosity,
}

pub fn run(args: &Args) -> Result<()> {
    let reporter = args.verbosity.reporter();
    reporter.check(recover(args, &reporter));
    reporter.finish()
}

fn recover(args: &Args, reporter: &Reporter) -> Result<()> {
    let (options, references) = args.coding.load()?;
    let (mut decompressor, base) = (Decompressor::new(&options), references.base.as_ref());
    let input = Input::open(&args.damaged)?;
    if !args.force {
        input.refuse_terminal("name a file, or use -f")?;
    }
    let path = args.second.as_ref().or(args.output.as_ref()).context("no output is named")?;
    let replace = match args.second {
        Some(_) => Replace::NoArchives { has_multiple_flag: false },
        None => Replace::Anything,
    };
    let sources = references.with(&input.source);
    let mut output = Output::open(path, &sources, replace, args.force)?;

    reporter.progress.expect(|| files::total_size(std::slice::from_ref(&args.damaged)));
    let (name, output_name) = (&input.source.name, output.name.clone());
    let (recovery, is_tar) = if output.is_draft() {
        rescue(&mut decompressor, &input, base, reporter, output.writer(true), &output_name)?
    } else {
        // A rescue seeks, which a stream cannot.
        let spool_name = format!("a temporary file in {}", printable(env::temp_dir()));
        let mut spool = &tempfile::tempfile().with_context(|| spool_name.clone())?;
        let writer = Writer::for_new_file(spool, true);
        let recovery = rescue(&mut decompressor, &input, base, reporter, writer, &spool_name)?;
        reporter.progress.hide();
        spool.rewind().context(spool_name)?;
        let mut spool = BufReader::with_capacity(1 << 20, spool);
        io::copy(&mut spool, &mut output.writer(false)).with_context(|| output_name.clone())?;
        recovery
    };
    reporter.progress.hide();
    let sizes =
        Sizes { read: reporter.progress.bytes_read(), written: recovery.size, decoded: true };
    // Swapped arguments must not put an empty file in the place of anything.
    ensure!(recovery.found_archive, "{name}: no intact part of a .huf archive was found in it");
    output.inherit(&input, &sources, reporter);
    output.publish()?;
    reporter.wrote(name, &output_name, sizes);
    report_losses(&recovery, is_tar, name, &output_name, reporter)
}

/// Also tells whether the output is a tar file.
fn rescue(
    decompressor: &mut Decompressor,
    input: &Input,
    base: Option<&BaseFile>,
    reporter: &Reporter,
    mut writer: Writer,
    output: &str,
) -> Result<(Recovery, bool)> {
    let reader = input.reader(&reporter.progress);
    let mut spotter = TarSpotter::new(&mut writer);
    let recovery = decompressor.recover(reader, &mut spotter).map_err(|error| match error {
        // The usual advice for damage is to run this very command.
        _ if error.is_damage() => anyhow!("{}: {error}", input.source.name),
        _ => blame(error, input, base, output),
    })?;
    let is_tar = spotter.has_seen_tar;
    writer.finish().with_context(|| output.to_owned())?;
    Ok((recovery, is_tar))
}

fn report_losses(
    recovery: &Recovery,
    is_tar: bool,
    input: &str,
    output: &str,
    reporter: &Reporter,
) -> Result<()> {
    if recovery.mended > 0 {
        reporter.note(format_args!(
            "{input}: its parity made up for {}",
            text::counted(recovery.mended, "damaged byte")
        ));
    }
    if recovery.skipped > 0 {
        reporter.warn(format_args!(
            "{input}: passed over {}",
            text::counted(recovery.skipped, "damaged or foreign byte")
        ));
    }
    for (range, number) in recovery.lost.iter().zip(1..) {
        let (start, end, length) = (range.start, range.end, range.end - range.start);
        match number {
            MAX_RANGES => complain(format_args!(
                "{input}: lost parts of {start}:{length}, too many to list; the rest of it is intact"
            )),
            _ => complain(format_args!(
                "{input}: lost {start}:{length}, now zeros up to offset {end}"
            )),
        }
    }
    for (range, size) in &recovery.needs_base {
        let (start, length) = (range.start, range.end - range.start);
        complain(format_args!(
            "{input}: {start}:{length} is intact, but needs its base, of {size} bytes, unchanged and undamaged"
        ));
    }
    if is_tar && !recovery.is_complete() {
        complain(format_args!(
            "{output} is a tar file; unpack it with `tar -i` (--ignore-zeros), or tar takes the first zeros for its end and silently skips the rest"
        ));
    }
    for &offset in &recovery.gaps {
        let effect = if offset < recovery.size { "; what follows may be shifted" } else { "" };
        complain(format_args!("{input}: an unknown amount may be lost at offset {offset}{effect}"));
    }
    let lost: u64 = recovery.lost.iter().map(|range| range.end - range.start).sum();
    let saved = recovery.size - lost;
    let bound = if recovery.lost.len() == MAX_RANGES { "at least " } else { "" };
    ensure!(
        recovery.is_complete(),
        "{input}: not fully recovered; intact bytes in {output}: {bound}{saved}"
    );
    Ok(())
}
