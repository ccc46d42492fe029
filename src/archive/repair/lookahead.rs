//! The part of a stream that is being worked on, addressed by position.

use std::io::{self, Read};
use std::ops::Range;

/// The least that is read at once.
const CHUNK: usize = 256 << 10;

/// Bytes that are done with stay until there are so many, or until they are half of all.
const MOST_SPENT: usize = 8 << 20;

pub(super) struct Lookahead<R> {
    input: R,
    has_ended: bool,
    bytes: Vec<u8>,
    /// The position of the first of them.
    start: u64,
}

impl<R: Read> Lookahead<R> {
    pub fn new(input: R) -> Lookahead<R> {
        Lookahead { input, has_ended: false, bytes: Vec::new(), start: 0 }
    }

    /// The bytes in `range`, as far as the input has them.
    pub fn get(&mut self, range: Range<u64>) -> io::Result<&mut [u8]> {
        let [start, end] =
            [range.start, range.end].map(|position| (position - self.start) as usize);
        if end > self.bytes.len() && !self.has_ended {
            let wanted = (end - self.bytes.len()).max(CHUNK);
            self.has_ended =
                self.input.by_ref().take(wanted as u64).read_to_end(&mut self.bytes)? < wanted;
        }
        let size = self.bytes.len();
        Ok(&mut self.bytes[start.min(size)..end.min(size)])
    }

    pub fn forget_before(&mut self, position: u64) {
        let spent = ((position - self.start) as usize).min(self.bytes.len());
        if spent >= MOST_SPENT.min(self.bytes.len() / 2) {
            self.bytes.drain(..spent);
            self.start += spent as u64;
        }
    }
}
