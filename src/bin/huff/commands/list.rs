//! `huff list`: what archives hold, without decoding them.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::Result;
use huf::{BlockInfo, Listing};
use serde_json::{Value, json};

use crate::arguments::{or_stdin, table};
use crate::files::{self, BaseFile, Input, blame};
use crate::terminal::report::{Reporter, Volume};
use crate::terminal::text;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  huff list *.huf           a line for each archive
  huff list -v weights.huf  a line for each block
  huff list --json big.huf | jq '.[0].original_size'")]
pub struct Args {
    /// The archives; none or - is stdin
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Show each block's place, size and model too
    #[arg(short, long)]
    verbose: bool,
    /// Print a JSON array with one object for each file
    #[arg(long)]
    json: bool,
    /// Accepted as by the other commands; listing needs no table
    #[arg(long, value_name = "FILE")]
    table: Option<PathBuf>,
    /// Accepted as by the other commands; listing needs no base
    #[arg(long, value_name = "FILE", visible_alias = "patch-from")]
    base: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<()> {
    args.table.as_deref().map(table::load).transpose()?;
    args.base.as_deref().map(|path| BaseFile::open(path, &huf::Options::new())).transpose()?;
    list(&or_stdin(&args.files), args.verbose, args.json, &Reporter::new(Volume::Normal))
}

pub fn list(paths: &[PathBuf], verbose: bool, json: bool, reporter: &Reporter) -> Result<()> {
    let print = if json { print_json } else { print_text };
    files::print(|out| print(out, paths, verbose, reporter))?;
    reporter.finish()
}

/// Reads one archive. The outer error is from printing a block, the inner one from the archive.
///
/// Blocks are printed as they are found, so memory does not grow with their number.
fn read(
    path: &Path,
    verbose: bool,
    mut print_block: impl FnMut(u64, &BlockInfo) -> io::Result<()>,
) -> io::Result<Result<Listing>> {
    let mut printed = Ok(());
    let mut number = 0;
    let each_block = |block: &BlockInfo| {
        if verbose && printed.is_ok() {
            printed = print_block(number, block);
            number += 1;
        }
    };
    let listing = Input::open(path).and_then(|input| {
        input.refuse_terminal("name a file")?;
        let listing = match input.is_seekable() && !verbose {
            true => huf::list(input.file()),
            false => huf::list_blocks(input.file(), each_block),
        };
        listing.map_err(|error| blame(error, &input, None, "stdout"))
    });
    printed.map(|()| listing)
}

fn print_text(
    out: &mut dyn Write,
    paths: &[PathBuf],
    verbose: bool,
    reporter: &Reporter,
) -> io::Result<()> {
    let mut needs_heading = true;
    for path in paths {
        let listing = read(path, verbose, |number, block| {
            if number == 0 {
                print_row(out, ["original", "compressed", "ratio", "block", "offset"], "model")?;
            }
            let BlockInfo { original_size, compressed_size, original_offset, .. } = *block;
            let places = [number.to_string(), original_offset.to_string()];
            print_sizes(out, original_size, compressed_size, places, &models(block).join("+"))
        })?;
        match listing {
            Ok(Listing {
                original_size,
                compressed_size,
                frames,
                blocks,
                version,
                base_size,
                window,
                parity,
                ..
            }) => {
                if needs_heading || verbose {
                    let heading = ["original", "compressed", "ratio", "frames", "blocks"];
                    print_row(out, heading, "version  file")?;
                    needs_heading = false;
                }
                let counts = [frames.to_string(), blocks.to_string()];
                let mut tail = format!("{version:>7}  {}", text::printable(path));
                if let Some(size) = base_size {
                    tail += &format!("  (needs a base of {size} bytes)");
                }
                if let Some(size) = window {
                    tail += &format!("  (window of {})", text::size(size));
                }
                if let Some(percent) = parity {
                    tail += &format!("  ({percent}% parity)");
                }
                print_sizes(out, original_size, compressed_size, counts, &tail)?;
            }
            Err(error) => out.flush().map(|()| reporter.fail(&error))?,
        }
    }
    Ok(())
}

fn print_sizes(
    out: &mut dyn Write,
    original: u64,
    compressed: u64,
    [fourth, fifth]: [String; 2],
    tail: &str,
) -> io::Result<()> {
    let ratio = if original == 0 { "-".to_owned() } else { text::percent(compressed, original) };
    print_row(out, [&original.to_string(), &compressed.to_string(), &ratio, &fourth, &fifth], tail)
}

fn print_row(out: &mut dyn Write, columns: [&str; 5], tail: &str) -> io::Result<()> {
    let [original, compressed, ratio, fourth, fifth] = columns;
    writeln!(out, "{original:>12} {compressed:>12} {ratio:>7} {fourth:>7} {fifth:>12}  {tail}")
}

fn print_json(
    out: &mut dyn Write,
    paths: &[PathBuf],
    verbose: bool,
    reporter: &Reporter,
) -> io::Result<()> {
    write!(out, "[")?;
    for (index, path) in paths.iter().enumerate() {
        let comma = if index == 0 { "" } else { "," };
        write!(out, "{comma}\n{{\"file\":{}", json_string(&path.to_string_lossy()))?;
        if verbose {
            write!(out, ",\"block_list\":[")?;
        }
        let listing = read(path, verbose, |number, block| {
            write!(out, "{}\n  {}", if number == 0 { "" } else { "," }, block_json(block))
        })?;
        if verbose {
            write!(out, "]")?;
        }
        match listing {
            Ok(listing) => print_json_totals(out, &listing)?,
            Err(error) => {
                write!(out, ",\"error\":{}", json_string(&format!("{error:#}")))?;
                reporter.fail(&error);
            }
        }
        write!(out, "}}")?;
    }
    writeln!(out, "\n]")
}

fn print_json_totals(out: &mut dyn Write, listing: &Listing) -> io::Result<()> {
    let Listing { original_size, compressed_size, frames, blocks, version, .. } = *listing;
    let ratio = (original_size > 0).then(|| compressed_size as f64 / original_size as f64);
    let fields = [
        ("original_size", json!(original_size)),
        ("compressed_size", json!(compressed_size)),
        ("ratio", json!(ratio)),
        ("frames", json!(frames)),
        ("blocks", json!(blocks)),
        ("version", json!(version)),
    ];
    let optional = [
        ("base_size", listing.base_size),
        ("window_size", listing.window),
        ("parity_percent", listing.parity.map(u64::from)),
    ];
    let present = optional.into_iter().filter_map(|(key, value)| Some((key, json!(value?))));
    fields.into_iter().chain(present).try_for_each(|(key, value)| write!(out, ",\"{key}\":{value}"))
}

fn block_json(block: &BlockInfo) -> Value {
    json!({
        "original_offset": block.original_offset,
        "original_size": block.original_size,
        "compressed_offset": block.compressed_offset,
        "compressed_size": block.compressed_size,
        "models": models(block),
    })
}

/// JSON lets some characters through that a terminal would act on; those are escaped as well.
fn json_string(string: &str) -> String {
    let escape = |character: char| match text::steers_terminal(character) {
        true => format!("\\u{:04x}", u32::from(character)),
        false => character.to_string(),
    };
    json!(string).to_string().chars().map(escape).collect()
}

fn models(block: &BlockInfo) -> Vec<String> {
    let copies = (block.copied_size > 0).then(|| "copies".to_owned());
    block.models.iter().map(ToString::to_string).chain(copies).collect()
}
