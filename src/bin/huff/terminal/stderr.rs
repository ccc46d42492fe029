//! Lines on stderr.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::sync::Mutex;

use super::progress;
use super::text::printable;
use crate::platform;

/// The line to print if memory runs out, made while there is memory for it.
static OUT_OF_MEMORY: Mutex<String> = Mutex::new(String::new());

/// Names the input that is being worked on.
pub fn note_input(name: &str) {
    let line = format!("huff: {name}: out of memory\n");
    _ = OUT_OF_MEMORY.lock().map(|mut noted| *noted = line);
}

pub fn say_out_of_memory() {
    let noted = OUT_OF_MEMORY.try_lock().ok().filter(|line| !line.is_empty());
    let line = noted.as_ref().map_or("huff: out of memory\n", |line| line.as_str());
    _ = io::stderr().write_all(line.as_bytes());
}

/// Prints an error or a warning.
pub fn complain(message: impl Display) {
    say(format_args!("huff: {message}"));
}

/// Prints one line, in one write so that parallel runs do not mix their lines.
pub fn say(line: impl Display) {
    let line = printable(line.to_string()) + "\n";
    progress::suspend(|| {
        let (mut stderr, mut rest) = (io::stderr().lock(), line.as_bytes());
        while !rest.is_empty() {
            match platform::write_waiting(&mut stderr, rest) {
                Ok(written @ 1..) => rest = &rest[written..],
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                // With stderr gone there is nowhere left to complain.
                _ => return,
            }
        }
    });
}
