//! Slips that would pass for the gzip form, such as `huff compres --rm a` and `huff in out.huf`,
//! and the command that was meant.

use std::path::{Path, PathBuf};

use clap::Command;

use super::WrongUsage;
use crate::files::{Suffix, TAR_ADVICE, is_named_huf, is_standard_stream};
use crate::terminal::text::{printable, quoted};

/// Fails if the first operand is no file, but is or resembles a command.
pub fn check_command(operand: &Path, huff: &Command) -> Result<(), WrongUsage> {
    let names = huff.get_subcommands().map(Command::get_name).chain(["help"]);
    match bare_word(operand).and_then(|word| nearest(&word.to_lowercase(), names)) {
        Some(command) if operand == command => did_you_mean("the command comes first", command),
        Some(command) => did_you_mean(&no_command(operand), command),
        None => Ok(()),
    }
}

/// Fails on such as `huff cat a.huf`: nobody means to compress that archive.
pub fn check_archives(files: &[PathBuf]) -> Result<(), WrongUsage> {
    match files.iter().find(|path| is_named_huf(path)) {
        Some(archive) if bare_word(&files[0]).is_some() => {
            did_you_mean(&no_command(&files[0]), &format!("-dc {}", quoted(archive)))
        }
        _ => Ok(()),
    }
}

/// Fails if one of several `files` does not exist, and seems to be meant as the output.
pub fn check_output(
    files: &[PathBuf],
    compresses: bool,
    suffix: &Suffix,
) -> Result<(), WrongUsage> {
    let (inputs, missing): (Vec<&Path>, Vec<&Path>) =
        files.iter().map(AsRef::as_ref).partition(|it| exists(it));
    let (&[input, ..], &[output]) = (&inputs[..], &missing[..]) else { return Ok(()) };
    let problem =
        format!("{}: no such file, and without a command all are inputs", printable(output));
    let named = |command| {
        did_you_mean(&problem, &format!("{command} {} {}", quoted(input), quoted(output)))
    };
    match (inputs.len() == 1 && !input.is_dir(), suffix.ends(output)) {
        (true, true) if compresses => named("compress"),
        (true, false) if output == files[1] => {
            named(if compresses && !suffix.ends(input) { "compress" } else { "decompress" })
        }
        (false, true) if compresses => Err(WrongUsage(format!("{problem}; use {TAR_ADVICE}"))),
        _ => Ok(()),
    }
}

fn did_you_mean(problem: &str, arguments: &str) -> Result<(), WrongUsage> {
    Err(WrongUsage(format!("{problem}; did you mean `huff {arguments}`?")))
}

fn no_command(operand: &Path) -> String {
    format!("'{}' is neither a command nor a file", printable(operand))
}

/// The operand, if it is no file and does not look like the name of one.
fn bare_word(operand: &Path) -> Option<&str> {
    operand.to_str().filter(|text| !text.contains(['.', '/']) && !exists(operand))
}

fn nearest<'a>(word: &str, names: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    match word {
        "uncompress" | "extract" | "unpack" => return Some("decompress"),
        "ls" | "info" => return Some("list"),
        "verify" | "check" => return Some("test"),
        "version" => return Some("--version"),
        _ => {}
    }
    let distance = |name: &str| match word.len() >= 3 && name.starts_with(word) {
        true => 0,
        false => strsim::osa_distance(word, name),
    };
    names.min_by_key(|name| distance(name)).filter(|name| distance(name) <= name.len() / 3)
}

/// A name that cannot be looked up counts as there, so that opening it says why.
fn exists(path: &Path) -> bool {
    is_standard_stream(path) || path.is_symlink() || path.try_exists().unwrap_or(true)
}
