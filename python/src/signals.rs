//! Letting Ctrl-C through while a call runs without the GIL.

use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;
use std::cell::{Cell, RefCell};
use std::time::{Duration, Instant};

/// Taking the GIL may mean waiting for another thread, so it is done only this often.
const INTERVAL: Duration = Duration::from_millis(50);

thread_local! {
    /// Unset on the library's own threads, where Python handles no signals.
    static LAST_CHECK: Cell<Option<Instant>> = const { Cell::new(None) };
    static EXCEPTION: RefCell<Option<PyErr>> = const { RefCell::new(None) };
}

/// Does `work` without the GIL.
pub fn detached<T: Send>(py: Python<'_>, work: impl FnOnce() -> T + Send) -> T {
    LAST_CHECK.set(Some(Instant::now()));
    py.detach(work)
}

/// Runs Python's signal handlers, if that is due, and gives any exception of theirs.
pub fn check() -> PyResult<()> {
    if LAST_CHECK.get().is_none_or(|last| last.elapsed() < INTERVAL) {
        return Ok(());
    }
    let outcome = Python::try_attach(|py| py.check_signals()).unwrap_or(Ok(()));
    LAST_CHECK.set(Some(Instant::now()));
    outcome
}

/// For [`huf::Options::cancel_if`]. The exception waits for [`take_exception`].
pub fn should_stop() -> bool {
    check().map_err(|exception| EXCEPTION.set(Some(exception))).is_err()
}

pub fn take_exception() -> PyErr {
    EXCEPTION.take().unwrap_or_else(|| PyKeyboardInterrupt::new_err(()))
}
