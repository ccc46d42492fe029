//! A coder that Python's threads may share, and that a `fork` may copy.

use crate::signals;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use std::process;
use std::sync::Mutex;
use std::thread::{self, ThreadId};

pub struct Guarded<T> {
    /// Empty only while it is dropped.
    coder: Option<Mutex<T>>,
    user: Mutex<Option<ThreadId>>,
    process: u32,
    /// A child process has none of its parent's threads, and would wait for them for ever.
    has_threads: bool,
}

/// Clears the user of a coder, also in a panic.
struct Turn<'a>(&'a Mutex<Option<ThreadId>>);

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        _ = self.0.lock().map(|mut user| user.take());
    }
}

impl<T> Guarded<T> {
    pub fn new(coder: T, has_threads: bool) -> Guarded<T> {
        Guarded {
            coder: Some(Mutex::new(coder)),
            user: Mutex::new(None),
            process: process::id(),
            has_threads,
        }
    }

    fn has_lost_threads(&self) -> bool {
        self.has_threads && process::id() != self.process
    }
}

impl<T: Send> Guarded<T> {
    /// Waits for its turn, and does `work`, both without the GIL.
    pub fn with<R: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut T) -> PyResult<R> + Send,
    ) -> PyResult<R> {
        let (me, refused) = (thread::current().id(), PyRuntimeError::new_err);
        let user = self.user.lock().ok().and_then(|user| *user);
        if user == Some(me) {
            return Err(refused("reentrant call into a huf object"));
        }
        if self.has_lost_threads() || user.is_some() && process::id() != self.process {
            return Err(refused("this huf object was in use by other threads at a fork"));
        }
        signals::detached(py, || {
            let coder = self.coder.as_ref().and_then(|coder| coder.lock().ok());
            let mut coder =
                coder.ok_or_else(|| refused("this huf object is unusable after a panic"))?;
            let _turn = Turn(&self.user);
            _ = self.user.lock().map(|mut user| user.replace(me));
            work(&mut coder)
        })
    }
}

impl<T> Drop for Guarded<T> {
    fn drop(&mut self) {
        if self.has_lost_threads() {
            std::mem::forget(self.coder.take());
        }
    }
}
