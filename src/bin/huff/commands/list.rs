//! `huff list`: what archives hold, without decoding them.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::Result;
use huf::{BlockInfo, Listing};
use serde_json::{Value, json};

use super::members;
use crate::arguments::{Coding, or_stdin};
use crate::files::{self, Input, blame};
use crate::terminal::report::{Reporter, Volume};
use crate::terminal::text;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  huff list *.huf           a line for each archive
  huff list -v weights.huf  a line for each block
  huff list --members a.tar.huf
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
    /// Print the names of the members of a tar. Only this needs a table or a base
    #[arg(long, conflicts_with = "verbose")]
    members: bool,
    #[command(flatten)]
    coding: Coding,
}

pub fn run(args: &Args) -> Result<()> {
    let ((_, references), paths, reporter) =
        (args.coding.load()?, or_stdin(&args.files), Reporter::new(Volume::Normal));
    match args.members {
        true => members::list(&paths, args.json, &references, &reporter),
        false => list(&paths, args.verbose, args.json, &reporter),
    }
}

pub fn list(paths: &[PathBuf], verbose: bool, json: bool, reporter: &Reporter) -> Result<()> {
    let print = if json { print_json } else { print_text };
    // A base may come after the archive that needs it, so the identities are read first.
    let identity = |path: &PathBuf| Some(huf::list(File::open(path).ok()?).ok()?.identity);
    let files = paths.iter().rev().filter(|path| paths.len() > 1 && path.is_file());
    let by_identity = files.filter_map(|path| Some((identity(path)?, path))).collect();
    files::print(|out| print(out, paths, verbose, &by_identity, reporter))?;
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
    by_identity: &HashMap<u64, &PathBuf>,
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
                identity,
                base_identity,
                base_size,
                window,
                parity,
                ..
            }) => {
                if needs_heading || verbose {
                    let heading = ["original", "compressed", "ratio", "frames", "blocks"];
                    print_row(out, heading, "version  identity          file")?;
                    needs_heading = false;
                }
                let counts = [frames.to_string(), blocks.to_string()];
                let mut tail = format!("{version:>7}  {identity:016x}  {}", text::printable(path));
                tail += &match (base_identity.map(|it| (it, by_identity.get(&it))), base_size) {
                    (Some((_, Some(base))), _) => format!("  (based on {})", text::printable(base)),
                    (Some((it, _)), Some(size)) => {
                        format!("  (needs a base of {size} bytes, the archive {it:016x})")
                    }
                    (_, Some(size)) => format!("  (needs a base of {size} bytes)"),
                    _ => String::new(),
                };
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
    by_identity: &HashMap<u64, &PathBuf>,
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
            Ok(listing) => print_json_totals(out, &listing, by_identity)?,
            Err(error) => {
                write!(out, ",\"error\":{}", json_string(&format!("{error:#}")))?;
                reporter.fail(&error);
            }
        }
        write!(out, "}}")?;
    }
    writeln!(out, "\n]")
}

fn print_json_totals(
    out: &mut dyn Write,
    listing: &Listing,
    by_identity: &HashMap<u64, &PathBuf>,
) -> io::Result<()> {
    let Listing { original_size, compressed_size, frames, blocks, version, .. } = *listing;
    let ratio = (original_size > 0).then(|| compressed_size as f64 / original_size as f64);
    let fields = [
        ("original_size", json!(original_size)),
        ("compressed_size", json!(compressed_size)),
        ("ratio", json!(ratio)),
        ("frames", json!(frames)),
        ("blocks", json!(blocks)),
        ("version", json!(version)),
        ("identity", json!(format!("{:016x}", listing.identity))),
    ];
    let optional = [
        ("base_size", listing.base_size),
        ("window_size", listing.window),
        ("parity_percent", listing.parity.map(u64::from)),
    ];
    let base_file = listing.base_identity.and_then(|it| by_identity.get(&it));
    let texts = [
        ("base_identity", listing.base_identity.map(|it| format!("\"{it:016x}\""))),
        ("base_file", base_file.map(|path| json_string(&path.to_string_lossy()))),
        ("catalogue", listing.has_catalogue.then(|| "true".to_owned())),
    ];
    let numbers = optional.map(|(key, value)| (key, value.map(|it| it.to_string())));
    let present = numbers.into_iter().chain(texts).filter_map(|(key, value)| Some((key, value?)));
    let mut all = fields.map(|(key, value)| (key, value.to_string())).into_iter().chain(present);
    all.try_for_each(|(key, value)| write!(out, ",\"{key}\":{value}"))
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
pub fn json_string(string: &str) -> String {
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
