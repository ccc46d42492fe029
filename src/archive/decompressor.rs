//! Decompressing a whole slice or stream, or a range of one.

use super::alarm::Alarm;
use super::atlas::Atlas;
use super::block_reader::{BlockReader, Fetch, SendFetch, Sources};
use super::input::{Input, Stored};
use super::pipeline::{self, Pool, Steps, lock};
use super::shared_input::SharedInput;
use super::{Options, Recovery, Totals, breakdown, rescue};
use crate::container::walker::{Skip, Walker};
use crate::error::{Error, Result};
use crate::model::Share;
use crate::version::Version;
use crate::wire::first_of;
use std::io::{self, Read, Seek, Write};
use std::ops::Range;
use std::sync::Mutex;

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
    options: Options,
    pool: Pool<Worker>,
}

#[derive(Debug)]
struct Worker {
    reader: BlockReader,
    body: Vec<u8>,
}

impl Worker {
    fn new(options: &Options) -> Worker {
        Worker { reader: BlockReader::new(options), body: Vec::new() }
    }
}

/// How a walk treats the blocks before its range.
struct Passing<'a, R> {
    skip: Skip<R>,
    /// Finds them again if far copies name them. With no way to, they are kept as they pass.
    fetch: Option<&'a mut SendFetch<'a>>,
}

