//! A command line as flags and operands, before clap reads it.
//!
//! Bundles are taken apart here, because zstd reads numbers in them that clap would not: `-k19` has
//! one level rather than two, and `-T4c` is `-T4 -c`.

use std::ffi::OsString;
use std::slice;

use clap::{Arg, Command};

pub enum Word {
    /// Its name, as in `-k` or `--rm`, and the arguments that hold it and any value.
    Flag(String, Vec<OsString>),
    Operand(OsString),
    /// `--`.
    EndOfFlags,
}

impl Word {
    pub fn arguments(&self) -> Vec<OsString> {
        match self {
            Word::Flag(_, arguments) => arguments.clone(),
            Word::Operand(operand) => vec![operand.clone()],
            Word::EndOfFlags => vec!["--".into()],
        }
    }
}

/// The flag of `command` that is typed as `name`.
pub fn find_flag<'a>(command: &'a Command, name: &str) -> Option<&'a Arg> {
    command.get_arguments().find(|flag| match name.strip_prefix("--") {
        Some(long) => {
            flag.get_long() == Some(long)
                || flag.get_all_aliases().is_some_and(|aliases| aliases.contains(&long))
        }
        None => flag.get_short().is_some_and(|short| name[1..].chars().eq([short])),
    })
}

/// `command` tells which flags take a value.
pub fn split(arguments: &[OsString], command: &Command) -> Vec<Word> {
    // A value that must come after `=`, as in `--long=27`, is never the next word.
    let takes_next = |flag: &Arg| flag.get_action().takes_values() && !flag.is_require_equals_set();
    let takes_value = |name: &str| find_flag(command, name).is_some_and(takes_next);
    let (mut words, mut rest) = (Vec::new(), arguments.iter());
    while let Some(argument) = rest.next() {
        let text = argument.to_string_lossy();
        if text == "--" {
            words.push(Word::EndOfFlags);
            words.extend(rest.by_ref().cloned().map(Word::Operand));
        } else if text == "-" || !text.starts_with('-') {
            words.push(Word::Operand(argument.clone()));
        } else if text.strip_prefix("--fast=").is_some_and(|speed| speed.parse::<u32>().is_ok()) {
            // Even zstd's fastest levels search for repeats, which huff does from -3 on.
            words.push(Word::Flag("-3".to_owned(), vec!["-3".into()]));
        } else if text.starts_with("--") || argument.to_str().is_none() {
            let name = text.split('=').next().unwrap_or_default();
            words.push(flag(name, argument.clone(), takes_value(&text), &mut rest));
        } else {
            for piece in unbundle(&text[1..], takes_value) {
                let name: String = piece.chars().take(2).collect();
                words.push(flag(&name, piece.clone().into(), takes_value(&piece), &mut rest));
            }
        }
    }
    words
}

fn flag(name: &str, typed: OsString, needs_value: bool, rest: &mut slice::Iter<OsString>) -> Word {
    let value = needs_value.then(|| rest.next()).flatten().cloned();
    Word::Flag(name.to_owned(), [typed].into_iter().chain(value).collect())
}

/// Each flag of a bundle, with its dash and any value that is joined to it.
fn unbundle(bundle: &str, takes_value: impl Fn(&str) -> bool) -> Vec<String> {
    let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let (mut pieces, mut rest) = (Vec::new(), bundle);
    while let Some(first) = rest.chars().next() {
        let length = match first {
            '0'..='9' => digits(rest),
            'T' | 'p' if digits(&rest[1..]) > 0 => 1 + digits(&rest[1..]),
            _ if takes_value(&format!("-{first}")) => rest.len(),
            _ if first.is_ascii_alphabetic() => 1,
            // No flag looks like this, and clap will say so.
            _ => return vec![format!("-{bundle}")],
        };
        let flag = match &rest[..length] {
            // zstd's levels go on to 22, and xz's start at 0.
            _ if matches!(first, '1'..='9') && length > 1 => "9",
            "0" => "3",
            flag => flag,
        };
        pieces.push(format!("-{flag}"));
        rest = &rest[length..];
    }
    pieces
}
