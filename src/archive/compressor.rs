//! Compressing a whole slice or stream.

use super::alarm::Alarm;
use super::blocks::BlockWriter;
use super::briefing::Briefer;
use super::cutter::Excess;
use super::input::{Input, Stored};
use super::pipeline::{self, Pool, Steps};
use super::{Options, Totals};
use crate::container::framer::HEADROOM;
use crate::error::{Error, Result};
use crate::wire::{Sink, aligned};
use std::io::{self, Read, Write};

/// Compresses `input` with the default [`Options`], as [`Compressor::compress`] does.
///
/// ```
/// let archive = huf::compress(b"so much depends upon a red wheel barrow");
/// assert_eq!(huf::decompress(&archive)?, b"so much depends upon a red wheel barrow");
/// # Ok::<(), huf::Error>(())
/// ```
pub fn compress(input: &[u8]) -> Vec<u8> {
    let mut archive = Vec::new();
    Compressor::new(&Options::new()).compress(input, &mut archive);
    archive
}

/// The most bytes that [`compress`] can make of `size` bytes. For other options, see [`Options::compress_bound`].
///
/// ```
/// assert!(huf::compress(b"abc").len() <= huf::compress_bound(3));
/// assert!(huf::compress_bound(1_000_000) < 1_000_200);
/// ```
pub fn compress_bound(size: usize) -> usize {
    Options::new().compress_bound(size)
}

/// Compresses one input after another, reusing its memory.
#[derive(Debug)]
pub struct Compressor {
    options: Options,
    pool: Pool<Worker>,
}

#[derive(Debug)]
struct Worker {
    writer: BlockWriter,
    piece: Vec<u8>,
}

impl Worker {
    fn new(options: &Options) -> Worker {
        Worker { writer: BlockWriter::new(options), piece: Vec::new() }
    }
}

impl Compressor {
    /// It allocates nothing until it is used.
    pub fn new(options: &Options) -> Compressor {
        Compressor { options: options.clone(), pool: Pool::new() }
    }

    /// Replaces the content of `archive` with the archive of `input`. If a base cannot be read, the
    /// archive is made without it.
    ///
    /// # Panics
    ///
    /// No input is refused, but a fault in this library or in the machine can cause
    /// [`Error::Unverified`]. This panics then, rather than give an archive that would lose data.
    /// [`try_compress`](Compressor::try_compress) returns the error.
    pub fn compress(&mut self, input: &[u8], archive: &mut Vec<u8>) {
        match self.try_compress(input, archive) {
            Ok(()) => {}
            Err(Error::ReadBase(_) | Error::BadBase { .. }) => {
                Compressor::new(&self.options.without_base()).compress(input, archive)
            }
            Err(error) => panic!("{error}"),
        }
    }

    /// As [`compress`](Compressor::compress), but returns any error, and then leaves `archive` empty.
    ///
    /// ```
    /// let gone = huf::Base::stored(|_, _| Err(std::io::ErrorKind::NotFound.into()), 1000);
    /// let mut compressor = huf::Compressor::new(&huf::Options::new().base(gone));
    /// let outcome = compressor.try_compress(b"a message", &mut Vec::new());
    /// assert!(matches!(outcome, Err(huf::Error::ReadBase(_))));
    /// ```
    pub fn try_compress(&mut self, input: &[u8], archive: &mut Vec<u8>) -> Result<()> {
        if self.options.may_use_threads() && input.len() > self.options.cutter().longest {
            archive.clear();
            return self.run_on_slice(input, &mut *archive).inspect_err(|_| archive.clear());
        }
        let writer = &mut self.pool.worker(|| Worker::new(&self.options)).writer;
        let (mut framer, mut briefer) = (self.options.framer(), Briefer::new(&self.options));
        let mut out = Sink::reusing(std::mem::take(archive));
        for (piece, is_last) in self.options.cutter().pieces(input) {
            // The usual header fits this room exactly, so that the bodies need not move.
            let (start, room) = (out.len(), framer.headroom());
            let bodies = writer.write(piece, &briefer.brief(piece), room, &mut out)?;
            let first = bodies.frame(&mut framer, is_last, &mut Totals::default(), &mut out);
            out.remove(start..first);
        }
        *archive = out.into_vec();
        Ok(())
    }

    /// Writes the archive of `input` to the front of `buffer`, and gives its size. A buffer that is too
    /// short gives [`Error::TooLarge`], which one of [`Options::compress_bound`] bytes never is.
    ///
    /// Each block is coded in memory that the compressor reuses, and then moved to its place.
    ///
    /// ```
    /// let mut buffer = vec![0; huf::compress_bound(9)];
    /// let size = huf::Compressor::new(&huf::Options::new()).compress_into(b"a message", &mut buffer)?;
    /// assert_eq!(buffer[..size], huf::compress(b"a message"));
    /// # Ok::<(), huf::Error>(())
    /// ```
    pub fn compress_into(&mut self, input: &[u8], mut buffer: &mut [u8]) -> Result<usize> {
        let room = buffer.len();
        match self.run_on_slice(input, &mut buffer) {
            Err(Error::Write(_)) => Err(Error::TooLarge { limit: room as u64 }),
            outcome => outcome.map(|()| room - buffer.len()),
        }
    }

