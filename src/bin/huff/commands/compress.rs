//! `huff compress`.

use std::io::{Read, Seek};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use anyhow::{Result, bail};
use huf::{Compressor, Level, Options, Totals};

use crate::arguments::level::LevelFlags;
use crate::arguments::{Coding, Operands, Placement, Verbosity, size};
use crate::files::{Direction, Input, Job, Plan, References, WhileUnchanged, decode, live};
use crate::platform;
use crate::terminal::text::{counted, printable};

/// From this size on, threads read a file by offset. Files in /proc may not allow that, but report a size of 0.
const MIN_SHARED_SIZE: u64 = 256 << 10;

#[derive(clap::Args)]
#[command(
    mut_arg("files", |it| it.help("The input, then the output (INPUT.huf if left out); none or - is stdin and stdout")),
    mut_arg("max_output", |flag| flag.hide(true)), override_usage = "huff compress [OPTIONS] [INPUT [OUTPUT]]
       huff compress [OPTIONS] -m|-r|-c INPUT...",
    before_help = "
  huff compress notes.txt               write notes.txt.huf, keep notes.txt
  huff compress -9 notes.txt small.huf  try hardest, and name the output
  huff compress -m --rm *.log           replace each log by its archive
  huff compress -r data                 every file under data
  huff compress --base v1.tar v2.tar    store only what changed
  tar -c photos | huff compress --parity -o photos.tar.huf
  tail -f log | huff compress --flush-after 200 | ssh host huff -d"
)]
pub struct Args {
    #[command(flatten)]
    operands: Operands,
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
    #[arg(long, value_name = "MS", allow_negative_numbers = true)]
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
    #[arg(long, value_name = "N", require_equals = true)]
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
    /// Changes nothing, like zstd's --ultra and --adapt; every block has a CRC-32C
    #[arg(long, require_equals = true, aliases = ["no-check", "ultra", "adapt"], hide = true)]
    check: Option<Option<String>>,
    #[command(flatten)]
    pub placement: Placement,
    #[command(flatten)]
    pub coding: Coding,
    #[command(flatten)]
    pub verbosity: Verbosity,
}

impl Settings {
    fn options(&self, references: &References) -> Options {
        let level = self.level.level.unwrap_or(Level::DEFAULT.get());
        let mut options = references
            .decoding_options()
            .level(Level::new(level + u8::from(self.extreme)).unwrap_or(Level::BEST))
            .rsyncable(self.rsyncable)
            .parity(self.parity.unwrap_or(0));
        if self.no_long || self.flush_after.is_some() {
            options = options.no_long();
        } else if self.coding.is_short_of_memory() {
            options = options.max_window(0);
        }
        if self.verify || self.placement.remove {
            options = options.verify(true);
        }
        options = self.long.into_iter().fold(options, Options::long);
        self.block_size.into_iter().fold(options, Options::block_size)
    }

    /// The options for converting `input`, which is a stored archive. The new one may replace it, so it
    /// is verified, and keeps its base, and any parity and window unless others are given.
    fn options_like(
        &self,
        input: &Input,
        references: &References,
        options: &Options,
    ) -> Result<Options> {
        let old = huf::list(input.file())?;
        input.file().rewind().map_err(huf::Error::Read)?;
        let options = options.clone().verify(true).parity(self.parity.or(old.parity).unwrap_or(0));
        let options =
            references.base.iter().fold(options, |it, base| it.base(base.for_library.clone()));
        let window = self.long.or(old.window.map(u64::ilog2).filter(|_| !self.no_long));
        Ok(window.into_iter().fold(options, Options::long))
    }
}

pub fn run(Args { operands, settings, .. }: Args) -> Result<()> {
    settings.verbosity.apply();
    compress(Direction::Compress, &operands, &settings)
}

