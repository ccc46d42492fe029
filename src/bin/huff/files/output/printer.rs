//! Text for stdout.

use std::fmt;
use std::io::{self, BufWriter, Write};

use anyhow::{Context, Result};

use super::Output;
use crate::platform;

/// What `write!` prints to. It keeps its first error for the end, so that a callback can print too.
pub struct Printer<'a> {
    writer: BufWriter<Box<dyn Write + 'a>>,
    error: Option<io::Error>,
}

impl Printer<'_> {
    pub fn write(&mut self, bytes: &[u8]) {
        self.error = self.error.take().or_else(|| self.writer.write_all(bytes).err());
    }

    pub fn write_fmt(&mut self, text: fmt::Arguments) {
        self.write(text.to_string().as_bytes());
    }

    pub fn flush(&mut self) {
        self.error = self.error.take().or_else(|| self.writer.flush().err());
    }
}

/// Runs `print`, and reports errors from writing, flushing and closing stdout.
pub fn print(print: impl FnOnce(&mut Printer)) -> Result<()> {
    let output = Output::stdout(&[])?;
    let writer: Box<dyn Write> = match !platform::TERMINAL_TAKES_UTF8 && output.is_terminal() {
        true => Box::new(io::stdout()),
        false => Box::new(output.writer(false)),
    };
    let mut printer = Printer { writer: BufWriter::new(writer), error: None };
    print(&mut printer);
    printer.flush();
    { printer }.error.map_or(Ok(()), Err).context("stdout")?;
    output.publish()
}
