//! Options that several commands share.
//!
//! The structs have plain comments, because clap would show a doc comment as the command's summary.

use std::path::PathBuf;
use std::{env, thread};

use anyhow::{Context, Result};
use huf::{Kernel, Options};

use crate::files::{STANDARD_STREAM, Source};
use crate::{platform, table};

/// Generous, because limits count address space, and glibc takes up to 128 MiB of it for a thread.
const MEMORY_PER_THREAD: u64 = 256 << 20;
/// The library starts no more than this unless it is asked to.
const MOST_AUTOMATIC_THREADS: u64 = 12;

// What the library needs to know, in either direction.
#[derive(clap::Args)]
pub struct Coding {
    /// Use N threads; 0 means the cores available
    #[arg(short = 'T', long, value_name = "N", default_value_t = 0)]
    threads: usize,
    /// Use a shared table made by `huff train`
    #[arg(long, value_name = "FILE")]
    table: Option<PathBuf>,
}

impl Coding {
    pub fn options(&self) -> Result<Options> {
        let options = Options::new().threads(self.thread_count()).kernel(kernel()?);
        Ok(match &self.table {
            Some(path) => options.table(table::load(path)?),
            None => options,
        })
    }

    /// As asked, or fewer where a limit on memory would not hold them.
    fn thread_count(&self) -> usize {
        let cores = || thread::available_parallelism().map_or(1, usize::from);
        match (self.threads, platform::memory_limit().map(|limit| limit / MEMORY_PER_THREAD)) {
            (0, Some(room @ ..MOST_AUTOMATIC_THREADS)) => cores().min(room.max(1) as usize),
            (asked, Some(room)) => room.max(1).min(asked as u64) as usize,
            (asked, None) => asked,
        }
    }

    /// The table is an input too, which no output may replace.
    pub fn table_source(&self) -> Option<Source> {
        self.table.as_deref().and_then(|path| Source::at(path).ok())
    }
}

/// The kernel that `HUFF_KERNEL` names, or else the fastest that this CPU has.
pub fn kernel() -> Result<Kernel> {
    match env::var_os("HUFF_KERNEL").filter(|name| !name.is_empty()) {
        Some(name) => Kernel::named(&name.to_string_lossy()).context("HUFF_KERNEL"),
        None => Ok(Kernel::best()),
    }
}

#[derive(clap::Args, Clone, Copy, Default)]
pub struct Verbosity {
    /// Report errors only
    #[arg(short, long, overrides_with = "verbose")]
    pub quiet: bool,
    /// Report on every file, also off a terminal
    #[arg(short, long)]
    pub verbose: bool,
}

// Where outputs go, and what becomes of the files that are there already.
#[derive(clap::Args)]
pub struct Placement {
    /// Write to FILE
    #[arg(short, long, value_name = "FILE", conflicts_with = "stdout")]
    pub output: Option<PathBuf>,
    /// Write to stdout; every argument is then an input
    #[arg(short = 'c', long)]
    pub stdout: bool,
    /// Replace an output; allow archives on a terminal
    #[arg(short, long)]
    pub force: bool,
    /// Remove each source once its output is safely on disk
    #[arg(long = "rm", overrides_with = "keep")]
    pub remove: bool,
    /// Keep each source (the default)
    #[arg(short, long)]
    keep: bool,
}

// The ways to name more than one input.
#[derive(clap::Args, Default)]
pub struct Many {
    /// Every argument is an input, with its output beside it
    #[arg(short, long, conflicts_with = "output", requires = "files")]
    pub multiple: bool,
    /// Like -m, and go through folders, following no symlinks
    #[arg(short, long, conflicts_with = "output", requires = "files")]
    pub recursive: bool,
}

/// The files given, or stdin if there are none.
pub fn or_stdin(files: &[PathBuf]) -> Vec<PathBuf> {
    if files.is_empty() { vec![STANDARD_STREAM.into()] } else { files.to_vec() }
}
