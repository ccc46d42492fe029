//! The `Write` adapter.

use super::block::{BlockEncoder, EncodedPiece};
use super::chunker::Chunker;
use super::framer::Framer;
use super::prepass::Prepass;
use crate::archive::{Options, Totals};
use crate::container::frame_writer::HEADROOM;
use crate::error::Result;
use crate::threads::JobQueue;
use crate::wire::Sink;
use std::io::{self, Write};

/// Compresses what is written to it.
///
/// Call [`finish`](Encoder::finish) at the end. Dropping it writes nothing, since an error there
/// would go unseen, and leaves an archive that every reader reports as cut short.
/// [`flush`](Write::flush) ends the block early, so that a reader gets all that was written.
///
/// ```
/// use std::io::Write;
///
/// let mut encoder = huf::Encoder::new(Vec::new());
/// write!(encoder, "{} green bottles", 10)?;
/// let archive = encoder.finish()?;
/// assert_eq!(huf::decompress(&archive)?, b"10 green bottles");
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// After an error of the output, such as `WouldBlock`, repeat the call, and nothing is lost.
///
/// # Memory
///
/// It grows with what is written, to 11 to 24 MiB at the default level, and as much again for each
/// [thread](Options::threads) if it has several. Any [window](Options::long) and [parity](Options::parity)
/// come on top. To keep many open, lower the [block size](Options::block_size): 128 KiB takes 1 to 7 MiB.
#[derive(Debug)]
#[must_use = "the archive is complete only after `finish`"]
pub struct Encoder<W> {
    output: W,
    framer: Framer,
    chunker: Chunker,
    prepass: Prepass,
    options: Options,
    /// Buffers are filled, coded and sent, and are then idle.
    filling: Option<Buffers>,
    queue: JobQueue<BlockEncoder, (Buffers, Result<EncodedPiece>)>,
    /// The buffers that are being sent, and how far in their coded bytes the output has come.
    sending: Option<(Buffers, usize)>,
    idle: Vec<Buffers>,
    is_full: bool,
    is_finished: bool,
    /// A piece could not be coded, so the archive must never be given an end.
    has_failed: bool,
}

#[derive(Debug, Default)]
struct Buffers {
    piece: Vec<u8>,
    coded: Sink,
}

impl<W: Write> Encoder<W> {
    /// With the default [`Options`].
    pub fn new(output: W) -> Encoder<W> {
        Encoder::with_options(output, &Options::new())
    }

    /// With all the settings of `options` that are for compressing.
    pub fn with_options(output: W, options: &Options) -> Encoder<W> {
        let for_jobs = options.clone();
        Encoder {
            output,
            framer: Framer::new(options),
            chunker: Chunker::new(options),
            prepass: Prepass::default(),
            options: options.clone(),
            filling: None,
            queue: JobQueue::new(options.thread_count(), move || BlockEncoder::new(&for_jobs)),
            sending: None,
            idle: Vec::new(),
            is_full: false,
            is_finished: false,
            has_failed: false,
        }
    }

    /// The output.
    pub fn get_ref(&self) -> &W {
        &self.output
    }

