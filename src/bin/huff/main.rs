//! The `huff` command: arguments, files and the terminal, around the `huf` library.

#![deny(unsafe_code)]

mod cli;
mod commands;
mod completions;
mod compress;
mod convert;
mod decompress;
mod failure;
mod files;
mod filter;
mod level;
mod list;
mod live;
mod man;
mod options;
mod platform;
mod progress;
mod range;
mod recover;
mod report;
mod suggest;
mod table;
mod test;
mod text;
mod train;
mod weights;

use std::env;
use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::error::ErrorKind;
use clap::{CommandFactory, Parser};

use cli::{Cli, Command};
use failure::{WRONG_USAGE, WrongUsage};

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
        Ok(cli) => failure::exit_status(run(&cli)),
        Err(error) => answer_without_running(&error),
    }
}

fn run(cli: &Cli) -> Result<()> {
    match &cli.command {
        Some(Command::Compress(args)) => compress::run(args),
        Some(Command::Decompress(args)) => decompress::run(args),
        Some(Command::Test(args)) => test::run(args),
        Some(Command::List(args)) => list::run(args),
        Some(Command::Recover(args)) => recover::run(args),
        Some(Command::Train(args)) => train::run(args),
        Some(Command::Explain(args)) => commands::explain::run(args),
        Some(Command::Completions(args)) => completions::run(args),
        Some(Command::Man) => man::run(),
        None if cli.filter.words.iter().all(|word| word == files::STANDARD_STREAM) => {
            filter::run(&cli.filter)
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
    failure::exit_status(outcome)
}

fn advice() -> Option<WrongUsage> {
    suggest::advice(&env::args_os().skip(1).collect::<Vec<OsString>>()).map(WrongUsage)
}

fn print_version() -> Result<()> {
    let (version, kernel) = (env!("CARGO_PKG_VERSION"), options::kernel()?.name());
    files::print(|out| writeln!(out, "huff {version} (kernel: {kernel})"))
}
