//! The `huff` command: arguments, files and the terminal, around the `huf` library.

mod cli;
mod completions;
mod failure;
mod man;
mod text;

use std::process::ExitCode;

use clap::Parser;

use cli::{Cli, Command};

fn main() -> ExitCode {
    failure::exit_status(run())
}

fn run() -> anyhow::Result<()> {
    match Cli::parse().command {
        Command::Completions(args) => completions::run(&args),
        Command::Man => man::run(),
    }
}
