//! `huff repair`: restoring archives from their parity.

use std::io::{Seek, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use huf::{Error, Repair};

use crate::arguments::{Naming, Operands, Verbosity, WrongUsage, or_stdin};
use crate::files::{
    self, Comparison, Input, Output, Reader, Replace, STANDARD_STREAM, Wanted, blame,
};
use crate::platform;
use crate::terminal::report::{self, Sizes};
use crate::terminal::text::counted;

#[derive(clap::Args)]
#[command(
    mut_arg("files", |it| it.help("The archive, then the output (the archive itself if left out); none or - is stdin and stdout")),
    override_usage = "huff repair [OPTIONS] [ARCHIVE [OUTPUT]]
       huff repair [OPTIONS] -m|-r ARCHIVE...",
    before_help = "
  huff repair photos.tar.huf             repair it where it is
  huff repair /mnt/old/a.huf intact.huf  leave it, and write a repaired copy
  huff repair -r backups                 every .huf file under backups",
    after_help = "An archive is replaced only by a whole, checked copy, and an intact one is left \
untouched. With too much damage or no parity, nothing changes and the status is 1."
)]
pub struct Args {
    #[command(flatten)]
    operands: Operands,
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

pub fn run(args: Args) -> Result<()> {
    let Operands { files, multiple, recursive, .. } = args.operands;
    let named = args.output.as_deref().or(args.stdout.then_some(STANDARD_STREAM.as_ref()));
    let (paths, output) = match &files[..] {
        files if multiple || recursive || files.len() <= 1 => {
            (or_stdin(files), named.map(|path| (path, Replace::Anything)))
        }
        [archive, second] if named.is_none() => {
            (vec![archive.clone()], Some((&**second, Replace::OnlyEmpty)))
        }
        _ => {
            let problem = "too many files for one archive and one output";
            bail!(WrongUsage(format!("{problem}; use -m to repair each where it is")))
        }
    };
    args.verbosity.apply();
    files::expect_total(&paths);
    files::for_each_input(&paths, recursive, Wanted::Archives, &args.naming.suffix, |input| {
        if !args.force {
            input.refuse_terminal("name a file, or use -f")?;
        }
        if let (None, Some(path)) = (output, &input.source.path) {
            return repair_in_place(&input, path);
        }
        let (path, replace) = output.unwrap_or((STANDARD_STREAM.as_ref(), Replace::Anything));
        let output = Output::open(path, &[&input.source], replace, args.force)?;
        output.refuse_terminal("compressed data", args.force)?;
        write(&input, input.reader(), output, Output::publish)
    });
    Ok(())
}

fn repair_in_place(input: &Input, path: &Path) -> Result<()> {
    let (source, name) = (&input.source, &input.source.name);
    ensure!(
        source.is_named_file() && !platform::names_descriptor(path),
        "{name}: is not a regular file; name the output with -o, or use -c"
    );
    // A dry run, so that an intact archive needs neither room nor the right to write.
    match restore(input, input.reader(), Comparison(input.file())) {
        Ok(Repair { mended: 0, .. }) => {
            let sizes = unchanged(source.metadata.len());
            report::succeeded(format_args!("{name}: intact, so there is nothing to repair"), sizes);
            Ok(())
        }
        Ok(_) | Err(Error::Write(_)) => {
            input.file().rewind().with_context(|| name.clone())?;
            write(input, input.file(), Output::in_place_of(source, path)?, |it| {
                it.replace(input, "damaged")
            })
        }
        Err(Error::TrailingData { offset }) => {
            bail!("{name}: intact {}", up_to_junk(offset, input))
        }
        Err(error) => Err(blame(error, input, None, name)),
    }
}

/// Writes the repaired archive, with any junk after it, and calls `publish`.
fn write(
    input: &Input,
    reader: Reader,
    mut output: Output,
    publish: impl FnOnce(Output) -> Result<()>,
) -> Result<()> {
    let (name, output_name) = (&input.source.name, output.name.clone());
    let mut writer = output.writer(false);
    let repair = match restore(input, reader, &mut writer) {
        Ok(repair) => Ok(repair),
        Err(Error::TrailingData { offset }) => Err(up_to_junk(offset, input)),
        Err(error) => return Err(blame(error, input, None, &output_name)),
    };
    let written = writer.finish().context(output_name.clone())?;
    output.inherit(input, &[]);
    publish(output)?;
    report::wrote(name, &output_name, unchanged(written));
    let Repair { mended, lost_shards, spare_shards, .. } =
        repair.map_err(|place| anyhow!("{name}: repaired {place}"))?;
    if mended > 0 {
        let (bytes, spare) = (counted(mended, "byte"), counted(spare_shards, "spare shard"));
        let effort = format!(
            "{lost_shards} of {spare} ({}% of the limit)",
            100 * lost_shards / spare_shards
        );
        note!("{name}: repaired {bytes}; where it was worst, that took {effort}");
    }
    Ok(())
}

fn restore(input: &Input, reader: Reader, output: impl Write) -> huf::Result<Repair> {
    match input.size {
        Some(size) => huf::repair_at(|buffer, offset| reader.read_at(buffer, offset), size, output),
        None => huf::repair(reader, output),
    }
}

fn unchanged(size: u64) -> Sizes {
    Sizes { read: size, written: size, decoded: false }
}

fn up_to_junk(offset: u64, input: &Input) -> String {
    let advice = format!("`huff recover {} OUTPUT` also saves any archive in it", input.argument());
    format!("up to offset {offset}, where junk follows it, which is kept; {advice}")
}
