//! Working out the command that was meant by `huff notes.txt`, `huff -dc a.huf` or `huff lsit`.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use clap::Command;

use crate::files::{has_suffix, is_standard_stream};
use crate::terminal::text::printable;

/// The flags by which gzip and zstd choose what to do.
const MODE_FLAGS: [(char, &str, &str); 3] =
    [('t', "--test", "test"), ('l', "--list", "list"), ('d', "--decompress", "decompress")];

/// What to say about `arguments`, if they lack a command at their start but seem to want one.
pub fn advice(arguments: &[OsString], huff: &Command) -> Option<String> {
    let names = || huff.get_subcommands().map(Command::get_name).chain(["help"]);
    let first_argument = arguments.first()?;
    if names().any(|name| first_argument == name) {
        return None;
    }
    let positions = operand_positions(arguments, huff);
    let mut rest = arguments.to_vec();
    let Some(&first) = positions.first() else {
        // `-d` needs no command, so whatever is wrong lies elsewhere.
        let command = take_mode_flag(&mut rest).filter(|&command| command != "decompress")?;
        return Some(did_you_mean(&format!("{command} is a command"), command, &rest));
    };
    let word = &arguments[first];

    let (problem, command) = if let Some(name) = names().find(|name| word == name) {
        rest.remove(first);
        ("the command comes first".to_owned(), name)
    } else if let Some(name) = misspelt(word, names()) {
        rest.remove(first);
        (format!("'{}' is not a command", printable(word)), name)
    } else {
        let by_suffix = if has_suffix(Path::new(word)) { "decompress" } else { "compress" };
        let command = take_mode_flag(&mut rest).unwrap_or(by_suffix);
        // To gzip every file is an input; here a second one would be the output.
        let has_flag = |flag| rest.iter().any(|argument| short_flags(argument).contains(flag));
        if positions.len() > 1 && command.ends_with("compress") && !has_flag(['c', 'm', 'r']) {
            rest.insert(0, "-m".into());
        }
        ("files need a command".to_owned(), command)
    };
    Some(did_you_mean(&problem, command, &rest))
}

fn did_you_mean(problem: &str, command: &str, arguments: &[OsString]) -> String {
    let rest: String = arguments.iter().map(|argument| format!(" {}", quoted(argument))).collect();
    format!("{problem}; did you mean `huff {command}{rest}`?")
}

/// Where the arguments are that are neither options, their values, nor `-`.
fn operand_positions(arguments: &[OsString], huff: &Command) -> Vec<usize> {
    let takes_value = |argument: &OsString| {
        let long = argument.to_str().and_then(|text| text.strip_prefix("--"));
        let short = argument.to_str().filter(|text| text.starts_with('-') && long.is_none());
        huff.get_arguments().filter(|option| option.get_action().takes_values()).any(|option| {
            long.is_some_and(|long| option.get_long() == Some(long))
                || short.zip(option.get_short()).is_some_and(|(flags, letter)| {
                    flags.find(letter).is_some_and(|position| position + 1 == flags.len())
                })
        })
    };
    let is_operand = |&position: &usize| {
        let (before, argument) = (&arguments[..position], &arguments[position]);
        let is_option = argument.as_encoded_bytes().starts_with(b"-")
            && !before.iter().any(|earlier| earlier == "--");
        !is_option
            && !is_standard_stream(Path::new(argument))
            && !before.last().is_some_and(takes_value)
    };
    (0..arguments.len()).filter(is_operand).collect()
}

fn misspelt<'a>(word: &OsStr, names: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.to_str().filter(|word| !word.contains(['.', '/']))?;
    if Path::new(word).exists() {
        return None;
    }
    let word = word.to_lowercase();
    match word.as_str() {
        "uncompress" | "extract" | "unpack" => return Some("decompress"),
        "version" => return Some("--version"),
        _ => {}
    }
    let distance = |name: &str| match word.len() >= 3 && name.starts_with(&word) {
        true => 0,
        false => strsim::osa_distance(&word, name),
    };
    names.min_by_key(|name| distance(name)).filter(|name| distance(name) <= name.len() / 3)
}

/// Removes `-d`, `-t` or `-l`, also from a cluster such as `-dc`, and gives the command for it.
fn take_mode_flag(arguments: &mut Vec<OsString>) -> Option<&'static str> {
    MODE_FLAGS.into_iter().find_map(|(short, long, command)| {
        let is_mode =
            |argument: &OsString| argument == long || short_flags(argument).contains(short);
        let position = arguments.iter().position(is_mode)?;
        let others = short_flags(&arguments.remove(position)).replace(short, "");
        if !others.is_empty() {
            arguments.insert(position, format!("-{others}").into());
        }
        Some(command)
    })
}

/// The letters of a cluster of short flags; nothing for any other argument, or `-oNAME`.
fn short_flags(argument: &OsStr) -> &str {
    let flags = argument.to_str().and_then(|text| text.strip_prefix('-')).unwrap_or("");
    if flags.starts_with('-') || flags.trim_end_matches('o').contains('o') { "" } else { flags }
}

/// An argument as it would be typed to a shell.
fn quoted(argument: &OsStr) -> String {
    let text = printable(argument);
    let is_plain =
        |character: char| character.is_alphanumeric() || "-_./:=,+@%".contains(character);
    if !text.is_empty() && text.chars().all(is_plain) {
        text
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}
