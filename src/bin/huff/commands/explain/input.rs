//! From the arguments to the weights and the code in play.

use std::io::{self, BufReader, IsTerminal, Read};
use std::path::Path;

use anyhow::{Context, Result, bail};
use huf::explain::{Explanation, Weights};
use huf::{Counts, Table};

use super::args::{self, Args};
use super::characters;
use crate::arguments::{WrongUsage, table};
use crate::files::{Input, STANDARD_STREAM};
use crate::weights::scale::{Scaled, scale};
use crate::weights::{list, sheet};

const READ_SIZE: usize = 128 << 10;

/// The code in play, and what its weights are divided by.
pub fn explain(args: &Args, notes: &mut Vec<String>) -> Result<(Explanation, u64)> {
    // A mistake in either is reported before a long input is read.
    let code = list::code(&args.code).context("--code")?;
    let table = args.table.as_deref().map(table::load).transpose()?;
    let (weights, denominator) = if !args.weights.is_empty() {
        list::weights(&args.weights).and_then(|it| scale(it, notes)).context("--weights")?
    } else if !args.weights_file.is_empty() {
        read_files(args, notes)?
    } else if let Some(text) = args::joined(&args.text) {
        count(args, &text[..])?
    } else if let Some(path) = file_to_count(args)? {
        let input = Input::open(path)?;
        count(args, input.file()).context(input.source.name)?
    } else {
        count(args, io::empty())?
    };
    let explanation = match table.or_else(|| args.english.then(Table::english)) {
        Some(table) => Explanation::of_table(weights, &table)?,
        None if code.is_empty() => Explanation::new(weights, args.codewords),
        None => Explanation::of_code(weights, code).context("--code")?,
    };
    Ok((explanation, denominator))
}

/// Joins the entries of every `--weights-file`.
fn read_files(args: &Args, notes: &mut Vec<String>) -> Result<Scaled> {
    let (mut entries, mut names) = (Vec::new(), Vec::new());
    for path in &args.weights_file {
        let input = Input::open(path)?;
        let (name, mut own_notes) = (input.source.name.clone(), Vec::new());
        entries.extend(
            sheet::read(input.file(), &args.choices(), &mut own_notes).context(name.clone())?,
        );
        notes.extend(own_notes.iter().map(|note| format!("{name}: {note}")));
        names.push(name);
    }
    scale(entries, notes).context(names.join(", "))
}

fn count(args: &Args, input: impl Read) -> Result<Scaled> {
    let weights = if args.chars {
        Weights::new(characters::count(input)?).context("--chars")?.of_characters()
    } else {
        let mut counts = Counts::new();
        io::copy(&mut BufReader::with_capacity(READ_SIZE, input), &mut counts)?;
        Weights::from_counts(&counts)
    };
    Ok((weights, 1))
}

/// Stdin stands in for a missing file, unless that would be a wait for input nobody means to give.
fn file_to_count(args: &Args) -> Result<Option<&Path>> {
    match &args.file {
        Some(path) => Ok(Some(path)),
        None if args.has_code() && (args.has_message() || io::stdin().is_terminal()) => Ok(None),
        None if io::stdin().is_terminal() => {
            let reason =
                "nothing to explain: give a file, --text, --weights or --code, or use a pipe";
            bail!(WrongUsage(reason.to_owned()))
        }
        None => Ok(Some(Path::new(STANDARD_STREAM))),
    }
}
