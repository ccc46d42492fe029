//! `huff recover`: saving what is intact in a damaged archive.

use std::io::{self, BufReader, Seek};
use std::ops::Range;
use std::path::PathBuf;
use std::{env, slice};

use anyhow::{Context, Result, anyhow, ensure};
use huf::{Decompressor, Recovery};

use crate::arguments::{Coding, Verbosity};
use crate::files::{self, Input, Output, Replace, Writer, blame};
use crate::terminal::report::{self, Sizes};
use crate::terminal::text::{counted, printable, printable_bytes};
use crate::terminal::{progress, stderr};

/// Of this many [`Recovery::lost`] ranges, the last also covers intact bytes.
const MAX_RANGES: usize = 1 << 16;

/// Without `-v`, more lost ranges than this are only summed up.
const MAX_LISTED: usize = 10;

/// Without `-v`, only so many lost members of a tar are named.
const MAX_NAMED: usize = 20;

#[derive(clap::Args)]
#[command(
    override_usage = "huff recover [OPTIONS] DAMAGED OUTPUT",
    before_help = "
  huff recover damaged.huf saved.tar
  huff recover damaged.huf - | tar -x",
    after_help = "Any parity is used first. What is lost is filled with zeros, or in a tar with \
text, and listed as OFFSET:LENGTH. The output is kept either way. Exit status 0 \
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

pub fn run(args: Args) -> Result<()> {
    args.verbosity.apply();
    let references = args.coding.load()?;
    let input = Input::open(&args.damaged)?;
    if !args.force {
        input.refuse_terminal("name a file, or use -f")?;
    }
    let references = references.for_archive(&input)?;
    let mut decompressor = Decompressor::new(&references.decoding_options());
    let path = args.second.as_ref().or(args.output.as_ref()).context("no output is named")?;
    let as_second = Replace::NoArchives { has_multiple_flag: false };
    let replace = if args.second.is_some() { as_second } else { Replace::Anything };
    let sources = references.with(&input.source);
    let mut output = Output::open(path, &sources, replace, args.force)?;

    files::expect_total(slice::from_ref(&args.damaged));
    let (name, output_name) = (&input.source.name, output.name.clone());
    let mut save = |mut writer: Writer, output: &str| {
        let reader = input.reader();
        let recovery = match input.size {
            Some(size) => {
                decompressor.recover_at(|buffer, at| reader.read_at(buffer, at), size, &mut writer)
            }
            None => decompressor.recover(reader, &mut writer),
        };
        progress::set_wanted(false);
        let recovery = recovery.map_err(|error| match error {
            // The usual advice for damage is to run this very command.
            _ if error.is_damage() => anyhow!("{name}: {error}"),
            _ => blame(error, &input, Some(&references), output),
        })?;
        writer.finish().map(|_| recovery).context(output.to_owned())
    };
    let recovery = if output.is_draft() {
        save(output.writer(true), &output_name)?
    } else {
        // A recovery seeks, which a stream cannot.
        let spool_name = format!("a temporary file in {}", printable(env::temp_dir()));
        let mut spool = &tempfile::tempfile().context(spool_name.clone())?;
        let recovery = save(Writer::for_new_file(spool, true), &spool_name)?;
        spool.rewind().context(spool_name)?;
        let mut spool = BufReader::with_capacity(1 << 20, spool);
        io::copy(&mut spool, &mut output.writer(false)).context(output_name.clone())?;
        recovery
    };
    let sizes = Sizes { read: progress::bytes_read(), written: recovery.size, decoded: true };
    // Swapped arguments must not put an empty file in the place of anything.
    ensure!(recovery.found_archive, "{name}: no intact part of a .huf archive was found in it");
    output.inherit(&input, &sources);
    output.publish()?;
    report::wrote(name, &output_name, sizes);
    references.warn_of_repairs(&input);
    report_losses(&recovery, name, &output_name, args.verbosity.verbose)
}

fn report_losses(recovery: &Recovery, input: &str, output: &str, verbose: bool) -> Result<()> {
    let Recovery { lost, unchecked, lost_members, .. } = recovery;
    let say = |message: String| stderr::complain(format_args!("{input}: {message}"));
    let limit = |usual| if verbose { usize::MAX } else { usual };
    let total = |ranges: &[Range<u64>]| ranges.iter().map(|it| it.end - it.start).sum::<u64>();
    let span = |range: &Range<u64>| format!("{}:{}", range.start, range.end - range.start);
    if let Some(offset) = recovery.unreadable_at {
        warning!("{input}: has sectors that cannot be read, as at offset {offset}");
    }
    if recovery.mended > 0 {
        note!("{input}: its parity made up for {}", counted(recovery.mended, "damaged byte"));
    }
    if recovery.skipped > 0 {
        warning!("{input}: passed over {}", counted(recovery.skipped, "damaged or foreign byte"));
    }
    let filler = if recovery.is_tar { "text that tar skips" } else { "zeros" };
    let (at_most, at_least) =
        if lost.len() == MAX_RANGES { ("at most ", "at least ") } else { ("", "") };
    if lost.len() > limit(MAX_LISTED) {
        let amount = format!("{at_most}{} bytes in {at_least}{} ranges", total(lost), lost.len());
        say(format!("lost {amount}, now {filler}; -v lists them"));
    } else {
        lost.iter().zip(1..).for_each(|(range, number)| match number {
            MAX_RANGES => say(format!("lost parts of {}, too many to list", span(range))),
            _ => say(format!("lost {}, now {filler} up to offset {}", span(range), range.end)),
        });
    }
    for (range, size) in recovery.needs_base.iter().take(limit(MAX_LISTED)) {
        say(format!("{} is intact, but needs its base, of {size} bytes, unchanged", span(range)));
    }
    if let (Some(first), Some(last)) = (unchecked.first(), unchecked.last()) {
        let doubt = "the base is damaged, so no checksum shows it to be the right one";
        say(format!("{doubt} for parts of {}", span(&(first.start..last.end))));
    }
    for &offset in &recovery.gaps {
        let effect = if offset < recovery.size { "; what follows may be shifted" } else { "" };
        say(format!("an unknown amount may be lost at offset {offset}{effect}"));
    }
    let (named, others) = lost_members.split_at(lost_members.len().min(limit(MAX_NAMED)));
    named.iter().for_each(|name| say(format!("lost all or part of {}", printable_bytes(name))));
    if !others.is_empty() {
        say(format!("and of {} more members; -v names them", others.len()));
    }
    let saved = format!("intact bytes in {output}: {at_least}{}", recovery.size - total(lost));
    ensure!(recovery.is_complete(), "{input}: not fully recovered; {saved}");
    Ok(())
}
