//! `huff recover`: saving what is intact in a damaged archive.

use std::io::{self, BufReader, Seek};
use std::ops::Range;
use std::path::PathBuf;
use std::{env, fmt};

use anyhow::{Context, Result, anyhow, ensure};
use huf::{Decompressor, Recovery};

use crate::arguments::{Coding, Verbosity};
use crate::files::{self, Input, Output, References, Replace, Writer, blame};
use crate::terminal::failure::complain;
use crate::terminal::report::{Reporter, Sizes};
use crate::terminal::text::{self, printable};

/// Of this many [`Recovery::lost`] ranges, the last also covers intact bytes.
const MAX_RANGES: usize = 1 << 16;

/// Without `-v`, more lost ranges than this are only summed up.
const MAX_LISTED: usize = 10;

/// Without `-v`, only so many lost members of a tar are named.
const MAX_NAMED: usize = 20;

#[derive(clap::Args)]
#[command(
    override_usage = "huff recover [OPTIONS] DAMAGED OUTPUT",
    after_help = "Examples:
  huff recover damaged.huf saved.tar
  huff recover damaged.huf - | tar -x

Any parity is used first. What is lost is filled with zeros, or in a tar with
text, and listed as OFFSET:LENGTH. The output is kept either way. Exit status 0
means that nothing was lost."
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
    let (_, references) = args.coding.load()?;
    let input = Input::open(&args.damaged)?;
    if !args.force {
        input.refuse_terminal("name a file, or use -f")?;
    }
    let references = references.for_archive(&input)?;
    let mut decompressor = Decompressor::new(&references.decoding_options());
    let path = args.second.as_ref().or(args.output.as_ref()).context("no output is named")?;
    let replace = match args.second {
        Some(_) => Replace::NoArchives { has_multiple_flag: false },
        None => Replace::Anything,
    };
    let sources = references.with(&input.source);
    let mut output = Output::open(path, &sources, replace, args.force)?;

    reporter.progress.expect(|| files::total_size(std::slice::from_ref(&args.damaged)));
    let (name, output_name) = (&input.source.name, output.name.clone());
    let recovery = if output.is_draft() {
        save(&mut decompressor, &input, &references, reporter, output.writer(true), &output_name)?
    } else {
        // A recovery seeks, which a stream cannot.
        let spool_name = format!("a temporary file in {}", printable(env::temp_dir()));
        let mut spool = &tempfile::tempfile().with_context(|| spool_name.clone())?;
        let writer = Writer::for_new_file(spool, true);
        let recovery = save(&mut decompressor, &input, &references, reporter, writer, &spool_name)?;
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
    references.warn_of_repairs(&input, reporter);
    report_losses(&recovery, name, &output_name, args.verbosity.verbose, reporter)
}

fn save(
    decompressor: &mut Decompressor,
    input: &Input,
    references: &References,
    reporter: &Reporter,
    mut writer: Writer,
    output: &str,
) -> Result<Recovery> {
    let reader = input.reader(&reporter.progress);
    let recovery = match input.stored_size() {
        Some(size) => {
            decompressor.recover_at(|buffer, at| reader.read_at(buffer, at), size, &mut writer)
        }
        None => decompressor.recover(reader, &mut writer),
    };
    let recovery = recovery.map_err(|error| match error {
        // The usual advice for damage is to run this very command.
        _ if error.is_damage() => anyhow!("{}: {error}", input.source.name),
        _ => blame(error, input, Some(references), output),
    })?;
    writer.finish().with_context(|| output.to_owned())?;
    Ok(recovery)
}

fn report_losses(
    recovery: &Recovery,
    input: &str,
    output: &str,
    verbose: bool,
    reporter: &Reporter,
) -> Result<()> {
    let Recovery { lost, unchecked, .. } = recovery;
    let say = |message: fmt::Arguments| complain(format_args!("{input}: {message}"));
    let total = |ranges: &[Range<u64>]| ranges.iter().map(|it| it.end - it.start).sum::<u64>();
    let span = |range: &Range<u64>| format!("{}:{}", range.start, range.end - range.start);
    if let Some(offset) = recovery.unreadable_at {
        reporter
            .warn(format_args!("{input}: has sectors that cannot be read, as at offset {offset}"));
    }
    if recovery.mended > 0 {
        let bytes = text::counted(recovery.mended, "damaged byte");
        reporter.note(format_args!("{input}: its parity made up for {bytes}"));
    }
    if recovery.skipped > 0 {
        let bytes = text::counted(recovery.skipped, "damaged or foreign byte");
        reporter.warn(format_args!("{input}: passed over {bytes}"));
    }
    let filler = if recovery.is_tar { "text that tar skips" } else { "zeros" };
    let (at_most, at_least) =
        if lost.len() == MAX_RANGES { ("at most ", "at least ") } else { ("", "") };
    if lost.len() > MAX_LISTED && !verbose {
        let (bytes, count) = (total(lost), lost.len());
        say(format_args!(
            "lost {at_most}{bytes} bytes in {at_least}{count} ranges, now {filler}; -v lists them"
        ));
    } else {
        lost.iter().zip(1..).for_each(|(range, number)| match number {
            MAX_RANGES => say(format_args!("lost parts of {}, too many to list", span(range))),
            _ => say(format_args!("lost {}, now {filler} up to offset {}", span(range), range.end)),
        });
    }
    for (range, size) in
        recovery.needs_base.iter().take(if verbose { usize::MAX } else { MAX_LISTED })
    {
        say(format_args!(
            "{} is intact, but needs its base, of {size} bytes, unchanged",
            span(range)
        ));
    }
    if let (Some(first), Some(last)) = (unchecked.first(), unchecked.last()) {
        say(format_args!(
            "the base is damaged, so no checksum shows it to be the right one for parts of {}",
            span(&(first.start..last.end))
        ));
    }
    for &offset in &recovery.gaps {
        let effect = if offset < recovery.size { "; what follows may be shifted" } else { "" };
        say(format_args!("an unknown amount may be lost at offset {offset}{effect}"));
    }
    let members = &recovery.lost_members;
    let named = if verbose { members.len() } else { members.len().min(MAX_NAMED) };
    members[..named]
        .iter()
        .for_each(|name| say(format_args!("lost all or part of {}", text::printable_bytes(name))));
    if named < members.len() {
        say(format_args!("and of {} more members; -v names them", members.len() - named));
    }
    let saved = recovery.size - total(lost);
    ensure!(
        recovery.is_complete(),
        "{input}: not fully recovered; intact bytes in {output}: {at_least}{saved}"
    );
    Ok(())
}
