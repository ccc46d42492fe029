//! Decompressing a whole slice or stream, or a range of one.

use super::block::BlockDecoder;
use super::file::ArchiveFile;
use super::window::FarWindow;
use crate::archive::{Options, Totals};
use crate::container::FrameReader;
use crate::error::{Error, Result};
use crate::input::{Input, ReadAt, Seeking, Stream};
use crate::threads::pipeline::{self, Pool, Steps};
use crate::threads::{AbortFlag, lock};
use crate::wire::first_of;
use std::cell::LazyCell;
use std::io::{self, Read, Seek, Write};
use std::ops::Range;
use std::sync::Mutex;

const ALL: Range<u64> = 0..u64::MAX;

/// Decompresses `archive`, which may be several joined.
///
/// A few bytes can stand for megabytes. For untrusted input, set [`Options::max_output`] and use
/// a [`Decompressor`].
pub fn decompress(archive: &[u8]) -> Result<Vec<u8>> {
    let mut original = Vec::new();
    Decompressor::new(&Options::new()).decompress(archive, &mut original)?;
    Ok(original)
}

/// Decompresses one archive after another, reusing its memory.
///
/// ```
/// use huf::{Decompressor, Error, Options};
///
/// let mut decompressor = Decompressor::new(&Options::new().max_output(1000));
/// let mut original = Vec::new();
/// decompressor.decompress(&huf::compress(b"small"), &mut original)?;
/// let bomb = decompressor.decompress(&huf::compress(&[0; 1001]), &mut original);
/// assert!(matches!(bomb, Err(Error::TooLarge { limit: 1000 })));
/// # Ok::<(), Error>(())
/// ```
#[derive(Debug)]
pub struct Decompressor {
    pub(in crate::archive) options: Options,
    /// Each thread has a decoder, and a buffer for its body.
    pool: Pool<(BlockDecoder, Vec<u8>)>,
}

impl Decompressor {
    /// It allocates nothing until it is used.
    pub fn new(options: &Options) -> Decompressor {
        Decompressor { options: options.clone(), pool: Pool::new() }
    }

    /// Replaces the content of `original` with what `archive` holds. An error leaves it empty.
    pub fn decompress(&mut self, archive: &[u8], original: &mut Vec<u8>) -> Result<()> {
        let size = if self.options.may_use_threads() {
            original.clear();
            self.decompress_stream(archive, &mut *original).map(|totals| totals.original_size)
        } else {
            self.decompress_in_place(archive, original, |original, range| {
                let more = range.end.saturating_sub(original.len());
                original.try_reserve(more).map_err(|error| Error::Write(error.into()))?;
                Ok(&mut first_of(original, range.end)[range])
            })
        };
        original.truncate(size.as_ref().map_or(0, |&size| size as usize));
        size.map(drop)
    }

    /// Decodes `archive` straight into the front of `buffer`, and gives the size of the original. A buffer
    /// that is too short gives [`Error::TooLarge`]. After an error, `buffer` holds nothing of use.
    ///
    /// ```
    /// let archive = huf::compress(b"a message");
    /// let mut buffer = vec![0; huf::list(std::io::Cursor::new(&archive))?.original_size as usize];
    /// let size = huf::Decompressor::new(&huf::Options::new()).decompress_into(&archive, &mut buffer)?;
    /// assert_eq!(&buffer[..size], b"a message");
    /// # Ok::<(), huf::Error>(())
    /// ```
    pub fn decompress_into(&mut self, archive: &[u8], mut buffer: &mut [u8]) -> Result<usize> {
        let limit = buffer.len() as u64;
        if !self.options.may_use_threads() {
            let size = self.decompress_in_place(archive, buffer, |buffer, range| {
                buffer.get_mut(range).ok_or(Error::TooLarge { limit })
            });
            return size.map(|size| size as usize);
        }
        let options = &self.options;
        let mut frames = options.frame_reader(Stream(archive));
        let mut window = LazyCell::new(|| FarWindow::new(options));
        let steps = Steps {
            abort: &AbortFlag::default(),
            threads: &|| options.thread_count(),
            new_worker: &|| (BlockDecoder::new(options), Vec::new()),
            read: &mut |_| {
                let Some(block) = frames.next_block()? else { return Ok(None) };
                let (size, body) =
                    (block.body.original_size, frames.input.borrow(block.body.size)?);
                let out = buffer.split_off_mut(..size).ok_or(Error::TooLarge { limit })?;
                Ok(Some(((block, body, out), size)))
            },
            work: &|(decoder, _), (block, body, out), _| {
                Ok((decoder.decode_and_check(&block, body, out)?, out))
            },
            write: &mut |(far, out), _| {
                far.map_or(Ok(()), |far| window.complete(Some(&far), out, None).map(drop))
            },
        };
        pipeline::run(&mut self.pool, steps).map(|()| frames.tally.original_size as usize)
    }

