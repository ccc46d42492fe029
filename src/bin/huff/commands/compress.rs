//! `huff compress`.

use std::io::Seek;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use anyhow::{Result, bail};
use huf::{Compressor, Error, Level, Options};

use crate::arguments::level::LevelFlags;
use crate::arguments::{Coding, Many, Placement, Verbosity, size};
use crate::files::{Direction, Input, Job, Plan, References, WhileUnchanged, decode, live};
use crate::platform;
use crate::terminal::report::Reporter;
use crate::terminal::text::printable;

#[derive(clap::Args)]
#[command(mut_arg("max_output", |flag| flag.hide(true)), override_usage = "huff compress [OPTIONS] [INPUT [OUTPUT]]
       huff compress [OPTIONS] -m|-r|-c INPUT...",
    after_help = "Examples:
  huff compress notes.txt               write notes.txt.huf, keep notes.txt
  huff compress -9 notes.txt small.huf  try hardest, and name the output
  huff compress -m --rm *.log           replace each log by its archive
  huff compress -r data                 every file under data
  huff compress --base v1.tar v2.tar    store only what changed
  tar -c photos | huff compress --parity -o photos.tar.huf
  tail -f log | huff compress --flush-after 200 | ssh host huff -d"
)]
pub struct Args {
    /// The input, then the output (INPUT.huf if left out); none or - is stdin and stdout
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    many: Many,
    #[command(flatten)]
    settings: Settings,
    /// Changes nothing; xz and zstd use it to ask for compression
    #[arg(short = 'z', long, hide = true)]
    compress: bool,
}

// The options that the gzip form takes too.
#[derive(clap::Args)]
pub struct Settings {
    #[command(flatten)]
    level: LevelFlags,
    /// Pass input on after at most MS milliseconds, for live streams
    #[arg(long, value_name = "MS", value_parser = size::count::<u32>, allow_negative_numbers = true)]
    flush_after: Option<u32>,
    /// Make blocks of this size, up to 8M; smaller ones compress less, but
    /// lose less to damage
    #[arg(long, value_name = "SIZE", value_parser = size::block_size, allow_hyphen_values = true)]
    block_size: Option<usize>,
    /// End blocks where the content says, so that rsync can reuse most of a
    /// changed file's archive
    #[arg(long)]
    rsyncable: bool,
    /// Store repeats once within a window of 2^N bytes, 27 (128M) unless given;
    /// decoding takes as much memory
    #[arg(long, value_name = "N", value_parser = size::count::<u32>, require_equals = true)]
    #[arg(num_args = 0..=1, default_missing_value = "27")]
    long: Option<u32>,
    /// Use no window, not even the 64M that a tar gets by default
    #[arg(long, overrides_with = "long")]
    no_long: bool,
    /// Add parity, 3% unless given, from which damage can be repaired
    #[arg(long, value_name = "PERCENT", value_parser = size::percent, require_equals = true)]
    #[arg(num_args = 0..=1, default_missing_value = "3")]
    parity: Option<u8>,
    /// Decode each block and compare it before it is written; --rm and -7 to -9
    /// always do
    #[arg(long)]
    verify: bool,
    /// One level higher, for scripts written for xz
    #[arg(short, long, hide = true)]
    extreme: bool,
    /// Changes nothing; zstd needs it for its highest levels
    #[arg(long, hide = true)]
    ultra: bool,
    /// Changes nothing; every block has a CRC-32C, whatever xz or zstd would use
    #[arg(long, value_name = "KIND", require_equals = true, alias = "no-check", hide = true)]
    check: Option<Option<String>>,
    /// Changes nothing; zstd fits its level to the output's speed
    #[arg(long, value_name = "BOUNDS", require_equals = true, hide = true)]
    adapt: Option<Option<String>>,
    #[command(flatten)]
    pub placement: Placement,
    #[command(flatten)]
    pub coding: Coding,
    #[command(flatten)]
    pub verbosity: Verbosity,
}

impl Settings {
    fn level(&self) -> Level {
        let LevelFlags(level) = self.level;
        Level::new(level.get() + u8::from(self.extreme)).unwrap_or(Level::BEST)
    }
}

pub fn run(args: &Args) -> Result<()> {
    let Args { files, many, settings, .. } = args;
    compress(Direction::Compress, files, many, settings, &settings.verbosity.reporter())
}

