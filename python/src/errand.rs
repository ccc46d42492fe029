//! Work that reads a Python file at places of its own choosing. It runs on a thread of its own, which
//! waits while Python fetches each range.

use std::cell::OnceCell;
use std::io::{self, Read, Seek, SeekFrom};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::{self, JoinHandle};

/// An offset and a size.
pub type Range = (u64, usize);

thread_local! {
    /// An errand's own ends of its channels. They close when its thread ends.
    static LINE: OnceCell<(Sender<Range>, Receiver<Vec<u8>>)> = const { OnceCell::new() };
}

/// If it is dropped, the work's next read fails, and so its thread ends.
pub struct Errand<T> {
    requests: Receiver<Range>,
    answers: Sender<Vec<u8>>,
    thread: JoinHandle<T>,
}

impl<T: Send + 'static> Errand<T> {
    pub fn start(work: impl FnOnce() -> T + Send + 'static) -> io::Result<Errand<T>> {
        let ((ask, requests), (answers, hear)) = (channel(), channel());
        let thread = thread::Builder::new().spawn(|| {
            _ = LINE.with(|line| line.set((ask, hear)));
            work()
        })?;
        Ok(Errand { requests, answers, thread })
    }

    /// Waits until the work asks for a range, or has ended.
    pub fn next_request(&self) -> Option<Range> {
        self.requests.recv().ok()
    }

    pub fn answer(&self, bytes: &[u8]) {
        _ = self.answers.send(bytes.to_vec());
    }

    pub fn outcome(self) -> T {
        self.thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}

/// The Python file. Only an errand can read it.
pub struct Source {
    position: u64,
    size: u64,
}

impl Source {
    pub fn new(size: u64) -> Source {
        Source { position: 0, size }
    }
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let answer = LINE.with(|line| {
            let (ask, hear) = line.get()?;
            ask.send((self.position, buffer.len())).ok()?;
            hear.recv().ok()
        });
        let size = answer.ok_or(io::ErrorKind::BrokenPipe)?.as_slice().read(buffer)?;
        self.position += size as u64;
        Ok(size)
    }
}

impl Seek for Source {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let position = match target {
            SeekFrom::Start(offset) => Some(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
            SeekFrom::End(offset) => self.size.checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