    /// On one thread. `room` gives the part of `original` that is to hold a block.
    fn decompress_in_place<T: ?Sized>(
        &mut self,
        archive: &[u8],
        original: &mut T,
        room: impl Fn(&mut T, Range<usize>) -> Result<&mut [u8]>,
    ) -> Result<u64> {
        let (decoder, _) = self.pool.worker(|| (BlockDecoder::new(&self.options), Vec::new()));
        let mut frames = self.options.frame_reader(Stream(archive));
        let mut window = LazyCell::new(|| FarWindow::new(&self.options));
        while let Some(block) = frames.next_block()? {
            let body = frames.input.borrow(block.body.size)?;
            let out = room(original, block.original.start as usize..block.original.end as usize)?;
            if let Some(far) = decoder.decode_and_check(&block, body, out)? {
                window.complete(Some(&far), out, None)?;
            }
        }
        Ok(frames.tally.original_size)
    }

    /// Decompresses all of `input` to `output`, in constant memory.
    ///
    /// Each block is written and flushed once it is checked, so an error comes after all the blocks
    /// before it. Reads and writes are large, so neither side needs a buffer. An input that can
    /// stall is treated as by [`Compressor::compress_stream`](crate::Compressor::compress_stream).
    pub fn decompress_stream(
        &mut self,
        input: impl Read + Send,
        output: impl Write + Send,
    ) -> Result<Totals> {
        self.decompress_range(input, ALL, output)
    }

    /// As [`decompress_stream`](Decompressor::decompress_stream), for input that can be read by
    /// offset. `read_at` and `size` are as for [`compress_at`](crate::Compressor::compress_at).
    /// Where the archive has parity, damage is [repaired in memory](Options::on_repair).
    pub fn decompress_at(
        &mut self,
        read_at: impl Fn(&mut [u8], u64) -> io::Result<usize> + Sync,
        size: u64,
        output: impl Write + Send,
    ) -> Result<Totals> {
        let (file, mut output) = (ArchiveFile::new(read_at, size, &self.options), output);
        let mut totals = Totals::default();
        let mut decode = |totals: &mut Totals| {
            let frames = self.options.frame_reader(&file);
            self.run(frames, Some(&file), &AbortFlag::default(), &mut output, totals)
        };
        match decode(&mut totals) {
            // A first sector from another archive has valid headers, which the repair has replaced.
            Err(_) if totals.original_size == 0 && file.is_patched() => decode(&mut totals),
            outcome => outcome,
        }?;
        Ok(totals)
    }

