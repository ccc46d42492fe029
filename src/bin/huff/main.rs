//! The `huff` command: arguments, files and the terminal, around the `huf` library.

#![deny(unsafe_code)]

#[macro_use]
mod terminal;

mod arguments;
mod commands;
mod files;
mod platform;
mod weights;

use std::env;
use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use anyhow::{Context, Result, bail};
use clap::error::ErrorKind;
use clap::{CommandFactory, FromArgMatches};

use arguments::{WrongUsage, suggest, words};
use commands::{Cli, gzip_form};
use terminal::{report, stderr};

const WRONG_USAGE: u8 = 2;

fn main() -> ExitCode {
    platform::survive_size_limit();
    if let Err(error) = run() {
        match error.downcast_ref::<clap::Error>() {
            // Line by line, because clap quotes arguments as they are.
            Some(refusal) => refusal.to_string().lines().for_each(stderr::say),
            None => report::fail(&error),
        }
        if error.is::<WrongUsage>() || error.is::<clap::Error>() {
            return WRONG_USAGE.into();
        }
    }
    if report::finish() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn run() -> Result<()> {
    let mut typed = env::args_os();
    let implied = typed.next().and_then(|program| gzip_form::flags_for_name(&program));
    let mut arguments: Vec<OsString> =
        implied.map(OsString::from).into_iter().chain(typed).collect();
    let mut huff = Cli::command().no_binary_name(true);
    if arguments.is_empty() && io::stdin().is_terminal() {
        // On stderr, so that `huff > out.huf` does not pass help off as an archive.
        let _ = writeln!(io::stderr(), "{}", huff.render_help());
        bail!(WrongUsage("name a command or a file, or pipe data in".to_owned()));
    }

    let (words, operand) = words::split(&arguments, &huff);
    let first = arguments.first().and_then(|first| first.to_str()).unwrap_or_default();
    let has_command = first == "help" || huff.find_subcommand(first).is_some();
    if let Some(operand) = operand.filter(|_| !has_command && implied.is_none()) {
        suggest::check_command(operand.as_ref(), &huff)?;
    }
    // Only these take levels. Elsewhere `-12` may be a value.
    if !has_command || matches!(first, "compress" | "convert") {
        arguments = words;
    }
    let cli = match huff.try_get_matches_from_mut(&arguments) {
        Ok(matches) => Cli::from_arg_matches(&matches)?,
        Err(error) if error.kind() == ErrorKind::DisplayHelp => return print_help(&error),
        Err(error) if error.kind() == ErrorKind::DisplayVersion => return print_version(),
        Err(error) => bail!(error),
    };
    cli.command.map_or_else(|| gzip_form::run(cli.gzip_form), commands::Command::run)
}

fn print_help(help: &clap::Error) -> Result<()> {
    // Only clap knows whether this terminal takes styles.
    match io::stdout().is_terminal() {
        true => help.print().context("stdout"),
        false => files::print(|out| write!(out, "{help}")),
    }
}

fn print_version() -> Result<()> {
    let (version, kernel) = (env!("CARGO_PKG_VERSION"), arguments::kernel()?.name());
    files::print(|out| writeln!(out, "huff {version} (kernel: {kernel})"))
}
