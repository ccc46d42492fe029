//! `huff list`: what archives hold, without decoding them.

mod json;
mod members;

use std::collections::HashMap;
use std::fs::File;
use std::path::{Path, PathBuf};

use anyhow::Result;
use huf::{BlockInfo, Listing};
use serde_json::{Value, json};

use crate::arguments::{Coding, or_stdin};
use crate::files::{self, Input, Printer, blame};
use crate::terminal::report;
use crate::terminal::text::{self, printable};

#[derive(clap::Args)]
#[command(before_help = "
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

pub fn run(args: Args) -> Result<()> {
    let (references, paths) = (args.coding.load()?, or_stdin(&args.files));
    match args.members {
        true => members::list(&paths, args.json, &references),
        false => list(&paths, args.verbose, args.json),
    }
}

pub fn list(paths: &[PathBuf], verbose: bool, json: bool) -> Result<()> {
    // A base may come after the archive that needs it, so the identities are read first.
    let identity = |path: &Path| Some(huf::list(File::open(path).ok()?).ok()?.identity);
    let files = paths.iter().rev().filter(|path| paths.len() > 1 && path.is_file());
    let by_identity: HashMap<_, _> = files.filter_map(|it| Some((identity(it)?, &**it))).collect();
    let base_of = |listing: &Listing| by_identity.get(&listing.base_identity?).copied();
    if json {
        return json::print(paths, verbose.then_some("block_list"), |path, print| {
            let listing = read(path, verbose, |block| print(block_json(block)))?;
            Ok(totals_json(&listing, base_of(&listing)))
        });
    }
    files::print(|out| {
        let mut needs_heading = true;
        for path in paths {
            let mut number = 0;
            let listing = read(path, verbose, |block| {
                print_block(out, number, block);
                number += 1;
            });
            if listing.is_err() {
                out.flush();
            }
            let Ok(listing) = listing.map_err(report::fail) else { continue };
            if std::mem::take(&mut needs_heading) || verbose {
                print_heading(out, ["frames", "blocks"], "version  identity          file");
            }
            let Listing {
                original_size, compressed_size, frames, blocks, version, identity, ..
            } = listing;
            let tail = format!(
                "{version:>7}  {identity:016x}  {}{}",
                printable(path),
                remarks(&listing, base_of(&listing))
            );
            print_row(out, [original_size, compressed_size, frames, blocks], &tail);
        }
    })
}

/// Reads one archive. If `verbose`, it calls `each_block`.
fn read(path: &Path, verbose: bool, mut each_block: impl FnMut(&BlockInfo)) -> Result<Listing> {
    let input = Input::open(path)?;
    input.refuse_terminal("name a file")?;
    let listing = match input.size.is_some() && !verbose {
        true => huf::list(input.file()),
        false => huf::list_blocks(input.file(), |block| _ = verbose.then(|| each_block(block))),
    };
    listing.map_err(|error| blame(error, &input, None, "stdout"))
}

fn print_block(out: &mut Printer, number: u64, block: &BlockInfo) {
    if number == 0 {
        print_heading(out, ["block", "offset"], "model");
    }
    let figures = [block.original_size, block.compressed_size, number, block.original_offset];
    print_row(out, figures, &models(block).join("+"));
}

fn print_heading(out: &mut Printer, [fourth, fifth]: [&str; 2], tail: &str) {
    writeln!(out, "    original   compressed   ratio {fourth:>7} {fifth:>12}  {tail}");
}

fn print_row(out: &mut Printer, [original, compressed, fourth, fifth]: [u64; 4], tail: &str) {
    let ratio = if original == 0 { "-".to_owned() } else { text::percent(compressed, original) };
    writeln!(out, "{original:>12} {compressed:>12} {ratio:>7} {fourth:>7} {fifth:>12}  {tail}");
}

fn remarks(listing: &Listing, base: Option<&Path>) -> String {
    let archive =
        listing.base_identity.map(|it| format!(", the archive {it:016x}")).unwrap_or_default();
    let needed = listing.base_size.map(|size| format!("needs a base of {size} bytes{archive}"));
    let remarks = [
        base.map(|base| format!("based on {}", printable(base))).or(needed),
        listing.window.map(|size| format!("window of {}", text::size(size))),
        listing.parity.map(|percent| format!("{percent}% parity")),
    ];
    remarks.iter().flatten().map(|remark| format!("  ({remark})")).collect()
}

fn totals_json(listing: &Listing, base: Option<&Path>) -> Value {
    let Listing { original_size, compressed_size, .. } = *listing;
    let mut totals = json::without_nulls(json!({
        "original_size": original_size,
        "compressed_size": compressed_size,
        "frames": listing.frames,
        "blocks": listing.blocks,
        "version": listing.version,
        "identity": format!("{:016x}", listing.identity),
        "base_size": listing.base_size,
        "base_identity": listing.base_identity.map(|it| format!("{it:016x}")),
        "base_file": base.map(Path::to_string_lossy),
        "catalogue": listing.has_catalogue.then_some(true),
        "window_size": listing.window,
        "parity_percent": listing.parity,
    }));
    totals["ratio"] =
        json!((original_size > 0).then(|| compressed_size as f64 / original_size as f64));
    totals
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

fn models(block: &BlockInfo) -> Vec<String> {
    let copies = (block.copied_size > 0).then(|| "copies".to_owned());
    block.models.iter().map(ToString::to_string).chain(copies).collect()
}
