//! Jobs that run on other threads, and whose results the caller takes in order.
//!
//! One more job is taken on than there are threads, so that none of them waits for the caller. A thread
//! that finds no job ends, so none is left idle between calls.

use super::{MIN_SHARED_SIZE, lock};
use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, Mutex, OnceLock};
use std::{fmt, thread};

/// Jobs that are under way, in order. Each borrows a coder `C`, and gives a `T`.
pub(crate) struct JobQueue<C, T> {
    threads: usize,
    outcomes: VecDeque<Arc<Outcome<T>>>,
    shared: Arc<Shared<C>>,
    /// They are joined on drop, so that no thread keeps the caller's base alive.
    spawned: AssertUnwindSafe<Vec<thread::JoinHandle<()>>>,
}

type Outcome<T> = OnceLock<Mutex<Option<thread::Result<T>>>>;
type Job<C> = Box<dyn FnOnce(&mut C) + Send>;

struct Shared<C> {
    new_coder: AssertUnwindSafe<Box<dyn Fn() -> C + Send + Sync>>,
    queue: Mutex<Queue<C>>,
}

struct Queue<C> {
    waiting: VecDeque<Job<C>>,
    running_threads: usize,
    /// Coders go with threads and not with jobs, so that their tables stay few and in the cache.
    idle: Vec<Box<C>>,
}

impl<C: Send + 'static, T: Send + 'static> JobQueue<C, T> {
    pub fn new(
        threads: usize,
        new_coder: impl Fn() -> C + Send + Sync + 'static,
    ) -> JobQueue<C, T> {
        let queue = Queue { waiting: VecDeque::new(), running_threads: 0, idle: Vec::new() };
        let shared = Arc::new(Shared {
            new_coder: AssertUnwindSafe(Box::new(new_coder)),
            queue: queue.into(),
        });
        let spawned = AssertUnwindSafe(Vec::new());
        JobQueue { threads, outcomes: VecDeque::new(), shared, spawned }
    }

    pub fn is_shared(&self) -> bool {
        self.threads > 1
    }

    pub fn is_empty(&self) -> bool {
        self.outcomes.is_empty()
    }

    pub fn is_full(&self) -> bool {
        self.outcomes.len() >= self.threads + usize::from(self.is_shared())
    }

    /// Whether [`JobQueue::next`] has a result to give at once.
    pub fn is_ready(&self) -> bool {
        self.outcomes.front().is_some_and(|outcome| outcome.get().is_some())
    }

    /// Starts a job on `size` bytes. A small one is done here, as is any that the system has no thread for.
    pub fn start(&mut self, size: usize, job: impl FnOnce(&mut C) -> T + Send + 'static) {
        let outcome = Arc::new(Outcome::new());
        self.outcomes.push_back(outcome.clone());
        let job = move |coder: &mut C| {
            _ = outcome.set(Some(catch_unwind(AssertUnwindSafe(|| job(coder)))).into());
        };
        if !self.is_shared() || size < MIN_SHARED_SIZE {
            let mut coder = self.shared.take_coder();
            job(&mut coder);
            return lock(&self.shared.queue).idle.push(coder);
        }
        let mut queue = lock(&self.shared.queue);
        queue.waiting.push_back(Box::new(job));
        if queue.running_threads < self.threads {
            queue.running_threads += 1;
            drop(queue);
            let shared = self.shared.clone();
            self.spawned.retain(|thread| !thread.is_finished());
            match thread::Builder::new().spawn(move || shared.work()) {
                Ok(thread) => self.spawned.push(thread),
                Err(_) => self.shared.work(),
            }
        }
    }

    /// Waits for the oldest job.
    pub fn next(&mut self) -> Option<T> {
        let result = lock(self.outcomes.pop_front()?.wait()).take()?;
        Some(result.unwrap_or_else(|panic| resume_unwind(panic)))
    }
}

impl<C> Shared<C> {
    fn take_coder(&self) -> Box<C> {
        let idle = lock(&self.queue).idle.pop();
        idle.unwrap_or_else(|| Box::new((self.new_coder.0)()))
    }

    /// Does jobs until none waits.
    fn work(&self) {
        let mut coder = self.take_coder();
        loop {
            let mut queue = lock(&self.queue);
            let Some(job) = queue.waiting.pop_front() else {
                queue.running_threads -= 1;
                return queue.idle.push(coder);
            };
            drop(queue);
            job(&mut coder);
        }
    }
}

impl<C, T> Drop for JobQueue<C, T> {
    fn drop(&mut self) {
        self.spawned.drain(..).for_each(|thread| _ = thread.join());
    }
}

impl<C, T> fmt::Debug for JobQueue<C, T> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("JobQueue").finish_non_exhaustive()
    }
}