pub fn compress(direction: Direction, operands: &Operands, settings: &Settings) -> Result<()> {
    let Settings { flush_after, placement, coding, .. } = settings;
    let converts = direction == Direction::Convert;
    let references = &coding.load()?;
    if let Some(folder) = coding.only_base_folder().filter(|_| !converts) {
        bail!("{}: is a folder, so it cannot be the base; name a file in it", printable(folder));
    }
    if settings.rsyncable && settings.long.is_some() {
        warning!(
            "with --long, a change also alters the later blocks that copy across it, so --rsyncable saves less"
        );
    }
    if let Some(base) = &references.base
        && let Ok(Some(format)) = base.input.format()
    {
        let problem =
            format!("the base is in {}'s format, so its contents are not seen", format.name());
        warning!("{}: {problem}; `huff convert` makes a base of it", base.name());
    }
    let rewritten = Arc::new(AtomicU64::new(0));
    let counter = Arc::clone(&rewritten);
    let options =
        settings.options(references).on_rewrite(move || _ = counter.fetch_add(1, Relaxed));
    let plan = &Plan {
        parity: settings.parity.filter(|&percent| percent > 0),
        is_live: flush_after.is_some(),
        ..placement.plan(direction, operands)?
    };
    let mut shared = Compressor::new(&options);
    let (mut may_hint, named) = (!converts && flush_after.is_none(), references.base.as_ref());
    Job { plan, references }.run(&mut |input, references, writer| {
        may_hint = may_hint && !hint_at_convert(input)?;
        if let Some((named, own)) = named.zip(references.base.as_ref())
            && named.input.source.id() != own.input.source.id()
        {
            let (name, own) = (&input.source.name, own.name());
            bail!("{name}: its base is {own}, and convert cannot change that; give it as --base");
        }
        let format = if converts { input.format()? } else { None };
        let is_stored_archive = converts && format.is_none() && input.size.is_some();
        let own = is_stored_archive
            .then(|| settings.options_like(input, references, &options))
            .transpose()?;
        let mut own_compressor = own.as_ref().map(Compressor::new);
        let compressor = own_compressor.as_mut().unwrap_or(&mut shared);
        let original = |reader| -> Box<dyn Read + Send> {
            if converts { decode::original(format, reader, references) } else { Box::new(reader) }
        };
        let reader = input.reader();
        let writer = WhileUnchanged { base: references.base.as_deref(), writer };
        let outcome = match (*flush_after, input.size) {
            (Some(wait), _) => {
                let wait = Duration::from_millis(wait.into());
                live::compress(original(reader), writer, own.as_ref().unwrap_or(&options), wait)
            }
            (None, Some(size @ MIN_SHARED_SIZE..)) if !converts && input.source.is_named_file() => {
                compressor.compress_at(|buffer, at| reader.read_at(buffer, at), size, writer)
            }
            (None, _) => compressor.compress_stream(original(reader), writer),
        };
        // A change of the base explains any block that failed its check, and is reported by itself.
        let rewrites = rewritten.swap(0, Relaxed);
        if rewrites > 0 && !references.base.as_ref().is_some_and(|base| base.has_changed()) {
            let (name, blocks) = (&input.source.name, counted(rewrites, "block"));
            warning!(
                "{name}: {blocks} came out wrong at first, and then right in a plain coding; this \
                 cost no data, but it is a fault in huff, so please report it"
            );
        }
        remark_on(&outcome?, &input.source.name, references, settings.verbosity.verbose);
        Ok(())
    });
    Ok(())
}

/// Names `convert` if `input` is another compressor's file, and tells whether it did.
fn hint_at_convert(input: &Input) -> Result<bool> {
    // A terminal would have to be told twice that its input has ended.
    let may_peek = input.source.metadata.len() > 0 || platform::is_pipe(&input.source.metadata);
    let Some(format) = (if may_peek { input.format()? } else { None }) else { return Ok(false) };
    let (name, format) = (&input.source.name, format.name());
    note!(
        "{name}: is in {format}'s format, and is compressed as it is; `huff convert` compresses its contents"
    );
    Ok(true)
}

fn remark_on(totals: &Totals, name: &str, references: &References, is_verbose: bool) {
    let base =
        references.base.as_ref().inspect(|it| _ = it.is_used.fetch_or(totals.used_base, Relaxed));
    if let Some(base) = base.filter(|_| totals.original_size > 0 && !totals.used_base) {
        warning!("{name}: the base {} did not help, so the archive opens without it", base.name());
    }
    if is_verbose && totals.lacks_window {
        note!("{name}: compressed without a window, for which the memory limit has no room");
    }
}
