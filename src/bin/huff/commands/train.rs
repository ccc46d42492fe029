//! `huff train`: making a shared table from sample messages.

use std::io::{self, BufReader, Write};
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use huf::{Counts, Table};

use crate::arguments::Verbosity;
use crate::files::{self, Input, Output, Replace, Source};
use crate::terminal::report::{self, Sizes};
use crate::terminal::text;

#[derive(clap::Args)]
#[command(before_help = "
  huff train samples/*.json -o events.huft
  huff compress --table events.huft event.json
  huff decompress --table events.huft event.json.huf")]
pub struct Args {
    /// Files that resemble the messages to come; - is stdin
    #[arg(value_name = "SAMPLE", required = true)]
    samples: Vec<PathBuf>,
    /// Write the table to FILE, usually NAME.huft; - is stdout
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Replace an existing output; allow the table on a terminal
    #[arg(short, long)]
    force: bool,
    #[command(flatten)]
    verbosity: Verbosity,
}

pub fn run(args: Args) -> Result<()> {
    args.verbosity.apply();
    // Opened first, so that a refusal does not come after reading every sample.
    let sources: Vec<Source> =
        args.samples.iter().map(|sample| Source::at(sample)).collect::<Result<_>>()?;
    let output =
        Output::open(&args.output, &Vec::from_iter(&sources), Replace::Anything, args.force)?;
    let name = output.name.clone();
    output.refuse_terminal("a table", args.force)?;
    files::expect_total(&args.samples);
    let mut counts = Counts::new();
    for sample in &args.samples {
        let input = Input::open(sample)?;
        let mut reader = BufReader::with_capacity(256 << 10, input.reader());
        io::copy(&mut reader, &mut counts).context(input.source.name)?;
    }
    ensure!(counts.total() > 0, "{name}: not written, because the samples are empty");

    let table = Table::train(&counts);
    let bytes = table.to_bytes();
    output.writer(false).write_all(&bytes).with_context(|| name.clone())?;
    output.publish()?;
    let sizes = Sizes { read: counts.total(), written: bytes.len() as u64, decoded: false };
    let (id, read) = (table.id(), text::size(sizes.read));
    report::succeeded(format_args!("table {id:08x} from {read} of samples, wrote {name}"), sizes);
    Ok(())
}
