//! The `Read` adapter.

use super::block_stream::{BlockStream, read_buffered};
use crate::archive::Options;
use crate::error::{Error, Result};
use crate::input::Stream;
use std::io::{self, BufRead, Read};

/// With threads, a read asks for so many bytes for each, since only blocks that have arrived are
/// decoded ahead. The threads pause between reads, so less is slower.
const READ_SIZE_PER_THREAD: usize = 8 << 20;

/// Reads the original of an archive, or of several joined. Every byte that it gives is checked.
///
/// After `WouldBlock` or `TimedOut` from the input, read again, and nothing is lost. After any other
/// error, every later read fails too.
///
/// ```
/// use std::io::BufRead;
///
/// let archive = huf::compress(b"first\nsecond\n");
/// let lines: Vec<String> = huf::Decoder::new(&archive[..]).lines().collect::<Result<_, _>>()?;
/// assert_eq!(lines, ["first", "second"]);
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// # Threads
///
/// With [threads](Options::threads), it asks the input for 8 MiB a thread at once, and decodes ahead
/// in what has arrived. It never waits for input while it has a block to give, so what a sender has flushed
/// is not held back. A pipe or a socket gives little at a read, and so gains little;
/// [`decompress_stream`](crate::Decompressor::decompress_stream) suits those, and a
/// [`SeekDecoder`](crate::SeekDecoder) is a little faster on files.
///
/// # Memory
///
/// It takes nothing until it is read, and then 8 to 16 MiB at the default level, and twice that for each thread
/// if it has several. Any [window](Options::max_window) comes on top. The archive decides the rest: with
/// [blocks](Options::block_size) of 128 KiB it takes 1 to 3 MiB.
#[derive(Debug)]
pub struct Decoder<R> {
    pub(super) blocks: BlockStream<Stream<R>>,
    pub(super) has_failed: bool,
}

impl<R: Read> Decoder<R> {
    /// With the default [`Options`].
    pub fn new(input: R) -> Decoder<R> {
        Decoder::with_options(input, &Options::new())
    }

    /// With the threads, kernel, table, base and caps of `options`.
    pub fn with_options(input: R, options: &Options) -> Decoder<R> {
        let mut blocks = BlockStream::new(Stream(input), options);
        if let threads @ 2.. = options.thread_count() {
            blocks.frames.input.min_read = READ_SIZE_PER_THREAD * threads.min(12);
        }
        Decoder { blocks, has_failed: false }
    }

    /// The input.
    pub fn get_ref(&self) -> &R {
        &self.blocks.frames.input.input.0
    }

    /// Gives the input back. With threads, what was read ahead is dropped, so the input may stand
    /// megabytes past the last block that was given.
    pub fn into_inner(self) -> R {
        self.blocks.frames.input.input.0
    }

    pub(super) fn fill(&mut self) -> Result<&[u8]> {
        if self.has_failed {
            return Err(Error::Read(io::Error::other("an earlier read of this archive failed")));
        }
        if self.blocks.rest().is_empty() {
            self.blocks.advance(true).inspect_err(|error| self.has_failed = !error.is_pause())?;
        }
        Ok(self.blocks.rest())
    }
}

impl<R: Read> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        Ok(self.fill()?)
    }

    fn consume(&mut self, amount: usize) {
        self.blocks.consume(amount);
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        read_buffered(self, buffer)
    }
}