    /// Decompresses only `range` of the original, reading past the blocks before it.
    ///
    /// A range may end after the original does. One that starts there gives [`Error::PastEnd`].
    ///
    /// Damage to other blocks does no harm. If it hit the header of one before the range, the input
    /// is then read on to the end record, to confirm that the range was found at the right place.
    pub fn decompress_range(
        &mut self,
        input: impl Read + Send,
        range: Range<u64>,
        output: impl Write + Send,
    ) -> Result<Totals> {
        let (abort, mut totals) = (&AbortFlag::default(), Totals::default());
        let mut frames = self.options.frame_reader(Stream(abort.guard(input)));
        frames.want(range);
        self.run(frames, None, abort, output, &mut totals).map(|()| totals)
    }

    /// As [`decompress_range`](Decompressor::decompress_range), but reads only the blocks that it
    /// needs. The archive is the whole of `input`, wherever that stands. Where it has parity, damage
    /// is [repaired in memory](Options::on_repair).
    pub fn decompress_range_seeking(
        &mut self,
        input: impl Read + Seek + Send,
        range: Range<u64>,
        output: impl Write + Send,
    ) -> Result<Totals> {
        let ((reader, size), mut totals) = (Seeking::new(input)?, Totals::default());
        let file = ArchiveFile::new(reader, size, &self.options);
        let mut frames = self.options.frame_reader(&file);
        match file.find(range.start) {
            // An archive that is read from its very start is checked in full.
            Ok(_) if range == ALL => {}
            Ok(checkpoint) => frames.jump_to(checkpoint),
            Err(Error::PastEnd { offset, size }) if offset == size => return Ok(totals),
            Err(error) => return Err(error),
        }
        frames.want(range);
        self.run(frames, Some(&file), &AbortFlag::default(), output, &mut totals).map(|()| totals)
    }

    /// Decodes the range that `frames` wants, on threads. With a `file`, they read the bodies side by side.
    fn run<I: Input + Send>(
        &mut self,
        mut frames: FrameReader<I>,
        file: Option<&ArchiveFile<dyn ReadAt + Sync + '_>>,
        abort: &AbortFlag,
        mut output: impl Write + Send,
        totals: &mut Totals,
    ) -> Result<()> {
        let (options, range, first) =
            (&self.options, frames.wanted.clone(), frames.input.position());
        let mut window = FarWindow::new(options);
        window.has_gaps = first > 0;
        let window = Mutex::new(window);
        let steps = Steps {
            abort,
            threads: &|| options.thread_count(),
            new_worker: &|| (BlockDecoder::new(options), Vec::new()),
            read: &mut |(_, body)| {
                while frames.tally.original_size < range.end.max(1)
                    && let Some(block) = frames.next_block()?
                {
                    if block.original.end <= range.start {
                        let body = frames.read_unchecked(&block, body)?;
                        lock(&window).hold_undecoded(&block, body)?;
                        continue;
                    }
                    frames.read_body(&block, body)?;
                    let size = block.body.original_size;
                    return Ok(Some((block, size)));
                }
                frames.confirm()?;
                match frames.tally.original_size {
                    size if size < range.start => Err(Error::PastEnd { offset: range.start, size }),
                    _ => Ok(None),
                }
            },
            work: &|(decoder, body), block, out| {
                let front = out.align(block.body.original_size);
                let bytes = out.append(block.body.original_size);
                let far = decoder.decode(&block, &body[..block.body.size], bytes)?;
                Ok((far, block.original, front))
            },
            write: &mut |(far, Range { start, end }, front), out| {
                let (bytes, file) = (&mut out.bytes_mut()[front..], file.map(|it| it as _));
                lock(&window).complete(far.as_ref(), bytes, file)?;
                let place = |offset: u64| (offset.clamp(start, end) - start) as usize;
                let wanted = &bytes[place(range.start)..place(range.end)];
                totals.original_size += wanted.len() as u64;
                output.write_all(wanted).and_then(|()| output.flush()).map_err(Error::Write)
            },
        };
        // The caller may need the memory to look into the damage.
        pipeline::run(&mut self.pool, steps).inspect_err(|_| self.pool = Pool::new())?;
        totals.compressed_size = frames.input.position() - first;
        Ok(())
    }
}