pub fn compress(
    direction: Direction,
    files: &[PathBuf],
    many: &Many,
    settings: &Settings,
    reporter: &Reporter,
) -> Result<()> {
    let Settings { flush_after, rsyncable, verify, placement, coding, .. } = settings;
    let (options, references) = coding.load()?;
    let mut options =
        options.level(settings.level()).rsyncable(*rsyncable).parity(settings.parity.unwrap_or(0));
    if let Some(folder) = coding.only_base_folder().filter(|_| direction == Direction::Compress) {
        bail!("{}: is a folder, so it cannot be the base; name a file in it", printable(folder));
    }
    if settings.no_long || flush_after.is_some() {
        options = options.no_long();
    } else if coding.is_short_of_memory() {
        options = options.max_window(0);
    }
    if let Some(power) = settings.long {
        if *rsyncable {
            reporter.warn("with --long, a change also alters the later blocks that copy across it, so --rsyncable saves less");
        }
        options = options.long(power);
    }
    if let Some(size) = settings.block_size {
        options = options.block_size(size);
    }
    let converts = direction == Direction::Convert;
    if *verify || placement.remove {
        options = options.verify(true);
    }
    let rewritten = Arc::new(AtomicU64::new(0));
    let counter = Arc::clone(&rewritten);
    options = options.on_rewrite(move || _ = counter.fetch_add(1, Relaxed));
    let plan = &Plan {
        parity: settings.parity.filter(|&percent| percent > 0),
        is_live: flush_after.is_some(),
        ..placement.plan(direction, files, many)?
    };
    let job = Job { plan, references: &references, reporter };
    let mut compressor = Compressor::new(&options);
    references.base.iter().for_each(|base| base.warn_if_foreign(reporter));
    let mut may_hint = !converts && flush_after.is_none();
    job.run(|input, references, reader, writer| {
        may_hint = may_hint && !hint_at_convert(input, reporter)?;
        let own_options = if converts {
            options_for_archive(input, references, settings, &options)?
        } else {
            None
        };
        let mut own_compressor = own_options.as_ref().map(Compressor::new);
        let compressor = own_compressor.as_mut().unwrap_or(&mut compressor);
        let options = own_options.as_ref().unwrap_or(&options);
        let original = |reader| match converts {
            true => decode::original(input, reader, references),
            false => Ok(Box::new(reader) as _),
        };
        let writer = WhileUnchanged { base: references.base.as_deref(), writer };
        let outcome = match (flush_after, input.shared_size().filter(|_| !converts)) {
            (Some(wait), _) => live::compress(
                original(reader)?,
                writer,
                options,
                Duration::from_millis(u64::from(*wait)),
            ),
            (None, Some(size)) => compressor.compress_at(
                |buffer, offset| reader.read_at(buffer, offset),
                size,
                writer,
            ),
            (None, None) => compressor.compress_stream(original(reader)?, writer),
        };
        let (name, rewrites) = (&input.source.name, rewritten.swap(0, Relaxed));
        match &references.base {
            // That explains any block that failed its check, and is reported by itself.
            Some(base) if base.has_changed() => return outcome.map(drop),
            Some(base)
                if outcome.as_ref().is_ok_and(|it| it.original_size > 0 && !it.used_base) =>
            {
                reporter.warn(format_args!(
                    "{name}: the base {} did not help, so the archive opens without it",
                    base.source().name
                ));
            }
            _ => {}
        }
        if settings.verbosity.verbose && outcome.as_ref().is_ok_and(|it| it.lacks_window) {
            reporter.note(format_args!(
                "{name}: compressed without a window, for which the memory limit has no room"
            ));
        }
        warn_of_rewrites(rewrites, name, reporter);
        outcome.map(drop)
    })
}

/// Names `convert` if `input` is another compressor's file, and tells whether it did.
fn hint_at_convert(input: &Input, reporter: &Reporter) -> huf::Result<bool> {
    // A terminal would have to be told twice that its input has ended.
    let may_peek = input.source.metadata.len() > 0 || platform::is_pipe(&input.source.metadata);
    let format = if may_peek { input.format().map_err(Error::Read)? } else { None };
    let Some(format) = format else { return Ok(false) };
    reporter.note(format_args!(
        "{}: is in {}'s format, and is compressed as it is; `huff convert` compresses its contents",
        input.source.name,
        format.name()
    ));
    Ok(true)
}

/// The options for converting `input`, if it is a stored archive. The new one may replace it, so it
/// is verified, and keeps any base, parity and window unless `settings` give others.
fn options_for_archive(
    input: &Input,
    references: &References,
    settings: &Settings,
    options: &Options,
) -> huf::Result<Option<Options>> {
    if !input.is_seekable() || input.format().map_err(Error::Read)?.is_some() {
        return Ok(None);
    }
    let old = huf::list(input.file())?;
    input.file().rewind().map_err(Error::Read)?;
    let options = options.clone().verify(true).parity(settings.parity.or(old.parity).unwrap_or(0));
    let options = references.base.iter().fold(options, |it, base| it.base(base.for_library()));
    Ok(Some(match settings.long.or(old.window.map(u64::ilog2).filter(|_| !settings.no_long)) {
        Some(power) => options.long(power),
        None => options,
    }))
}

fn warn_of_rewrites(count: u64, name: &str, reporter: &Reporter) {
    let blocks = match count {
        0 => return,
        1 => "1 block was".to_owned(),
        _ => format!("{count} blocks were"),
    };
    reporter.warn(format_args!(
        "{name}: {blocks} coded wrongly at first, then written plainly and verified; this cost no \
         data, but it is a fault in huff, so please report it"
    ));
}