    /// The output. Writing to it would damage the archive.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.output
    }

    /// Writes the rest of the archive, flushes the output and gives it back.
    pub fn finish(mut self) -> io::Result<W> {
        self.try_finish()?;
        Ok(self.output)
    }

    /// As [`finish`](Encoder::finish), but keeps the encoder. After an error of the output, such as
    /// `WouldBlock`, call it again. Once the archive has its end, writing more is an error.
    pub fn try_finish(&mut self) -> io::Result<Totals> {
        if !self.is_finished {
            self.make_room()?;
            self.end_piece(true)?;
        }
        self.send_coded(true)?;
        self.output.flush()?;
        Ok(Totals { lacks_window: self.prepass.lacks_window, ..self.framer.totals })
    }

    /// Has the archive finished when the encoder is dropped, except in a panic. An error there goes
    /// unseen, so prefer [`finish`](Encoder::finish) where you can call it.
    ///
    /// ```
    /// use std::io::Write;
    ///
    /// let mut archive = Vec::new();
    /// let mut log: Box<dyn Write> = Box::new(huf::Encoder::new(&mut archive).auto_finish());
    /// writeln!(log, "started")?;
    /// drop(log);
    /// assert_eq!(huf::decompress(&archive)?, b"started\n");
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn auto_finish(self) -> AutoFinish<W> {
        AutoFinish(self)
    }

    fn make_room(&mut self) -> io::Result<()> {
        if self.is_full {
            self.end_piece(false)?;
        }
        self.send_coded(false)
    }

    fn take_buffers(&mut self) -> Buffers {
        self.filling.take().or_else(|| self.idle.pop()).unwrap_or_default()
    }

    /// Hands the piece to the threads. What they have finished is sent afterwards, while they work.
    fn end_piece(&mut self, is_last: bool) -> io::Result<()> {
        self.send()?;
        if self.queue.is_full() {
            self.frame_next()?;
        }
        let mut buffers = self.take_buffers();
        let info = self.prepass.take(&buffers.piece, is_last, &self.options);
        (self.is_full, self.is_finished) = (false, is_last);
        self.queue.start(buffers.piece.len(), move |encoder| {
            let Buffers { piece, coded } = &mut buffers;
            coded.truncate(0);
            let encoded = encoder.encode(piece, &info, HEADROOM, coded);
            piece.clear();
            (buffers, encoded)
        });
        Ok(())
    }

    /// Waits for the oldest piece, and makes it the one to send.
    fn frame_next(&mut self) -> io::Result<()> {
        if let Some((mut buffers, encoded)) = self.queue.next() {
            let first = encoded.and_then(|piece| self.framer.add(&piece, &mut buffers.coded));
            self.has_failed = first.is_err();
            self.sending = Some((buffers, first?));
        }
        Ok(())
    }

    /// Sends the pieces that are coded, or if it `waits`, all of them.
    fn send_coded(&mut self, waits: bool) -> io::Result<()> {
        self.send()?;
        while self.queue.is_ready() || waits && !self.queue.is_empty() {
            self.frame_next()?;
            self.send()?;
        }
        Ok(())
    }

    /// After an error of the output it goes on where it stopped.
    fn send(&mut self) -> io::Result<()> {
        if self.has_failed {
            return Err(io::Error::other("an earlier block of this archive could not be written"));
        }
        while let Some((buffers, sent)) =
            self.sending.as_mut().filter(|(buffers, sent)| *sent < buffers.coded.len())
        {
            match self.output.write(&buffers.coded.bytes()[*sent..]) {
                Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
                Ok(more) => *sent += more,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        self.idle.extend(self.sending.take().map(|(buffers, _)| buffers));
        Ok(())
    }
}

impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.is_finished {
            return Err(io::Error::other("the archive is finished"));
        }
        self.make_room()?;
        let buffers = self.take_buffers();
        let piece = &mut self.filling.insert(buffers).piece;
        let seen = piece.len();
        piece.extend_from_slice(&bytes[..bytes.len().min(self.chunker.step(seen))]);
        if let Some(end) = self.chunker.end(piece, seen) {
            piece.truncate(end);
            self.is_full = true;
        }
        Ok(piece.len() - seen)
    }

    fn flush(&mut self) -> io::Result<()> {
        if self.filling.is_some() {
            self.end_piece(false)?;
        }
        self.send_coded(true)?;
        self.output.flush()
    }
}

/// An [`Encoder`] that finishes its archive when it is dropped. See [`Encoder::auto_finish`].
#[derive(Debug)]
pub struct AutoFinish<W: Write>(Encoder<W>);

impl<W: Write> Write for AutoFinish<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl<W: Write> Drop for AutoFinish<W> {
    fn drop(&mut self) {
        // An end would pass off what was written so far as the whole.
        if !std::thread::panicking() {
            _ = self.0.try_finish();
        }
    }
}