impl<R: Read> Passing<'_, R> {
    const BY_READING: Self = Passing { skip: Walker::pass_body, fetch: None };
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
            self.decompress_in_place(archive, original)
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
        let (options, limit) = (&self.options, buffer.len() as u64);
        let mut walker = Walker::new(archive).checking_parity(options.checks_parity());
        let (mut sources, mut source_reader) = (Sources::new(), BlockReader::new(options));
        let steps = Steps {
            alarm: &Alarm::default(),
            threads: &|| options.thread_count(),
            new_worker: &|| Worker::new(options),
            read: &mut |_| {
                let Some(block) = walker.next_block()? else { return Ok(None) };
                options.check_output(block.original.end)?;
                let (size, body) = (block.body.original_size, walker.borrow_body(&block)?);
                let out = buffer.split_off_mut(..size).ok_or(Error::TooLarge { limit })?;
                Ok(Some(((block, body, out), size)))
            },
            work: &|worker, (block, body, out), _| {
                let pending = worker.reader.read_and_check(&block, body, out)?;
                Ok((block, pending, out))
            },
            write: &mut |(block, pending, out), _| {
                pending.map_or(Ok(()), |pending| {
                    sources.complete(&block, pending, out, &mut source_reader, None)
                })
            },
        };
        pipeline::run(&mut self.pool, steps).map(|()| walker.original() as usize)
    }

    fn decompress_in_place(&mut self, archive: &[u8], original: &mut Vec<u8>) -> Result<u64> {
        let reader = &mut self.pool.worker(|| Worker::new(&self.options)).reader;
        let mut walker = Walker::new(archive).checking_parity(self.options.checks_parity());
        let mut sources = Sources::new();
        while let Some(block) = walker.next_block()? {
            self.options.check_output(block.original.end)?;
            let body = walker.borrow_body(&block)?;
            let (start, size) = (block.original.start as usize, block.body.original_size);
            let more = (start + size).saturating_sub(original.len());
            original.try_reserve(more).map_err(|error| Error::Write(error.into()))?;
            let out = &mut first_of(original, start + size)[start..];
            if let Some(pending) = reader.read_and_check(&block, body, out)? {
                sources.complete(&block, pending, out, reader, None)?;
            }
        }
        Ok(walker.original())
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
        self.decompress_range(input, 0..u64::MAX, output)
    }

    /// As [`decompress_stream`](Decompressor::decompress_stream), for input that several threads can
    /// read at once. `read_at` and `size` are as for [`compress_at`](crate::Compressor::compress_at).
    pub fn decompress_at(
        &mut self,
        read_at: impl Fn(&mut [u8], u64) -> io::Result<usize> + Sync,
        size: u64,
        output: impl Write + Send,
    ) -> Result<Totals> {
        let stored = Stored::new(&read_at, size);
        self.walk(
            Walker::new(stored.at(0)),
            Passing::BY_READING,
            &Alarm::default(),
            0..u64::MAX,
            output,
        )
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
        let alarm = &Alarm::default();
        self.walk(Walker::new(alarm.watch(input)), Passing::BY_READING, alarm, range, output)
    }

    /// As [`decompress_range`](Decompressor::decompress_range), but reads only the blocks that it
    /// needs. The archive is the whole of `input`, wherever that stands.
    pub fn decompress_range_seeking(
        &mut self,
        input: impl Read + Seek + Send,
        range: Range<u64>,
        output: impl Write + Send,
    ) -> Result<Totals> {
        let alarm = &Alarm::default();
        let input = SharedInput::new(input);
        let [mut walker, mut fetcher] = [(); 2].map(|()| Walker::new(alarm.watch(input.cursor())));
        // With its end damaged, the front of an archive can still be read.
        let atlas = Atlas::from_the_end(walker.input_mut())?.unwrap_or(Atlas::BLANK);
        let start = atlas.start_for(walker.input_mut(), range.start)?;
        walker.jump_to(start)?;
        let passing = Passing {
            skip: |walker, block, _| walker.seek_past_body(block),
            fetch: Some(&mut |offset, body| atlas.fetch(&mut fetcher, offset, body)),
        };
        self.walk(walker, passing, alarm, range, output)
    }

    fn walk<'a, R: Input<'a> + Send>(
        &mut self,
        walker: Walker<R>,
        Passing { skip, mut fetch }: Passing<R>,
        alarm: &Alarm,
        range: Range<u64>,
        mut output: impl Write + Send,
    ) -> Result<Totals> {
        let (options, range) = (&self.options, range.start..range.end.max(range.start));
        let mut walker = walker.checking_parity(options.checks_parity() && range == (0..u64::MAX));
        let (first_position, mut original_size, shelves) = (walker.position(), 0, fetch.is_none());
        let (sources, mut source_reader) = (Mutex::new(Sources::new()), BlockReader::new(options));
        let steps = Steps {
            alarm,
            threads: &|| options.thread_count(),
            new_worker: &|| Worker::new(options),
            read: &mut |worker| {
                while walker.original() < range.end.max(1) {
                    let Some(block) = walker.next_block_towards(range.start)? else { break };
                    if block.original.end > range.start {
                        options.check_output(block.original.end.min(range.end) - range.start)?;
                        let (size, may_claim) =
                            (block.body.original_size, !walker.is_checking_parity());
                        let claim =
                            may_claim.then(|| walker.input_mut().claim(block.body.size)).flatten();
                        match claim {
                            Some(_) => walker.count_body(&block),
                            None => walker.pass_body(&block, &mut worker.body)?,
                        }
                        return Ok(Some(((block, claim), size)));
                    }
                    skip(&mut walker, &block, &mut worker.body)?;
                    if shelves && block.version >= Version::Fourth {
                        lock(&sources).shelve(
                            &block,
                            &worker.body[..block.body.size],
                            &mut worker.reader,
                        );
                    }
                }
                walker.confirm(skip)?;
                match walker.original() {
                    size if size < range.start => Err(Error::PastEnd { offset: range.start, size }),
                    _ => Ok(None),
                }
            },
            work: &|worker, (block, claim), out| {
                let body = first_of(&mut worker.body, block.body.size);
                if let Some(mut claim) = claim
                    && claim.fill(body)? < body.len()
                {
                    return Err(Error::Truncated { offset: claim.offset });
                }
                block.checked(body)?;
                let front = out.align(block.body.original_size);
                let pending =
                    worker.reader.read(&block, body, out.append(block.body.original_size))?;
                Ok((block, pending, front))
            },
            write: &mut |(block, pending, front), out| {
                let bytes = &mut out.bytes_mut()[front..];
                if let Some(pending) = pending {
                    let fetch = fetch.as_mut().map(|fetch| fetch as &mut Fetch);
                    lock(&sources).complete(&block, pending, bytes, &mut source_reader, fetch)?;
                }
                let Range { start, end } = block.original;
                let place = |offset: u64| (offset.clamp(start, end) - start) as usize;
                let wanted = &bytes[place(range.start)..place(range.end)];
                original_size += wanted.len() as u64;
                let written = output.write_all(wanted);
                written.and_then(|()| output.flush()).map_err(Error::Write)
            },
        };
        // The caller may need the memory to look into the damage.
        pipeline::run(&mut self.pool, steps).inspect_err(|_| self.pool = Pool::new())?;
        Ok(Totals {
            original_size,
            compressed_size: walker.position() - first_position,
            used_base: false,
        })
    }

    /// Decodes all of `input`, and gives where its bytes go: the whole archive, whose parts are the models,
    /// whose parts are their columns and the like. Blocks are summed.
    ///
    /// ```
    /// let archive = huf::compress(&b"again and ".repeat(1000));
    /// let whole = huf::Decompressor::new(&huf::Options::new()).break_down(&archive[..])?;
    /// assert_eq!(whole.parts.iter().map(|part| part.compressed_size).sum::<u64>(), archive.len() as u64);
    /// assert_eq!((&*whole.parts[0].name, whole.parts[0].original_size), ("repeats", 10_000));
    /// # Ok::<(), huf::Error>(())
    /// ```
    pub fn break_down(&mut self, input: impl Read) -> Result<Share> {
        breakdown::break_down(&self.options, input)
    }

    /// Writes every intact block of a damaged archive at its place in `output`, which must be empty.
    ///
    /// Any parity is used first. What is lost is passed over with a seek, and so reads as zeros. Damage is not an error here:
    /// the [`Recovery`] describes it, and [tells](Recovery::found_archive) if the input held no
    /// archive at all. It takes one thread, linear time and bounded memory.
    ///
    /// A base that has changed still serves for the blocks whose ranges of it are intact. A missing or
    /// wrong base is an error only if no block could be saved.
    ///
    /// ```
    /// use std::io::Cursor;
    ///
    /// let options = huf::Options::new().block_size(4);
    /// let mut archive = Vec::new();
    /// huf::Compressor::new(&options).compress(b"one two six ", &mut archive);
    /// archive[50] ^= 1;
    ///
    /// let mut saved = Cursor::new(Vec::new());
    /// let recovery = huf::Decompressor::new(&options).recover(&archive[..], &mut saved)?;
    /// assert_eq!(recovery.lost, [4..8]);
    /// assert_eq!(saved.get_ref(), b"one \0\0\0\0six ");
    /// # Ok::<(), huf::Error>(())
    /// ```
    pub fn recover(&mut self, input: impl Read, output: impl Write + Seek) -> Result<Recovery> {
        let reader = &mut self.pool.worker(|| Worker::new(&self.options)).reader;
        rescue::recover(&mut reader.bodies, &self.options, input, output)
    }
}
