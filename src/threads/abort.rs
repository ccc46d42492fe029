//! Cutting short one thread's wait for input when another thread has failed.

use std::io::{self, Read};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

#[derive(Default)]
pub(crate) struct AbortFlag(AtomicBool);

impl AbortFlag {
    pub(super) fn set(&self) {
        self.0.store(true, Relaxed);
    }

    /// Gives a reader that begins no read once the flag is set. Filling a block can take many reads.
    pub fn guard<R: Read>(&self, reader: R) -> Guarded<'_, R> {
        Guarded(reader, self)
    }
}

pub(crate) struct Guarded<'a, R>(R, &'a AbortFlag);

impl<R: Read> Read for Guarded<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // Nobody sees this error, since the one that set the flag comes before it.
        if self.1.0.load(Relaxed) { Err(io::ErrorKind::Other.into()) } else { self.0.read(buffer) }
    }
}
