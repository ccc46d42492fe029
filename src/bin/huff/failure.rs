//! How an error becomes a line on stderr and an exit status.

use std::fmt::Display;
use std::io::{self, ErrorKind};
use std::process::ExitCode;

use anyhow::anyhow;

use crate::text::printable;
use crate::{files, platform};

/// The command line asks for something that makes no sense: status 2 rather than 1.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct WrongUsage(pub String);

/// Some files failed, and each has had its line: only the status is left to give.
#[derive(Debug, thiserror::Error)]
#[error("some files failed")]
pub struct AlreadyReported;

pub const WRONG_USAGE: u8 = 2;

/// Reports the error, if there is one, and gives the status to exit with.
pub fn exit_status(outcome: anyhow::Result<()>) -> ExitCode {
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    if let Some(cause) = error.downcast_ref::<io::Error>() {
        files::die_if_pipe_broke(cause);
    }
    if !error.is::<AlreadyReported>() {
        complain(format_args!("{error:#}"));
    }
    ExitCode::from(if error.is::<WrongUsage>() { WRONG_USAGE } else { 1 })
}

/// Puts the name of the file at fault, and what to try next, around an error from the library.
pub fn blame(error: huf::Error, input: &str, output: &str) -> anyhow::Error {
    match error {
        huf::Error::Read(cause) => anyhow!("{input}: {cause}"),
        huf::Error::Write(cause) => anyhow!("{output}: {cause}"),
        huf::Error::MissingTable { .. } => anyhow!("{input}: {error}; name it with --table"),
        _ if error.is_damage() => anyhow!("{input}: {error}; `huff recover` saves what is intact"),
        _ => anyhow!("{input}: {error}"),
    }
}

/// Prints an error or a warning.
pub fn complain(message: impl Display) {
    say(format_args!("huff: {message}"));
}

/// Prints one line on stderr, in one write so that parallel runs do not mix their lines.
pub fn say(line: impl Display) {
    let line = printable(line.to_string()) + "\n";
    let (mut stderr, mut rest) = (io::stderr().lock(), line.as_bytes());
    while !rest.is_empty() {
        match platform::write_waiting(&mut stderr, rest) {
            Ok(written @ 1..) => rest = &rest[written..],
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            // With stderr gone there is nowhere left to complain.
            _ => return,
        }
    }
}
