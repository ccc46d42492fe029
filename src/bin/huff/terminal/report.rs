//! What a run says while it works through its files, and when it is done.

use std::fmt::{self, Display};
use std::io::{self, IsTerminal};
use std::mem;
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use anyhow::Result;

use super::stderr::{complain, say};
use super::{progress, text};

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
struct Run {
    is_quiet: bool,
    is_verbose: bool,
    /// Whether a person is watching, who gets a closing line.
    is_watched: bool,
    has_failed: bool,
    files: u64,
    /// The files whose output is larger than their input.
    grown: u64,
    sizes: Sizes,
    first_line: String,
}

fn run() -> MutexGuard<'static, Run> {
    static RUN: LazyLock<Mutex<Run>> = LazyLock::new(Mutex::default);
    RUN.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn start(is_quiet: bool, is_verbose: bool, wants_progress: bool) {
    let is_watched = !is_quiet && io::stderr().is_terminal();
    progress::set_wanted(is_watched && wants_progress);
    *run() = Run { is_quiet, is_verbose, is_watched, ..Run::default() };
}

/// Leaves the terminal to another program, such as tar or a pager, unless `-v` was given.
pub fn leave_terminal_alone() {
    if !run().is_verbose {
        run().is_watched = false;
        progress::set_wanted(false);
    }
}

/// Reports a failure, which makes the status 1 but does not stop the run.
pub fn fail(error: impl Display) {
    run().has_failed = true;
    complain(format_args!("{error:#}"));
}

/// Reports the failure if there is one. True on success.
pub fn check(outcome: Result<()>) -> bool {
    outcome.map_err(fail).is_ok()
}

pub fn note(note: fmt::Arguments) {
    if !run().is_quiet {
        complain(note);
    }
}

pub fn wrote(source: &str, output: &str, sizes: Sizes) {
    succeeded(format_args!("{source}: {sizes}, wrote {output}"), sizes);
}

/// Counts a file as done. `line` is shown with `-v`, or as the closing line if it is alone.
pub fn succeeded(line: fmt::Arguments, sizes: Sizes) {
    let mut run = run();
    if run.is_verbose {
        say(line);
    } else if run.files == 0 {
        run.first_line = line.to_string();
    }
    run.files += 1;
    run.grown += u64::from(sizes.written > sizes.read);
    run.sizes.read = run.sizes.read.saturating_add(sizes.read);
    run.sizes.written = run.sizes.written.saturating_add(sizes.written);
    run.sizes.decoded = sizes.decoded;
}

/// Makes the closing line one of what was saved, which a script sees too.
pub fn close_with_savings() {
    let Run { grown, sizes, has_failed, .. } = *run();
    let (files, change) =
        (mem::take(&mut run().files), text::size(sizes.read.abs_diff(sizes.written)));
    let outcome = match grown {
        _ if sizes.written > sizes.read => format!("larger by {change}"),
        0 => format!("saved {change}"),
        _ => format!("saved {change}, though {grown} became larger"),
    };
    if files > 0 || !has_failed {
        note!("{} converted: {sizes}, {outcome}", text::counted(files, "file"));
    }
}

/// Prints the closing line. True unless something has failed.
pub fn finish() -> bool {
    progress::set_wanted(false);
    let run = run();
    if run.files > 1 && (run.is_watched || run.is_verbose) {
        say(format_args!("{} files done: {}", run.files, run.sizes));
    } else if run.files == 1 && run.is_watched && !run.is_verbose {
        say(&run.first_line);
    }
    !run.has_failed
}
