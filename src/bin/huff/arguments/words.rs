//! Taking bundles of flags apart before clap reads them, because zstd reads numbers in them that clap
//! would not: `-k19` has one level rather than two, and `-T4c` is `-T4 -c`.

use std::ffi::OsString;

use clap::{Arg, Command};

/// The arguments with each flag by itself, and the first operand before any `--`. `command` tells
/// which flags take a value.
pub fn split<'a>(
    arguments: &'a [OsString],
    command: &Command,
) -> (Vec<OsString>, Option<&'a OsString>) {
    // A value that must come after `=`, as in `--long=27`, is never the next word.
    let takes_next =
        |flag: &&Arg| flag.get_action().takes_values() && !flag.is_require_equals_set();
    let takes_value =
        |name: &str| command.get_arguments().filter(takes_next).any(|it| is_typed_as(it, name));
    let (mut words, mut operand, mut rest) = (Vec::new(), None, arguments.iter());
    while let Some(argument) = rest.next() {
        let text = argument.to_str().unwrap_or_default();
        if text.strip_prefix("--fast=").is_some_and(|speed| speed.parse::<u32>().is_ok()) {
            // Even zstd's fastest levels search for repeats, which huff does from -3 on.
            words.push("-3".into());
        } else if text.starts_with("--") {
            words.push(argument.clone());
        } else if let Some(bundle) = text.strip_prefix('-').filter(|it| !it.is_empty()) {
            words.extend(unbundle(bundle, takes_value).into_iter().map(OsString::from));
        } else {
            words.push(argument.clone());
            operand.get_or_insert(argument);
        }
        let has_value = words.last().and_then(|flag| flag.to_str()).is_some_and(takes_value);
        words.extend(
            rest.by_ref().take(if text == "--" { usize::MAX } else { has_value.into() }).cloned(),
        );
    }
    (words, operand)
}

fn is_typed_as(flag: &Arg, name: &str) -> bool {
    let mut longs = flag.get_long().into_iter().chain(flag.get_all_aliases().unwrap_or_default());
    longs.any(|long| name.strip_prefix("--") == Some(long))
        || flag.get_short().is_some_and(|short| name.chars().eq(['-', short]))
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
