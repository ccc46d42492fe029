//! Cutting short one thread's wait for input when another thread has failed.

use std::io::{self, Read, Seek, SeekFrom};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

#[derive(Default)]
pub(super) struct Alarm(AtomicBool);

impl Alarm {
    pub fn raise(&self) {
        self.0.store(true, Relaxed);
    }

    pub fn watch<R>(&self, input: R) -> Watched<'_, R> {
        Watched { input, alarm: self }
    }
}

/// An input that begins no read once the alarm is raised. Filling a block can take many.
pub(super) struct Watched<'a, R> {
    input: R,
    alarm: &'a Alarm,
}

impl<R: Read> Read for Watched<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.alarm.0.load(Relaxed) {
            // Nobody sees this error, since the one that raised the alarm comes before it.
            return Err(io::ErrorKind::Other.into());
        }
        self.input.read(buffer)
    }
}

impl<R: Seek> Seek for Watched<'_, R> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.input.seek(target)
    }
}
