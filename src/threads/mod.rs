//! Two ways to code blocks side by side. The [`pipeline`] also reads and writes on its threads. The
//! [`JobQueue`] is for the adapters, whose reader or writer must stay on the caller's thread.

mod abort;
mod job_queue;
pub(crate) mod pipeline;

pub(crate) use abort::AbortFlag;
pub(crate) use job_queue::JobQueue;

use std::sync::{Mutex, MutexGuard, PoisonError};

/// A block of fewer bytes is not worth another thread.
const MIN_SHARED_SIZE: usize = 64 << 10;

/// A panic in one thread reaches the caller anyway, so a poisoned lock tells nothing new.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
