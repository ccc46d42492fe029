//! A coder that runs without the GIL, and that a `fork` may copy. The Python side takes turns at it.

use crate::errors::raised_from_io;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use std::sync::Mutex;
use std::{io, mem, process};

pub struct Coder<T> {
    /// Empty only while it is dropped.
    coder: Option<Mutex<T>>,
    /// The process that has its threads, if any. A child process would wait for them for ever.
    owner: Option<u32>,
}

impl<T> Coder<T> {
    pub fn new(coder: T, has_threads: bool) -> Coder<T> {
        Coder { coder: Some(Mutex::new(coder)), owner: has_threads.then(process::id) }
    }

    fn has_lost_threads(&self) -> bool {
        self.owner.is_some_and(|owner| owner != process::id())
    }
}

impl<T: Send> Coder<T> {
    pub fn run<R: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut T) -> io::Result<R> + Send,
    ) -> PyResult<R> {
        let coder = self.coder.as_ref().filter(|_| !self.has_lost_threads());
        let refusal = "this huf object was in use by other threads at a fork, or has panicked";
        let coder = coder.and_then(|coder| coder.try_lock().ok());
        let coder = &mut *coder.ok_or_else(|| PyRuntimeError::new_err(refusal))?;
        py.detach(|| work(coder)).map_err(raised_from_io)
    }
}

impl<T> Drop for Coder<T> {
    fn drop(&mut self) {
        if self.has_lost_threads() {
            mem::forget(self.coder.take());
        }
    }
}
