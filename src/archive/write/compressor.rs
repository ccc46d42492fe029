//! Compressing a whole slice or stream.

use super::block::BlockEncoder;
use super::chunker::Chunker;
use super::framer::Framer;
use super::prepass::Prepass;
use crate::archive::{Options, Totals};
use crate::container::frame_writer::HEADROOM;
use crate::error::{Error, Result};
use crate::input::{Input, PeekReader, ReadAt, Stream};
use crate::threads::AbortFlag;
use crate::threads::pipeline::{self, Pool, Steps};
use crate::wire::{Sink, aligned};
use std::io::{self, Read, Write};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// Compresses `input` with the default [`Options`], as [`Compressor::compress`] does.
pub fn compress(input: &[u8]) -> Vec<u8> {
    let mut archive = Vec::new();
    Compressor::new(&Options::new()).compress(input, &mut archive);
    archive
}

/// The most bytes that [`compress`] can make of `size` bytes. For other options, see [`Options::compress_bound`].
pub fn compress_bound(size: usize) -> usize {
    Options::new().compress_bound(size)
}

/// Compresses one input after another, reusing its memory.
#[derive(Debug)]
pub struct Compressor {
    options: Options,
    /// Each thread has an encoder, and a buffer for its piece.
    pool: Pool<(BlockEncoder, Vec<u8>)>,
}

/// Where a thread finds the bytes of its piece.
enum Piece<'a> {
    Borrowed(&'a [u8]),
    /// So many are in its buffer.
    Buffered(usize),
    /// So many are still to be read from a file, which other threads read at the same time.
    Unread(&'a File<'a>, usize),
}

/// Gives the next piece, and whether it is the last. It may read it into the buffer, and must if the flag is set.
type NextPiece<'a> = dyn FnMut(&mut Vec<u8>, bool) -> Result<(Piece<'a>, bool)> + Send + 'a;

struct File<'a> {
    reader: &'a (dyn ReadAt + Sync),
    /// The size that it should have. It becomes 0 if the file turns out to have shrunk.
    size: AtomicU64,
}

