//! Threads for the adapters, whose reader or writer must stay on the caller's thread.
//!
//! Each job has a thread of its own, which costs little beside a block. So no thread is left idle
//! between calls.

use super::pipeline::{SHARED_FROM, lock};
use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, resume_unwind};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};

/// Jobs that are under way, in order. Each gives a `T`.
#[derive(Debug)]
pub(super) struct Crew<T> {
    threads: usize,
    jobs: VecDeque<Job<T>>,
}

#[derive(Debug)]
enum Job<T> {
    Running(AssertUnwindSafe<JoinHandle<T>>),
    /// Held in a mutex only so that the adapters stay unwind safe, whatever errors `T` holds.
    Done(Mutex<T>),
}

impl<T> Crew<T> {
    pub fn new(threads: usize) -> Crew<T> {
        Crew { threads, jobs: VecDeque::new() }
    }

    pub fn is_shared(&self) -> bool {
        self.threads > 1
    }

    pub fn is_empty(&self) -> bool {
        self.jobs.is_empty()
    }

    pub fn is_full(&self) -> bool {
        self.jobs.len() >= self.threads
    }

    /// Whether [`Crew::next`] has a result to give at once.
    pub fn is_ready(&self) -> bool {
        self.jobs.front().is_some_and(|job| match job {
            Job::Running(thread) => thread.is_finished(),
            Job::Done(_) => true,
        })
    }

    /// Starts a job on `size` bytes. A small one is done here, as is any that the system has no thread for.
    pub fn start(&mut self, size: usize, job: impl FnOnce() -> T + Send + 'static)
    where
        T: Send + 'static,
    {
        let job = Arc::new(Mutex::new(Some(job)));
        let run = move || lock(&job).take().expect("a job runs once")();
        let thread = (self.is_shared() && size >= SHARED_FROM)
            .then(|| thread::Builder::new().spawn(run.clone()));
        self.jobs.push_back(match thread {
            Some(Ok(thread)) => Job::Running(AssertUnwindSafe(thread)),
            _ => Job::Done(run().into()),
        });
    }

    /// Waits for the oldest job.
    pub fn next(&mut self) -> Option<T> {
        match self.jobs.pop_front()? {
            Job::Running(thread) => {
                Some(thread.0.join().unwrap_or_else(|panic| resume_unwind(panic)))
            }
            Job::Done(result) => result.into_inner().ok(),
        }
    }
}

impl<T> Drop for Crew<T> {
    fn drop(&mut self) {
        for job in self.jobs.drain(..) {
            if let Job::Running(thread) = job {
                _ = thread.0.join();
            }
        }
    }
}
