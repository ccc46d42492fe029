//! Threads that read in turn, work side by side, and write in order.
//!
//! No thread has a fixed role. Each reads a block and works on it while it is in its cache.
//! Whoever then finds the writer idle writes all that is ready, so a slow output is never left
//! waiting for a thread to wake.

use super::{AbortFlag, MIN_SHARED_SIZE, lock};
use crate::error::{Error, Result};
use crate::wire::Sink;
use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread::{self, Scope};
use std::time::{Duration, Instant};

/// How many results may wait for the writer, beyond one for each thread. After a job of `LARGE_JOB`
/// bytes it is one fewer, to save memory.
const SPARE_BUFFERS: usize = 2;
const LARGE_JOB: usize = 2 << 20;

/// How long to spin on the reader's lock before sleeping: about one cached block read.
const MAX_SPIN: Duration = Duration::from_micros(300);

/// What the threads use, kept from one run to the next.
#[derive(Debug)]
pub(crate) struct Pool<Worker> {
    workers: Vec<Worker>,
    buffers: Vec<Sink>,
}

impl<Worker> Pool<Worker> {
    pub fn new() -> Pool<Worker> {
        Pool { workers: Vec::new(), buffers: Vec::new() }
    }

    /// A worker for the caller's own thread.
    pub fn worker(&mut self, new_worker: impl FnOnce() -> Worker) -> &mut Worker {
        if self.workers.is_empty() {
            self.workers.push(new_worker());
        }
        &mut self.workers[0]
    }
}

type ReadStep<'a, Worker, Job> = dyn FnMut(&mut Worker) -> Result<Option<(Job, usize)>> + Send + 'a;
type WorkStep<'a, Worker, Job, Done> =
    dyn Fn(&mut Worker, Job, &mut Sink) -> Result<Done> + Sync + 'a;
type WriteStep<'a, Done> = dyn FnMut(Done, &mut Sink) -> Result<()> + Send + 'a;

/// The steps of a run.
pub(crate) struct Steps<'a, Worker, Job, Done> {
    /// The most threads. It is asked only once there is work for a second.
    pub threads: &'a (dyn Fn() -> usize + Sync),
    pub new_worker: &'a (dyn Fn() -> Worker + Sync),
    /// Gives the next job and its original size, or `None` at the end.
    pub read: &'a mut ReadStep<'a, Worker, Job>,
    /// Does a job into an empty buffer.
    pub work: &'a WorkStep<'a, Worker, Job, Done>,
    pub write: &'a mut WriteStep<'a, Done>,
    /// Set at the first error, for the input that `read` uses.
    pub abort: &'a AbortFlag,
}

/// Runs to the end of the input, or until everything before the first error is written.
pub(crate) fn run<Worker: Send, Job, Done: Send>(
    pool: &mut Pool<Worker>,
    steps: Steps<Worker, Job, Done>,
) -> Result<()> {
    let Steps { threads, new_worker, read, work, write, abort } = steps;
    let (ready, error) = (BTreeMap::new(), None);
    let state = SharedState {
        pool,
        threads: 1,
        spare: SPARE_BUFFERS,
        started: 0,
        written: 0,
        ready,
        is_writing: false,
        is_over: false,
        error,
    };
    let run = Run {
        threads,
        max_threads: OnceLock::new(),
        new_worker,
        read: Mutex::new(read),
        work,
        write: Mutex::new(write),
        abort,
        state: Mutex::new(state),
        has_room: Condvar::new(),
    };
    thread::scope(|scope| run.work_until_done(scope));
    lock(&run.state).error.take().map_or(Ok(()), Err)
}

struct Run<'a, 'b, Worker, Job, Done> {
    threads: &'a (dyn Fn() -> usize + Sync),
    max_threads: OnceLock<usize>,
    new_worker: &'a (dyn Fn() -> Worker + Sync),
    read: Mutex<&'a mut ReadStep<'a, Worker, Job>>,
    work: &'a WorkStep<'a, Worker, Job, Done>,
    write: Mutex<&'a mut WriteStep<'a, Done>>,
    abort: &'a AbortFlag,
    state: Mutex<SharedState<'b, Worker, Done>>,
    has_room: Condvar,
}

struct SharedState<'a, Worker, Done> {
    pool: &'a mut Pool<Worker>,
    threads: usize,
    spare: usize,
    started: u64,
    written: u64,
    ready: BTreeMap<u64, (Result<Done>, Sink)>,
    is_writing: bool,
    /// Whether no more input is to be read.
    is_over: bool,
    error: Option<Error>,
}

