//! Running out of memory, which ends the run like any other failure: one line, and no
//! temporary files.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
use std::{process, thread};

use super::temporary::clean_up_and;
use crate::platform::Allocator;
use crate::terminal::stderr;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator { on_failure: give_up };

extern "C" fn give_up() -> ! {
    static IS_ENDING: AtomicBool = AtomicBool::new(false);
    thread_local!(static IS_ENDING_HERE: Cell<bool> = const { Cell::new(false) });
    // Removing a file with a very long path allocates, and so may come back here.
    if IS_ENDING_HERE.replace(true) {
        process::exit(1);
    }
    while IS_ENDING.swap(true, Ordering::SeqCst) {
        thread::sleep(Duration::from_secs(1));
    }
    stderr::say_out_of_memory();
    clean_up_and(|| process::exit(1))
}
