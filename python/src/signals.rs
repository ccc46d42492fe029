//! Letting Ctrl-C through while a call runs without the GIL.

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

/// Does `work` without the GIL. An exception of a signal handler takes the place of its outcome.
pub fn interruptible<T: Send>(py: Python<'_>, work: impl FnOnce() -> T + Send) -> PyResult<T> {
    LAST_CHECK.set(Some(Instant::now()));
    let outcome = py.detach(work);
    EXCEPTION.take().map_or(Ok(outcome), Err)
}

/// For [`huf::Options::cancel_if`]: runs Python's signal handlers, if that is due.
pub fn should_stop() -> bool {
    if LAST_CHECK.get().is_none_or(|last| last.elapsed() < INTERVAL) {
        return false;
    }
    let outcome = Python::try_attach(|py| py.check_signals()).unwrap_or(Ok(()));
    LAST_CHECK.set(Some(Instant::now()));
    outcome.map_err(|exception| EXCEPTION.set(Some(exception))).is_err()
}
