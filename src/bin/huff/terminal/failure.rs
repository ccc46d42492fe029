//! The kinds of failure that the exit status tells apart, and lines on stderr.

use std::fmt::Display;
use std::io::{self, ErrorKind};

use super::text::printable;
use crate::platform;

/// The command line asks for something that makes no sense: status 2 rather than 1.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct WrongUsage(pub String);

/// Some files failed, and each has had its line: only the status is left to give.
#[derive(Debug, thiserror::Error)]
#[error("some files failed")]
pub struct AlreadyReported;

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