/// As [`lock`], but stays awake for a while: waking can take longer than reading a block does.
fn lock_spinning<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    let mut start = None;
    loop {
        match mutex.try_lock() {
            Ok(guard) => return guard,
            Err(_) if start.get_or_insert_with(Instant::now).elapsed() < MAX_SPIN => {
                thread::yield_now()
            }
            Err(_) => return lock(mutex),
        }
    }
}

/// Calls a function when dropped, as in a panic.
struct OnExit<F: FnMut()>(F);

impl<F: FnMut()> Drop for OnExit<F> {
    fn drop(&mut self) {
        self.0();
    }
}

impl<Worker: Send, Job, Done: Send> Run<'_, '_, Worker, Job, Done> {
    fn work_until_done<'scope>(&'scope self, scope: &'scope Scope<'scope, '_>) {
        let _stop = OnExit(|| self.stop());
        let worker = lock(&self.state).pool.workers.pop();
        let mut worker = worker.unwrap_or_else(self.new_worker);
        loop {
            let mut read = lock_spinning(&self.read);
            let Some((turn, mut buffer)) = self.next_turn() else { break };
            let Some(job) = read(&mut worker).transpose() else {
                lock(&self.state).pool.buffers.push(buffer);
                self.stop();
                break;
            };
            let mut held = Some(read);
            let done = job.and_then(|(job, size)| {
                if size >= LARGE_JOB {
                    lock(&self.state).spare = SPARE_BUFFERS - 1;
                }
                // A small job keeps the lock, so that on a live stream its error does not wait for more input.
                if size >= MIN_SHARED_SIZE {
                    held = None;
                    self.add_thread(scope, turn);
                }
                (self.work)(&mut worker, job, &mut buffer)
            });
            if done.is_err() {
                self.stop();
            }
            drop(held);
            self.submit(turn, done, buffer);
        }
        lock(&self.state).pool.workers.push(worker);
    }

    fn stop(&self) {
        let mut state = lock(&self.state);
        state.is_over = true;
        self.wake(&state, Condvar::notify_all);
    }

    /// Waking is a system call even if no thread waits, which shows on small files.
    fn wake(&self, state: &SharedState<Worker, Done>, notify: fn(&Condvar)) {
        if state.threads > 1 {
            notify(&self.has_room);
        }
    }

    /// Waits until the writer is not too far behind. Gives a number and a buffer for a job.
    fn next_turn(&self) -> Option<(u64, Sink)> {
        let is_full = |state: &mut SharedState<Worker, Done>| {
            !state.is_over && state.started - state.written >= (state.threads + state.spare) as u64
        };
        let state = self.has_room.wait_while(lock(&self.state), is_full);
        let mut state = state.unwrap_or_else(PoisonError::into_inner);
        if state.is_over {
            return None;
        }
        state.started += 1;
        let mut buffer = state.pool.buffers.pop().unwrap_or_default();
        buffer.truncate(0);
        Some((state.started - 1, buffer))
    }

    /// Starts one more thread, if more may run. A lone block gets none.
    fn add_thread<'scope>(&'scope self, scope: &'scope Scope<'scope, '_>, turn: u64) {
        let mut state = lock(&self.state);
        if turn > 0 && state.threads < *self.max_threads.get_or_init(self.threads) {
            state.threads += 1;
            drop(state);
            // If the system refuses, the threads there are do the work.
            _ = thread::Builder::new().spawn_scoped(scope, || self.work_until_done(scope));
        }
    }

    /// Stores a result, and writes all that are due unless another thread is at it.
    fn submit(&self, turn: u64, done: Result<Done>, buffer: Sink) {
        let mut state = lock(&self.state);
        state.ready.insert(turn, (done, buffer));
        if std::mem::replace(&mut state.is_writing, true) {
            return;
        }
        while let turn = state.written
            && let Some((done, mut buffer)) = state.ready.remove(&turn)
        {
            drop(state);
            let outcome = done.and_then(|done| lock(&self.write)(done, &mut buffer));
            state = lock(&self.state);
            state.pool.buffers.push(buffer);
            self.wake(&state, Condvar::notify_one);
            match outcome {
                Ok(()) => state.written += 1,
                Err(error) => {
                    (state.error, state.is_over) = (Some(error), true);
                    self.abort.set();
                }
            }
        }
        state.is_writing = false;
    }
}
