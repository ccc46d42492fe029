//! A log of what the contest does, for `benches/trace.rs`. It is no part of the stable interface,
//! and without the `forcing` feature the compiler removes every call.

#![cfg_attr(not(feature = "forcing"), allow(dead_code))]

use std::cell::RefCell;
use std::fmt::Arguments;
use std::time::Instant;

type Log = Vec<(Instant, String)>;

thread_local!(static LOG: RefCell<Option<Log>> = const { RefCell::new(None) });

/// The lines of all the contests that `work` runs on this thread, each with its time. A line that
/// starts with `>` begins a step, and one with `<` ends it.
pub fn record(work: impl FnOnce()) -> Log {
    LOG.set(Some(Vec::new()));
    work();
    LOG.take().unwrap_or_default()
}

#[inline(always)]
pub(super) fn log(line: Arguments) {
    if cfg!(feature = "forcing") {
        LOG.with_borrow_mut(|log| {
            log.as_mut().map(|it| it.push((Instant::now(), line.to_string())))
        });
    }
}
