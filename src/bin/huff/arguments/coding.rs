//! Threads, the shared table, the base and the kernel.

use std::path::PathBuf;
use std::rc::Rc;
use std::sync::LazyLock;
use std::{env, thread};

use anyhow::{Context, Result};
use huf::{Kernel, Options};

use super::{size, table};
use crate::files::{ChainFinder, Limits, References, Source};
use crate::platform;

/// A thread can need about 240 MiB to encode and verify, or 128 MiB to decode. `ulimit`
/// counts address space, of which glibc alone takes up to 128 MiB for a thread.
const MEMORY_PER_THREAD: u64 = 256 << 20;
/// What decoding usually needs besides a window.
const MEMORY_BESIDE_WINDOW: u64 = 64 << 20;
/// The library starts no more than this unless it is asked to.
const MAX_AUTOMATIC_THREADS: u64 = 12;

static SYSTEM_LIMIT: LazyLock<Option<u64>> = LazyLock::new(|| {
    platform::memory_limit().into_iter().chain(platform::cgroup_memory_limit()).min()
});

// What the library needs to know, in either direction.
#[derive(clap::Args)]
pub struct Coding {
    /// Use N threads; 0, the default, means the cores available
    #[arg(short = 'T', short_alias = 'p', alias = "processes", hide_default_value = true)]
    #[arg(long, value_name = "N", default_value_t = 0, allow_negative_numbers = true)]
    threads: usize,
    /// The same as -T1
    #[arg(long, overrides_with = "threads", hide = true)]
    single_thread: bool,
    /// Use a shared table made by `huff train`
    #[arg(long, value_name = "FILE")]
    table: Option<PathBuf>,
    /// Store only what differs from FILE. Decoding needs it too, and finds a .huf base beside the
    /// archive; for others, repeat this or name a folder
    #[arg(long, value_name = "FILE", visible_alias = "patch-from")]
    base: Vec<PathBuf>,
    /// Stop with an error once an archive has given more than SIZE
    #[arg(long, value_name = "SIZE", value_parser = size::size, allow_hyphen_values = true)]
    max_output: Option<u64>,
    /// Start only the threads that fit in SIZE, and hold a window to it
    #[arg(long, value_name = "SIZE", value_parser = size::memory, alias = "memlimit")]
    memory: Option<u64>,
}

impl Coding {
    /// Reads the table and opens the base.
    pub fn load(&self) -> Result<References> {
        let limits = Limits {
            max_output: self.max_output.unwrap_or(u64::MAX),
            max_window: self.room_for_window().unwrap_or(u64::MAX),
        };
        let mut options = Options::new()
            .threads(self.thread_count())
            .kernel(kernel()?)
            .max_window(limits.max_window);
        if let Some(path) = &self.table {
            options = options.table(table::load(path)?);
        }
        let finder = Rc::new(ChainFinder::new(&self.base, &options)?);
        let table = self.table.as_deref().and_then(|path| Source::at(path).ok()).map(Rc::new);
        let (base, repairs) = (finder.named_chain()?, Default::default());
        Ok(References { table, base: None, finder, options, limits, repairs }.with_base(base))
    }

    /// The folder that `--base` names, if it names no file. That is no use for compressing.
    pub fn only_base_folder(&self) -> Option<&PathBuf> {
        self.base.first().filter(|_| self.base.iter().all(|path| path.is_dir()))
    }

    /// Whether a limit on memory leaves no room for a thread that encodes and for a tar's window too.
    pub fn is_short_of_memory(&self) -> bool {
        self.threads_that_fit() == Some(0)
    }

    /// As for zstd, `--memory` may be just the size of the window, and overrides the other
    /// limits: the system's, and half of the machine's memory.
    fn room_for_window(&self) -> Option<u64> {
        let system = SYSTEM_LIMIT.map(|limit| limit.saturating_sub(MEMORY_BESIDE_WINDOW));
        self.memory.or(system.into_iter().chain(platform::total_memory().map(|all| all / 2)).min())
    }

    fn threads_that_fit(&self) -> Option<u64> {
        SYSTEM_LIMIT.into_iter().chain(self.memory).min().map(|limit| limit / MEMORY_PER_THREAD)
    }

    /// As asked, or fewer where a limit on memory would not hold them.
    fn thread_count(&self) -> usize {
        let cores = || thread::available_parallelism().map_or(1, usize::from);
        match (if self.single_thread { 1 } else { self.threads }, self.threads_that_fit()) {
            (0, Some(room @ ..MAX_AUTOMATIC_THREADS)) => cores().min(room.max(1) as usize),
            (asked, Some(room)) => room.max(1).min(asked as u64) as usize,
            (asked, None) => asked,
        }
    }
}

/// The kernel that `HUFF_KERNEL` names, or else the fastest that this CPU has.
pub fn kernel() -> Result<Kernel> {
    match env::var_os("HUFF_KERNEL").filter(|name| !name.is_empty()) {
        Some(name) => Kernel::named(&name.to_string_lossy()).context("HUFF_KERNEL"),
        None => Ok(Kernel::best()),
    }
}
