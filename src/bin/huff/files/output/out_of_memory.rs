//! Running out of memory, which ends the run like any other failure: one line, and no
//! temporary files.

use std::cell::Cell;
use std::io::{self, Write};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
use std::{process, thread};

use super::temporary::clean_up_and;
use crate::platform::Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator { on_failure: give_up };

/// The line to print, made while there is memory for it.
static MESSAGE: Mutex<String> = Mutex::new(String::new());

/// Names the input that is being worked on.
pub fn note_input(name: &str) {
    let line = format!("huff: {name}: out of memory\n");
    if let Ok(mut message) = MESSAGE.lock() {
        *message = line;
    }
}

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
    let noted = MESSAGE.try_lock().ok().filter(|line| !line.is_empty());
    let line = noted.as_ref().map_or("huff: out of memory\n", |line| line.as_str());
    let _ = io::stderr().write_all(line.as_bytes());
    clean_up_and(|| process::exit(1))
}
