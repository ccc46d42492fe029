//! What a command says on stderr while it works through its files, and when it is done.

use std::cell::{Cell, RefCell};
use std::fmt::{self, Display};
use std::io::{self, IsTerminal};
use std::sync::Arc;

use anyhow::Result;

use super::failure::{self, AlreadyReported};
use super::progress::Progress;
use super::text;

#[derive(Clone, Copy, PartialEq)]
pub enum Volume {
    Quiet,
    Normal,
    Verbose,
}

/// The bytes that went into a command and came out of it.
#[derive(Clone, Copy, Default)]
pub struct Sizes {
    pub read: u64,
    pub written: u64,
    /// Whether it was the archive that was read. The ratio is of archive to original either way.
    pub decoded: bool,
}

impl Display for Sizes {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} -> {}", text::size(self.read), text::size(self.written))?;
        match if self.decoded { (self.read, self.written) } else { (self.written, self.read) } {
            (_, 0) => Ok(()),
            (archive, original) => write!(formatter, " ({})", text::percent(archive, original)),
        }
    }
}

#[derive(Default)]
struct Tally {
    files: u64,
    /// The files whose output is larger than their input.
    grown: u64,
    sizes: Sizes,
    last_line: String,
}

pub struct Reporter {
    pub progress: Arc<Progress>,
    volume: Volume,
    /// Whether a person is watching, who gets a progress bar and a closing line.
    watched: Cell<bool>,
    failed: Cell<bool>,
    tally: RefCell<Tally>,
}

impl Reporter {
    pub fn new(volume: Volume) -> Self {
        let watched = volume != Volume::Quiet && io::stderr().is_terminal();
        Self {
            progress: Arc::new(Progress::new(watched)),
            volume,
            watched: watched.into(),
            failed: false.into(),
            tally: RefCell::default(),
        }
    }

    /// Leaves the terminal to another program, such as tar or a pager, unless `-v` was given.
    pub fn leave_terminal_alone(&self) {
        if self.volume != Volume::Verbose {
            self.watched.set(false);
            self.progress.hide();
        }
    }

    /// Reports a failure, which makes the status 1 but does not stop the run.
    pub fn fail(&self, error: &anyhow::Error) {
        self.failed.set(true);
        self.progress.suspend(|| failure::complain(format_args!("{error:#}")));
    }

    /// Reports the failure if there is one. True on success.
    pub fn check(&self, outcome: Result<()>) -> bool {
        outcome.inspect_err(|error| self.fail(error)).is_ok()
    }

    /// Says what the user will want to know, even in a script.
    pub fn note(&self, note: impl Display) {
        if self.volume != Volume::Quiet {
            self.progress.suspend(|| failure::complain(note));
        }
    }

    pub fn warn(&self, warning: impl Display) {
        self.note(format_args!("warning: {warning}"));
    }

    /// Says why `--rm` leaves a source where it is.
    pub fn warn_kept(&self, source: &str, reason: &str) {
        self.warn(format_args!("{source}: not removed, because {reason}"));
    }

    pub fn wrote(&self, source: &str, output: &str, sizes: Sizes) {
        self.succeeded(format!("{source}: {sizes}, wrote {output}"), sizes);
    }

    /// Counts a file as done. `line` is shown with `-v`, or as the closing line if it is alone.
    pub fn succeeded(&self, line: String, sizes: Sizes) {
        if self.volume == Volume::Verbose {
            self.progress.suspend(|| failure::say(&line));
        }
        let mut tally = self.tally.borrow_mut();
        tally.files += 1;
        tally.grown += u64::from(sizes.written > sizes.read);
        tally.sizes.read = tally.sizes.read.saturating_add(sizes.read);
        tally.sizes.written = tally.sizes.written.saturating_add(sizes.written);
        tally.sizes.decoded = sizes.decoded;
        tally.last_line = line;
    }

    /// Makes the closing line one of what was saved, which a script sees too.
    pub fn report_savings(&self) {
        let Tally { files, grown, sizes, .. } = self.tally.take();
        let change = text::size(sizes.read.abs_diff(sizes.written));
        let outcome = match grown {
            _ if sizes.written > sizes.read => format!("larger by {change}"),
            0 => format!("saved {change}"),
            _ => format!("saved {change}, though {grown} became larger"),
        };
        if files > 0 || !self.failed.get() {
            self.note(format_args!(
                "{} converted: {sizes}, {outcome}",
                text::counted(files, "file")
            ));
        }
    }

    /// Prints the closing line, and fails if any file did.
    pub fn finish(&self) -> Result<()> {
        self.progress.hide();
        let Tally { files, sizes, last_line, .. } = self.tally.take();
        if files > 1 && (self.watched.get() || self.volume == Volume::Verbose) {
            failure::say(format_args!("{files} files done: {sizes}"));
        } else if files == 1 && self.watched.get() && self.volume != Volume::Verbose {
            failure::say(last_line);
        }
        if self.failed.get() { Err(AlreadyReported.into()) } else { Ok(()) }
    }
}
