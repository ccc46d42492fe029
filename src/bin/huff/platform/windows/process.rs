//! Ctrl-C and Ctrl-Break, which stand in for signals.

use std::sync::atomic::{AtomicBool, Ordering};
use std::{io, process};

const STATUS_CONTROL_C_EXIT: u32 = 0xc000_013a;

pub fn memory_limit() -> Option<u64> {
    None
}

/// The machine's physical memory, in bytes.
#[allow(unsafe_code, reason = "the standard library does not tell")]
pub fn total_memory() -> Option<u64> {
    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn GlobalMemoryStatusEx(status: *mut [u64; 8]) -> i32;
    }
    // A `MEMORYSTATUSEX`, whose first word holds its size, and whose second gets the total.
    let mut status = [64, 0, 0, 0, 0, 0, 0, 0];
    // SAFETY: the array has that structure's size and alignment.
    (unsafe { GlobalMemoryStatusEx(&mut status) } != 0).then_some(status[1])
}

pub fn survive_size_limit() {}

static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// From now on either key is noted, and `then` is called on a thread.
pub fn catch_fatal_signals(then: fn()) -> io::Result<()> {
    let handler = move || {
        IS_INTERRUPTED.store(true, Ordering::SeqCst);
        then();
    };
    ctrlc::set_handler(handler).map_err(io::Error::other)
}

/// A reason to end the process, as the status that its parent expects to see.
pub struct Signal(i32);

impl Signal {
    pub const BROKEN_PIPE: Self = Self(1);

    pub fn caught() -> Option<Self> {
        IS_INTERRUPTED.load(Ordering::SeqCst).then_some(Self(STATUS_CONTROL_C_EXIT.cast_signed()))
    }

    pub fn die(self) -> ! {
        process::exit(self.0)
    }
}
