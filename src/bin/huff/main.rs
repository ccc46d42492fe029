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

use anyhow::{Context, Result, bail};
use clap::error::ErrorKind;
use clap::{CommandFactory, FromArgMatches};

use arguments::suggest;
use arguments::words::{self, Word};
use commands::{Cli, gzip_form, help};
use terminal::failure::{self, AlreadyReported, WrongUsage};

const WRONG_USAGE: u8 = 2;

fn main() -> ExitCode {
    platform::survive_size_limit();
    let Err(error) = run() else { return ExitCode::SUCCESS };
    if let Some(cause) = error.downcast_ref::<io::Error>() {
        files::die_if_pipe_broke(cause);
    }
    if let Some(refusal) = error.downcast_ref::<clap::Error>() {
        // Line by line, because clap quotes arguments as they are.
        refusal.to_string().lines().for_each(failure::say);
    } else if !error.is::<AlreadyReported>() {
        failure::complain(format_args!("{error:#}"));
    }
    let is_wrong_usage = error.is::<WrongUsage>() || error.is::<clap::Error>();
    ExitCode::from(if is_wrong_usage { WRONG_USAGE } else { 1 })
}

fn run() -> Result<()> {
    let mut typed = env::args_os();
    let implied = typed.next().and_then(|program| gzip_form::flags_for_name(&program));
    let mut arguments: Vec<OsString> =
        implied.map(OsString::from).into_iter().chain(typed).collect();
    let mut huff = Cli::command().no_binary_name(true);
    if arguments.is_empty() && io::stdin().is_terminal() {
        // On stderr, so that `huff > out.huf` does not pass help off as an archive.
        let _ = writeln!(io::stderr(), "{}", help::laid_out(huff).render_help());
        bail!(WrongUsage("name a command or a file, or pipe data in".to_owned()));
    }

    let words = words::split(&arguments, &huff);
    let first = arguments.first().and_then(|first| first.to_str()).unwrap_or_default();
    let has_command = first == "help" || huff.find_subcommand(first).is_some();
    if !has_command && implied.is_none() {
        suggest::check_command(&words, &huff)?;
    }
    // Only these take levels. Elsewhere `-12` may be a value.
    if !has_command || matches!(first, "compress" | "convert") {
        arguments = words.iter().flat_map(Word::arguments).collect();
    }
    let cli = match huff.try_get_matches_from_mut(&arguments) {
        Ok(matches) => Cli::from_arg_matches(&matches)?,
        Err(error) if error.kind() == ErrorKind::DisplayHelp => return print_help(&arguments),
        Err(error) if error.kind() == ErrorKind::DisplayVersion => return print_version(),
        Err(error) => bail!(error),
    };
    if let Some(command) = &cli.command {
        return command.run();
    }
    if let Some(direction) = cli.gzip_form.direction() {
        suggest::check_output(&words, direction, cli.gzip_form.suffix(), &huff)?;
    }
    gzip_form::run(&cli.gzip_form)
}

/// Parses again, since laying out the help of every command would slow every start.
fn print_help(arguments: &[OsString]) -> Result<()> {
    let huff = help::laid_out(Cli::command().no_binary_name(true));
    let Err(help) = huff.try_get_matches_from(arguments) else { return Ok(()) };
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
