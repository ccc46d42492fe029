//! The `huff` command: arguments, files and the terminal, around the `huf` library.

#![deny(unsafe_code)]

mod arguments;
mod commands;
mod files;
mod platform;
mod terminal;
mod weights;

use std::env;
use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::error::ErrorKind;
use clap::{CommandFactory, Parser};

use arguments::{level, suggest};
use commands::{Cli, gzip_form};
use terminal::failure::{self, AlreadyReported, WrongUsage};

const WRONG_USAGE: u8 = 2;

fn main() -> ExitCode {
    platform::survive_size_limit();
    let mut arguments: Vec<OsString> = env::args_os().collect();
    if arguments.len() <= 1 && io::stdin().is_terminal() {
        // On stderr, so that `huff > out.huf` does not pass help off as an archive.
        let _ = write!(io::stderr(), "{}", Cli::command().render_help());
        return ExitCode::from(WRONG_USAGE);
    }
    level::cap_levels(&mut arguments);
    match Cli::try_parse_from(arguments) {
        Ok(cli) => exit_status(run(&cli)),
        Err(error) => answer_without_running(&error),
    }
}

fn run(cli: &Cli) -> Result<()> {
    match &cli.command {
        Some(command) => command.run(),
        None if cli.gzip_form.words.iter().all(|word| word == files::STANDARD_STREAM) => {
            gzip_form::run(&cli.gzip_form)
        }
        None => Err(advice().unwrap_or(WrongUsage("files need a command".to_owned())).into()),
    }
}

/// Help, the version, or what is wrong with the arguments.
fn answer_without_running(error: &clap::Error) -> ExitCode {
    let outcome = match error.kind() {
        // Only clap knows whether this terminal takes styles.
        ErrorKind::DisplayHelp if io::stdout().is_terminal() => error.print().context("stdout"),
        ErrorKind::DisplayHelp => files::print(|out| write!(out, "{error}")),
        ErrorKind::DisplayVersion => print_version(),
        _ => match advice() {
            Some(advice) => Err(advice.into()),
            None => {
                // Line by line, because clap quotes arguments as they are.
                error.to_string().lines().for_each(failure::say);
                return ExitCode::from(WRONG_USAGE);
            }
        },
    };
    exit_status(outcome)
}

fn advice() -> Option<WrongUsage> {
    suggest::advice(&env::args_os().skip(1).collect::<Vec<OsString>>(), &Cli::command())
        .map(WrongUsage)
}

fn print_version() -> Result<()> {
    let (version, kernel) = (env!("CARGO_PKG_VERSION"), arguments::kernel()?.name());
    files::print(|out| writeln!(out, "huff {version} (kernel: {kernel})"))
}

/// Reports the error, if there is one, and gives the status to exit with.
fn exit_status(outcome: Result<()>) -> ExitCode {
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    if let Some(cause) = error.downcast_ref::<io::Error>() {
        files::die_if_pipe_broke(cause);
    }
    if !error.is::<AlreadyReported>() {
        failure::complain(format_args!("{error:#}"));
    }
    ExitCode::from(if error.is::<WrongUsage>() { WRONG_USAGE } else { 1 })
}
