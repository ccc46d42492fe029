//! Compressing a whole slice or stream.

use super::alarm::Alarm;
use super::pipeline::{self, Pool, Steps};
use super::{Options, Totals};
use crate::container::framer::{Framer, HEADROOM};
use crate::container::record::{Body, HEADER};
use crate::error::{Error, Result};
use crate::model::BodyWriter;
use crate::wire::{Sink, aligned, read_up_to};
use std::io::{Read, Write};

/// Compresses `input` with the default [`Options`].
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

/// Compresses one input after another, reusing its memory.
#[derive(Debug)]
pub struct Compressor {
    options: Options,
    pool: Pool<Worker>,
}

#[derive(Debug)]
struct Worker {
    writer: BodyWriter,
    block: Vec<u8>,
}

impl Worker {
    fn new(options: &Options) -> Worker {
        Worker { writer: options.body_writer(), block: Vec::new() }
    }
}

impl Compressor {
    /// It allocates nothing until it is used.
    pub fn new(options: &Options) -> Compressor {
        Compressor { options: options.clone(), pool: Pool::new() }
    }

    /// Replaces the content of `archive` with the archive of `input`.
    pub fn compress(&mut self, input: &[u8], archive: &mut Vec<u8>) {
        let block_size = self.options.block_size;
        if self.options.may_use_threads() && input.len() > 2 * block_size {
            archive.clear();
            self.compress_stream(input, archive).expect("slices and vectors do not fail");
            return;
        }
        let writer = &mut self.pool.worker(|| Worker::new(&self.options)).writer;
        let (mut framer, mut out) = (Framer::new(), Sink::reusing(std::mem::take(archive)));
        for start in (0..=input.len()).step_by(block_size) {
            let block = &input[start..input.len().min(start + block_size)];
            // The usual header fits this room exactly, so that the body need not move.
            let room = out.len()..out.len() + if start == 0 { HEADROOM } else { HEADER };
            let body = write_body(writer, block, room.len(), &mut out);
            out.replace(room, framer.before(body, block.len() < block_size));
        }
        out.put(framer.after_all());
        *archive = out.into_vec();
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
        mut output: impl Write + Send,
    ) -> Result<Totals> {
        let (options, block_size) = (&self.options, self.options.block_size);
        let (mut framer, mut totals, mut has_ended) = (Framer::new(), Totals::default(), false);
        let alarm = &Alarm::default();
        let mut input = alarm.watch(input);
        let steps = Steps {
            alarm,
            threads: &|| options.thread_count(),
            new_worker: &|| Worker::new(options),
            read: &mut |worker| {
                if has_ended {
                    return Ok(None);
                }
                let size = read_up_to(&mut input, aligned(&mut worker.block, block_size))?;
                has_ended = size < block_size;
                Ok(Some((size, size)))
            },
            work: &|Worker { writer, block }, size, out| {
                Ok(write_body(writer, aligned(block, size), HEADROOM, out))
            },
            write: &mut |body, out| {
                let bytes = framed(&mut framer, body, body.original_size < block_size, out);
                totals.original_size += body.original_size as u64;
                totals.compressed_size += bytes.len() as u64;
                output.write_all(bytes).map_err(Error::Write)
            },
        };
        pipeline::run(&mut self.pool, steps)?;
        output.flush().map_err(Error::Write)?;
        Ok(totals)
    }
}

/// Adds `headroom` bytes and the body of `block` to `out`.
pub(super) fn write_body(
    writer: &mut BodyWriter,
    block: &[u8],
    headroom: usize,
    out: &mut Sink,
) -> Body {
    out.append(headroom);
    let start = out.len();
    writer.write(block, out);
    Body::describing(&out.bytes()[start..], block.len())
}

/// Gives a body that follows [`HEADROOM`] in `out`, with its framing, as one piece to write.
pub(super) fn framed<'a>(
    framer: &mut Framer,
    body: Body,
    is_last: bool,
    out: &'a mut Sink,
) -> &'a [u8] {
    let header = framer.before(body, is_last);
    let start = HEADROOM - header.len();
    out.bytes_mut()[start..HEADROOM].copy_from_slice(header);
    if is_last {
        out.put(framer.after_all());
    }
    &out.bytes()[start..]
}
