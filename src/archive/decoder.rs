//! The `Read` adapter.

use super::Options;
use super::block_reader::{BlockReader, Pending, Sources};
use super::crew::Crew;
use super::current::{Current, read_buffered};
use super::read_ahead::ReadAhead;
use crate::container::walker::{Block, Step, Walker};
use crate::error::{Error, Result};
use std::io::{self, BufRead, Read};
use std::panic::AssertUnwindSafe;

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
/// With [threads](Options::threads), it decodes ahead while the input gives a megabyte at a read, as
/// files and slices do. Otherwise it does not wait for input while it has a block to give, so a pipe or a
/// socket gains little; [`decompress_stream`](crate::Decompressor::decompress_stream) suits those.
/// What a sender has flushed never waits for more, provided that a read gives what has arrived.
///
/// # Memory
///
/// It takes nothing until it is read, and then 8 to 16 MiB at the default level, and as much again for each thread
/// if it has several. Any [window](Options::max_window) comes on top. The archive decides the rest: with
/// [blocks](Options::block_size) of 128 KiB it takes 1 to 3 MiB.
#[derive(Debug)]
pub struct Decoder<R> {
    pub(super) walker: Walker<ReadAhead<R>>,
    options: Options,
    pub(super) stops_after_frame: bool,
    /// A block whose body has not all arrived.
    arriving: Option<(Current, Block)>,
    crew: Crew<BlockReader, Decoded>,
    /// What stopped the reading. The blocks before it come first.
    obstacle: AssertUnwindSafe<Option<Error>>,
    current: Option<Current>,
    sources: Sources,
    idle: Vec<Current>,
    position: u64,
    has_failed: bool,
}

type Decoded = (Current, Block, Result<Option<Pending>>);

impl<R: Read> Decoder<R> {
    /// With the default [`Options`].
    pub fn new(input: R) -> Decoder<R> {
        Decoder::with_options(input, &Options::new())
    }

    /// With the threads, kernel, table, base and caps of `options`.
    pub fn with_options(input: R, options: &Options) -> Decoder<R> {
        let crew = Crew::new(options, BlockReader::new);
        Decoder {
            walker: Walker::new(ReadAhead::new(input, crew.is_shared())),
            options: options.clone(),
            stops_after_frame: false,
            arriving: None,
            crew,
            obstacle: AssertUnwindSafe(None),
            current: None,
            sources: Sources::new(),
            idle: Vec::new(),
            position: 0,
            has_failed: false,
        }
    }

    /// The input.
    pub fn get_ref(&self) -> &R {
        &self.walker.input().input
    }

    /// Gives the input back. With threads, what was read ahead is dropped, so the input may stand
    /// megabytes past the last block that was given.
    pub fn into_inner(self) -> R {
        self.walker.into_input().input
    }

    /// Whether all that has been read makes whole frames, and all their bytes have been given.
    pub(super) fn is_after_frame(&self) -> bool {
        let is_busy = self.arriving.is_some() || !self.crew.is_empty() || self.obstacle.is_some();
        self.walker.is_after_frame() && !is_busy && !self.has_failed && self.rest().is_empty()
    }

    pub(super) fn fill(&mut self) -> Result<&[u8]> {
        if self.has_failed {
            return Err(Error::Read(io::Error::other("an earlier read of this archive failed")));
        }
        if self.rest().is_empty() {
            let outcome = self.advance();
            self.has_failed = outcome.as_ref().is_err_and(|error| !error.is_pause());
            outcome?;
        }
        Ok(self.rest())
    }

    /// Makes the next block the current one, if there is one.
    fn advance(&mut self) -> Result<()> {
        self.idle.extend(self.current.take());
        self.start_blocks(true);
        let Some((mut next, block, pending)) = self.crew.next() else {
            return self.obstacle.take().map_or(Ok(()), Err);
        };
        let pending = pending?;
        if self.crew.is_shared() {
            self.start_blocks(false);
        }
        self.crew
            .with_coder(|reader| next.complete(reader, &block, pending, &mut self.sources, None))?;
        self.current = Some(next);
        Ok(())
    }

    fn rest(&self) -> &[u8] {
        self.current.as_ref().map_or(&[], |current| current.from(self.position))
    }

    /// Gives each free thread a block. It waits for input only if the caller `is_waiting` for just that.
    fn start_blocks(&mut self, is_waiting: bool) {
        while self.obstacle.is_none() && !self.crew.is_full() {
            let may_wait = is_waiting && self.crew.is_empty();
            self.walker.input_mut().may_wait = may_wait;
            match self.read_block() {
                Ok(Some((mut buffers, block))) => {
                    self.crew.start(block.body.original_size, move |reader| {
                        let pending = buffers.decode(reader, &block);
                        (buffers, block, pending)
                    })
                }
                Err(error) if may_wait || !error.is_pause() => *self.obstacle = Some(error),
                _ => break,
            }
        }
    }

    fn read_block(&mut self) -> Result<Option<(Current, Block)>> {
        loop {
            if let Some((buffers, block)) = &mut self.arriving {
                return buffers.read(&mut self.walker, block).map(|()| self.arriving.take());
            }
            if self.stops_after_frame && self.walker.is_after_frame() {
                return Ok(None);
            }
            self.walker.input_mut().note_end_of_record();
            match self.walker.step(0)? {
                Step::Block(block) => {
                    let buffers = self.idle.pop().unwrap_or_else(|| Current::new(&self.options));
                    self.arriving = Some((buffers, block));
                }
                Step::Passed => {}
                Step::End => return Ok(None),
            }
        }
    }
}

impl<R: Read> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        Ok(self.fill()?)
    }

    fn consume(&mut self, amount: usize) {
        self.position += amount.min(self.rest().len()) as u64;
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        read_buffered(self, buffer)
    }
}
