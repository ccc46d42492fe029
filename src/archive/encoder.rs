//! The `Write` adapter.

use super::Options;
use super::Totals;
use super::blocks::BlockWriter;
use super::briefing::Briefer;
use super::cutter::Cutter;
use crate::container::framer::{Framer, HEADROOM};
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
#[derive(Debug)]
#[must_use = "the archive is complete only after `finish`"]
pub struct Encoder<W> {
    output: W,
    writer: BlockWriter,
    framer: Framer,
    cutter: Cutter,
    piece: Vec<u8>,
    briefer: Briefer,
    totals: Totals,
    is_finished: bool,
    is_full: bool,
    coded: Sink,
    /// The bytes at the end of `coded` that the output has yet to take.
    unsent: usize,
}

impl<W: Write> Encoder<W> {
    /// With the default [`Options`].
    pub fn new(output: W) -> Encoder<W> {
        Encoder::with_options(output, &Options::new())
    }

    /// With all the settings of `options` that are for compressing.
    pub fn with_options(output: W, options: &Options) -> Encoder<W> {
        Encoder {
            output,
            writer: BlockWriter::new(options),
            framer: options.framer(),
            cutter: options.cutter(),
            piece: Vec::new(),
            briefer: Briefer::new(options),
            totals: Totals::default(),
            is_finished: false,
            is_full: false,
            coded: Sink::default(),
            unsent: 0,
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
    ///
    /// ```
    /// let mut encoder = huf::Encoder::new(Vec::new());
    /// std::io::Write::write_all(&mut encoder, b"all of it")?;
    /// let totals = encoder.try_finish()?;
    /// assert_eq!((totals.original_size, totals.compressed_size), (9, encoder.get_ref().len() as u64));
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn try_finish(&mut self) -> io::Result<Totals> {
        self.make_room()?;
        if !self.is_finished {
            self.end_piece(true)?;
        }
        self.output.flush().map(|()| self.totals)
    }

    fn make_room(&mut self) -> io::Result<()> {
        if self.is_full { self.end_piece(false) } else { self.send() }
    }

    fn end_piece(&mut self, is_last: bool) -> io::Result<()> {
        self.send()?;
        self.coded.truncate(0);
        let brief = self.briefer.brief(&self.piece);
        let bodies = self.writer.write(&self.piece, &brief, HEADROOM, &mut self.coded)?;
        self.piece.clear();
        (self.is_full, self.is_finished) = (false, is_last);
        let first = bodies.frame(&mut self.framer, is_last, &mut self.totals, &mut self.coded);
        self.unsent = self.coded.len() - first;
        self.send()
    }

    /// After an error it goes on where it stopped, so a write may be tried again.
    fn send(&mut self) -> io::Result<()> {
        while self.unsent > 0 {
            match self.output.write(&self.coded.bytes()[self.coded.len() - self.unsent..]) {
                Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
                Ok(sent) => self.unsent -= sent,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }
}

impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.is_finished {
            return Err(io::Error::other("the archive is finished"));
        }
        self.make_room()?;
        let seen = self.piece.len();
        self.piece.extend_from_slice(&bytes[..bytes.len().min(self.cutter.step(seen))]);
        if let Some(end) = self.cutter.end(&self.piece, seen) {
            self.piece.truncate(end);
            self.is_full = true;
        }
        Ok(self.piece.len() - seen)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.end_piece(false)?;
        self.output.flush()
    }
}
