//! From the arguments to the weights and the code in play.

use std::io::{self, BufReader, IsTerminal, Read, Write};
use std::path::Path;

use anyhow::{Context, Result, bail};
use huf::explain::{Explanation, Weights};
use huf::{Counts, Table};

use super::args::{self, Args};
use super::characters::Characters;
use crate::arguments::table;
use crate::files::{Input, STANDARD_STREAM};
use crate::terminal::failure::WrongUsage;
use crate::weights::scale::{Scaled, scale};
use crate::weights::{Entry, list, sheet};

const READ_SIZE: usize = 128 << 10;

/// The code in play, and what its weights are divided by.
pub fn explain(
    args: &Args,
    notes: &mut Vec<String>,
    is_archive: &mut bool,
) -> Result<(Explanation, u64)> {
    // A mistake in either is reported before a long input is read.
    let code = list::code(&args.code).context("--code")?;
    let table = args.table.as_deref().map(table::load).transpose()?;
    let Scaled { weights, denominator } = if !args.weights.is_empty() {
        let entries = list::weights(&args.weights);
        entries.and_then(|entries| scale(entries, notes)).context("--weights")?
    } else if !args.weights_file.is_empty() {
        let (entries, names) = read_files(args, notes)?;
        scale(entries, notes).context(names.join(", "))?
    } else {
        let (mut bytes, mut characters) = (Counts::new(), Characters::default());
        *is_archive = copy_input(args, if args.chars { &mut characters } else { &mut bytes })?;
        let weights = if args.chars {
            characters.into_weights().context("--chars")?
        } else {
            Weights::from_counts(&bytes)
        };
        Scaled { weights, denominator: 1 }
    };
    let explanation = match table {
        Some(table) => Explanation::of_table(weights, &table).context("--table")?,
        None if args.english => {
            Explanation::of_table(weights, &Table::english()).context("--english")?
        }
        None if code.is_empty() => Explanation::new(weights, args.codewords.into()),
        None => Explanation::of_code(weights, code).context("--code")?,
    };
    Ok((explanation, denominator))
}

/// The entries of every `--weights-file`, and the files' names.
fn read_files(args: &Args, notes: &mut Vec<String>) -> Result<(Vec<Entry>, Vec<String>)> {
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
    Ok((entries, names))
}

/// Gives whether the input is an archive.
fn copy_input(args: &Args, counter: &mut dyn Write) -> Result<bool> {
    let mut front = Vec::new();
    if let Some(text) = args::joined(&args.text) {
        counter.write_all(&text)?;
    } else if let Some(path) = file_to_count(args)? {
        let input = Input::open(path)?;
        let mut reader = BufReader::with_capacity(READ_SIZE, input.file());
        let copied = reader
            .by_ref()
            .take(4)
            .read_to_end(&mut front)
            .and_then(|_| io::copy(&mut front.chain(reader), counter));
        copied.with_context(|| input.source.name.clone())?;
    }
    Ok(huf::is_archive(&front))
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
