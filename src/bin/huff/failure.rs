//! How an error becomes a line on stderr and an exit status.

use std::io::{self, Write};
use std::process::ExitCode;

use crate::text::printable;

/// The command line asks for something that makes no sense: status 2 rather than 1.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct WrongUsage(pub String);

/// Reports the error, if there is one, and gives the status to exit with.
pub fn exit_status(outcome: anyhow::Result<()>) -> ExitCode {
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    // With stderr gone there is nowhere left to complain.
    let _ = writeln!(io::stderr(), "huff: {}", printable(format!("{error:#}")));
    ExitCode::from(if error.is::<WrongUsage>() { 2 } else { 1 })
}