    fn run_on_slice(&mut self, input: &[u8], mut output: impl Write + Send) -> Result<()> {
        let (options, mut pieces) = (&self.options, self.options.cutter().pieces(input));
        let (mut framer, mut briefer) = (options.framer(), Briefer::new(options));
        let steps = Steps {
            alarm: &Alarm::default(),
            threads: &|| options.thread_count(),
            new_worker: &|| Worker::new(options),
            read: &mut |_| {
                Ok(pieces
                    .next()
                    .map(|(piece, is_last)| ((piece, briefer.brief(piece), is_last), piece.len())))
            },
            work: &|worker, (piece, brief, is_last), out| {
                Ok((worker.writer.write(piece, &brief, HEADROOM, out)?, is_last))
            },
            write: &mut |(bodies, is_last), out| {
                let first = bodies.frame(&mut framer, is_last, &mut Totals::default(), out);
                output.write_all(&out.bytes()[first..]).map_err(Error::Write)
            },
        };
        pipeline::run(&mut self.pool, steps)
    }

    /// Compresses all of `input` to `output`, in constant memory, and flushes it.
    ///
    /// Reads and writes are large, so neither side needs a buffer.
    ///
    /// After an error no read is begun, but one that another thread has begun must return. An input
    /// that can stall for long should give [`Interrupted`](std::io::ErrorKind::Interrupted) now and
    /// then: it is asked again unless there has been an error.
    ///
    /// ```
    /// let mut archive = Vec::new();
    /// let mut compressor = huf::Compressor::new(&huf::Options::new().threads(2));
    /// let totals = compressor.compress_stream(&[7; 5_000_000][..], &mut archive)?;
    /// assert_eq!(totals.compressed_size, archive.len() as u64);
    /// # Ok::<(), huf::Error>(())
    /// ```
    pub fn compress_stream(
        &mut self,
        input: impl Read + Send,
        output: impl Write + Send,
    ) -> Result<Totals> {
        let alarm = &Alarm::default();
        self.run(alarm.watch(input), alarm, output)
    }

    /// As [`compress_stream`](Compressor::compress_stream), with the same archive, for input that
    /// several threads can read at once, such as a file.
    ///
    /// `read_at` reads into a buffer from an offset, as `FileExt::read_at` does on Unix. `size` is
    /// what the input is expected to have; it is read to its true end all the same.
    ///
    /// ```
    /// use std::io::Read;
    ///
    /// let input = b"stored somewhere";
    /// let read_at = |buffer: &mut [u8], offset: u64| (&input[offset as usize..]).read(buffer);
    /// let mut archive = Vec::new();
    /// huf::Compressor::new(&huf::Options::new()).compress_at(read_at, 16, &mut archive)?;
    /// assert_eq!(archive, huf::compress(input));
    /// # Ok::<(), huf::Error>(())
    /// ```
    pub fn compress_at(
        &mut self,
        read_at: impl Fn(&mut [u8], u64) -> io::Result<usize> + Sync,
        size: u64,
        output: impl Write + Send,
    ) -> Result<Totals> {
        self.run(Stored::new(&read_at, size).at(0), &Alarm::default(), output)
    }

    fn run<'a>(
        &mut self,
        mut input: impl Input<'a> + Send,
        alarm: &Alarm,
        mut output: impl Write + Send,
    ) -> Result<Totals> {
        let (options, cutter) = (&self.options, self.options.cutter());
        let (mut framer, mut totals) = (options.framer(), Totals::default());
        let (mut excess, mut has_ended, mut briefer) =
            (Excess::default(), false, Briefer::new(options));
        let steps = Steps {
            alarm,
            threads: &|| options.thread_count(),
            new_worker: &|| Worker::new(options),
            read: &mut |worker| {
                if has_ended {
                    return Ok(None);
                }
                if !cutter.follows_content
                    && !briefer.needs_bytes()
                    && let Some(claim) = input.claim(cutter.longest)
                {
                    let (brief, size) = (briefer.brief_unseen(cutter.longest), cutter.longest);
                    return Ok(Some(((Some(claim), brief, size, false), size)));
                }
                let size;
                let expected = input.expected_rest();
                (size, has_ended) =
                    cutter.read(&mut input, expected, &mut excess, &mut worker.piece)?;
                let brief = briefer.brief(aligned(&mut worker.piece, size));
                Ok(Some(((None, brief, size, has_ended), size)))
            },
            work: &|Worker { writer, piece }, (claim, brief, mut size, is_last), out| {
                if let Some(mut claim) = claim {
                    size = claim.fill(aligned(piece, size))?;
                }
                // Enough for most blocks. On huge pages, even room that is never touched takes memory.
                out.room(size / 4);
                Ok((writer.write(aligned(piece, size), &brief, HEADROOM, out)?, is_last))
            },
            write: &mut |(bodies, is_last), out| {
                let first = bodies.frame(&mut framer, is_last, &mut totals, out);
                output.write_all(&out.bytes()[first..]).map_err(Error::Write)
            },
        };
        pipeline::run(&mut self.pool, steps)?;
        output.flush().map_err(Error::Write)?;
        Ok(totals)
    }
}
