//! Slips that would pass for the gzip form, such as `huff compres --rm a` and `huff in out.huf`,
//! and the command that was meant.

use std::path::Path;
use std::slice;

use clap::Command;

use super::words::{Word, find_flag};
use crate::files::{Direction, Suffix, is_standard_stream, tar_command};
use crate::terminal::failure::WrongUsage;
use crate::terminal::text::{printable, quoted};

/// Fails if the first operand is no file, but is or resembles a command.
pub fn check_command(words: &[Word], huff: &Command) -> Result<(), WrongUsage> {
    let position = words.iter().position(|word| !matches!(word, Word::Flag(..)));
    let Some((position, Word::Operand(word))) = position.map(|at| (at, &words[at])) else {
        return Ok(());
    };
    let names = huff.get_subcommands().map(Command::get_name).chain(["help"]);
    let is_bare = |text: &&str| !text.contains(['.', '/']) && !exists(Path::new(text));
    let Some(text) = word.to_str().filter(is_bare) else { return Ok(()) };
    let unknown = format!("'{}' is neither a command nor a file", printable(word));
    let Some(command) = nearest(&text.to_lowercase(), names) else {
        // As in `huff cat a.huf`: nobody means to compress that archive.
        let archive = operands(words).into_iter().find(|path| Suffix::default().ends(path));
        let archive = archive.filter(|_| !has_flag(words, &["decompress", "test", "list"], huff));
        return archive.map_or(Ok(()), |path| {
            Err(did_you_mean(&unknown, &format!("huff -dc {}", quoted(path))))
        });
    };
    let problem = if word == command { "the command comes first" } else { &unknown };
    let rest = words[..position].iter().chain(&words[position + 1..]);
    Err(did_you_mean(problem, &command_line(command, rest, huff)))
}

/// Fails if an operand that does not exist seems to be meant as the output.
pub fn check_output(
    words: &[Word],
    direction: Direction,
    suffix: &Suffix,
    huff: &Command,
) -> Result<(), WrongUsage> {
    let paths = operands(words);
    if paths.len() < 2 || has_flag(words, &["stdout", "output"], huff) {
        return Ok(());
    }
    let (inputs, missing): (Vec<&Path>, Vec<&Path>) = paths.iter().partition(|path| exists(path));
    let &[output] = &missing[..] else { return Ok(()) };
    let (is_compress, is_archive) = (direction == Direction::Compress, suffix.ends(output));
    let named = |command| {
        let flags = words.iter().filter(|word| {
            !matches!(word, Word::Operand(_))
                && !has_flag(slice::from_ref(word), &["multiple", "recursive"], huff)
        });
        let names = [inputs[0], output].map(|path| Word::Operand(path.into()));
        command_line(command, flags.chain(&names), huff)
    };
    let meant = match inputs[..] {
        [input] if !input.is_dir() && is_compress && is_archive => named("compress"),
        [input] if !input.is_dir() && !is_archive && output == paths[1] => {
            named(if is_compress && !suffix.ends(input) { "compress" } else { "decompress" })
        }
        _ if is_compress && is_archive => tar_command(output, &inputs),
        _ => return Ok(()),
    };
    let problem =
        format!("{}: no such file, and without a command all are inputs", printable(output));
    Err(did_you_mean(&problem, &meant))
}

fn did_you_mean(problem: &str, line: &str) -> WrongUsage {
    WrongUsage(format!("{problem}; did you mean `{line}`?"))
}

/// `words` after a command's name, without those flags of the gzip form that the command lacks.
fn command_line<'a>(
    name: &str,
    words: impl IntoIterator<Item = &'a Word>,
    huff: &Command,
) -> String {
    let mut huff = huff.clone();
    huff.build();
    let is_refused = |word: &&Word| match (word, huff.find_subcommand(name)) {
        (Word::Flag(flag, _), Some(command)) => {
            find_flag(&huff, flag).is_some() && find_flag(command, flag).is_none()
        }
        _ => false,
    };
    let arguments = words.into_iter().filter(|word| !is_refused(word)).flat_map(Word::arguments);
    arguments.fold(format!("huff {name}"), |line, argument| format!("{line} {}", quoted(argument)))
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

fn operands(words: &[Word]) -> Vec<&Path> {
    let paths = words.iter().filter_map(|word| match word {
        Word::Operand(operand) => Some(Path::new(operand)),
        _ => None,
    });
    paths.collect()
}

fn has_flag(words: &[Word], ids: &[&str], huff: &Command) -> bool {
    let is_listed =
        |name| find_flag(huff, name).is_some_and(|flag| ids.contains(&flag.get_id().as_str()));
    words.iter().any(|word| matches!(word, Word::Flag(name, _) if is_listed(name)))
}

/// A name that cannot be looked up counts as there, so that opening it says why.
fn exists(path: &Path) -> bool {
    is_standard_stream(path) || path.is_symlink() || path.try_exists().unwrap_or(true)
}