impl Input for &File<'_> {
    fn read_from(&mut self, buffer: &mut [u8], position: u64) -> io::Result<usize> {
        self.reader.read_at(buffer, position)
    }

    fn size(&self) -> Option<u64> {
        Some(self.size.load(Relaxed))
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
    /// It also panics when it is [cancelled](Options::cancel_if).
    /// [`try_compress`](Compressor::try_compress) returns these errors.
    pub fn compress(&mut self, input: &[u8], archive: &mut Vec<u8>) {
        match self.try_compress(input, archive) {
            Ok(()) => {}
            Err(Error::ReadBase(_) | Error::BadBase { .. }) => {
                let mut options = self.options.clone();
                options.base = None;
                Compressor::new(&options).compress(input, archive)
            }
            Err(error) => panic!("{error}"),
        }
    }

    /// As [`compress`](Compressor::compress), but returns any error, and then leaves `archive` empty.
    pub fn try_compress(&mut self, input: &[u8], archive: &mut Vec<u8>) -> Result<()> {
        if self.options.may_use_threads() && input.len() > self.options.max_piece() {
            archive.clear();
            let outcome = self.run_on_slice(input, &mut *archive);
            return outcome.map(drop).inspect_err(|_| archive.clear());
        }
        let (encoder, _) = self.pool.worker(|| (BlockEncoder::new(&self.options), Vec::new()));
        let (mut prepass, mut framer) = (Prepass::default(), Framer::new(&self.options));
        let mut out = Sink::reusing(std::mem::take(archive));
        for (piece, is_last) in Chunker::new(&self.options).pieces(input) {
            // The usual header fits this room exactly, so that the bodies need not move.
            let (start, room) = (out.len(), framer.frame.headroom());
            let info = prepass.take(piece, is_last, &self.options);
            let encoded = encoder.encode(piece, &info, room, &mut out)?;
            let first = framer.add(&encoded, &mut out)?;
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
            outcome => outcome.map(|_| room - buffer.len()),
        }
    }

    fn run_on_slice(&mut self, input: &[u8], output: impl Write + Send) -> Result<Totals> {
        let mut pieces = Chunker::new(&self.options).pieces(input);
        let next: &mut NextPiece = &mut move |_, _| {
            let (piece, is_last) = pieces.next().expect("no piece is asked for after the last");
            Ok((Piece::Borrowed(piece), is_last))
        };
        self.run(next, &AbortFlag::default(), output)
    }

    /// Compresses all of `input` to `output`, in constant memory, and flushes it.
    ///
    /// Reads and writes are large, so neither side needs a buffer.
    ///
    /// After an error no read is begun, but one that another thread has begun must return. An input
    /// that can stall for long should give [`Interrupted`](std::io::ErrorKind::Interrupted) now and
    /// then: it is asked again unless there has been an error.
    pub fn compress_stream(
        &mut self,
        input: impl Read + Send,
        output: impl Write + Send,
    ) -> Result<Totals> {
        let (abort, chunker) = (&AbortFlag::default(), Chunker::new(&self.options));
        let mut input = PeekReader::new(Stream(abort.guard(input)));
        let next: &mut NextPiece =
            &mut move |buffer, _| chunker.read(&mut input, buffer).map(buffered);
        self.run(next, abort, output)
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
        let (file, chunker) =
            (&File { reader: &read_at, size: size.into() }, Chunker::new(&self.options));
        let mut input = PeekReader::new(file);
        let next: &mut NextPiece = &mut move |buffer, needs_bytes| {
            let end = input.position() + chunker.max_size as u64;
            if chunker.follows_content || needs_bytes || end > file.size.load(Relaxed) {
                return chunker.read(&mut input, buffer).map(buffered);
            }
            input.jump_to(end);
            Ok((Piece::Unread(file, chunker.max_size), false))
        };
        self.run(next, &AbortFlag::default(), output)
    }

    fn run(
        &mut self,
        next: &mut NextPiece,
        abort: &AbortFlag,
        mut output: impl Write + Send,
    ) -> Result<Totals> {
        let options = &self.options;
        let (mut prepass, mut framer, mut has_ended) =
            (Prepass::default(), Framer::new(options), false);
        let steps = Steps {
            abort,
            threads: &|| options.thread_count(),
            new_worker: &|| (BlockEncoder::new(options), Vec::new()),
            read: &mut |(_, buffer)| {
                if has_ended {
                    return Ok(None);
                }
                let (piece, is_last) = next(buffer, prepass.needs_bytes())?;
                has_ended = is_last;
                let (size, info) = match piece {
                    Piece::Borrowed(bytes) => (bytes.len(), prepass.take(bytes, is_last, options)),
                    Piece::Buffered(size) => {
                        (size, prepass.take(aligned(buffer, size), is_last, options))
                    }
                    Piece::Unread(_, size) => (size, prepass.take_unread(size)),
                };
                Ok(Some(((piece, info), size)))
            },
            work: &|(encoder, buffer), (piece, info), out| {
                let bytes = match piece {
                    Piece::Borrowed(bytes) => bytes,
                    Piece::Buffered(size) => aligned(buffer, size),
                    Piece::Unread(mut file, size) => {
                        let mut filled = 0;
                        file.fill(aligned(buffer, size), info.offset, &mut filled)?;
                        if filled < size {
                            file.size.store(0, Relaxed);
                        }
                        aligned(buffer, filled)
                    }
                };
                // Enough for most blocks. On huge pages, even room that is never touched takes memory.
                out.room(bytes.len() / 4);
                encoder.encode(bytes, &info, HEADROOM, out)
            },
            write: &mut |encoded, out| {
                let first = framer.add(&encoded, out)?;
                output.write_all(&out.bytes()[first..]).map_err(Error::Write)
            },
        };
        pipeline::run(&mut self.pool, steps)?;
        output.flush().map_err(Error::Write)?;
        Ok(Totals { lacks_window: prepass.lacks_window, ..framer.totals })
    }
}

fn buffered<'a>((size, is_last): (usize, bool)) -> (Piece<'a>, bool) {
    (Piece::Buffered(size), is_last)
}
