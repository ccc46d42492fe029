//! What the reading adapters share: decoding block after block, while the input stays on the caller's thread.

use super::block::{BlockDecoder, FarBlock};
use super::file::MaybeFile;
use super::window::FarWindow;
use crate::archive::Options;
use crate::container::{Block, Checkpoint, FrameReader};
use crate::error::{Error, Result};
use crate::threads::JobQueue;
use crate::wire::first_of;
use std::io::{self, BufRead, Read};
use std::panic::AssertUnwindSafe;

pub(super) fn read_buffered(input: &mut impl BufRead, buffer: &mut [u8]) -> io::Result<usize> {
    let amount = input.fill_buf()?.read(buffer)?;
    input.consume(amount);
    Ok(amount)
}

/// A block, with the buffers for its body and its original bytes.
#[derive(Debug)]
struct BlockBuffer {
    block: Block,
    body: Vec<u8>,
    bytes: Vec<u8>,
}

/// Each block is in turn `arriving`, in the `queue`, `decoded` and `current`. When the input pauses,
/// the blocks stay where they are.
#[derive(Debug)]
pub(super) struct BlockStream<I> {
    pub frames: FrameReader<I>,
    /// The caller's place in the original.
    pub offset: u64,
    arriving: Option<BlockBuffer>,
    queue: JobQueue<BlockDecoder, (BlockBuffer, Result<Option<FarBlock>>)>,
    /// What stopped the reading. The blocks in the queue come first.
    read_error: AssertUnwindSafe<Option<Error>>,
    decoded: Option<(BlockBuffer, Option<FarBlock>)>,
    current: Option<BlockBuffer>,
    spare_buffers: Vec<(Vec<u8>, Vec<u8>)>,
    window: Box<FarWindow>,
    pub has_jumped: bool,
}

impl<I: MaybeFile> BlockStream<I> {
    pub fn new(input: I, options: &Options) -> BlockStream<I> {
        let for_jobs = options.clone();
        BlockStream {
            frames: options.frame_reader(input),
            offset: 0,
            arriving: None,
            queue: JobQueue::new(options.thread_count(), move || BlockDecoder::new(&for_jobs)),
            read_error: AssertUnwindSafe(None),
            decoded: None,
            current: None,
            spare_buffers: Vec::new(),
            window: Box::new(FarWindow::new(options)),
            has_jumped: false,
        }
    }

    /// The rest of the current block from the caller's place, if that is in it.
    pub fn rest(&self) -> &[u8] {
        let current = self.current.as_ref().filter(|it| it.block.original.contains(&self.offset));
        current.map_or(&[], |BlockBuffer { block, bytes, .. }| {
            &bytes[(self.offset - block.original.start) as usize..block.body.original_size]
        })
    }

    pub fn consume(&mut self, amount: usize) {
        self.offset += amount.min(self.rest().len()) as u64;
    }

    pub fn current_range(&self) -> Option<&std::ops::Range<u64>> {
        self.current.as_ref().map(|current| &current.block.original)
    }

    /// Whether all that has been read makes whole frames, and all their bytes have been handed out.
    pub fn is_after_frame(&self) -> bool {
        let is_idle = self.arriving.is_none() && self.queue.is_empty() && self.read_error.is_none();
        is_idle && self.rest().is_empty() && self.frames.is_after_frame()
    }

    pub fn jump_to(&mut self, checkpoint: Checkpoint) {
        while self.queue.next().is_some() {}
        (self.arriving, self.decoded, *self.read_error) = (None, None, None);
        (self.has_jumped, self.window.has_gaps) = (true, true);
        self.frames.jump_to(checkpoint);
    }

    /// Makes the next block the current one. At the end there is none. If it `reads_ahead`, other
    /// threads start on the blocks after that one.
    pub fn advance(&mut self, reads_ahead: bool) -> Result<()> {
        self.spare_buffers.extend(self.current.take().map(|it| (it.body, it.bytes)));
        if self.decoded.is_none() {
            self.start_jobs(true, reads_ahead);
            let Some((buffer, far)) = self.queue.next() else {
                return self.read_error.take().map_or(Ok(()), Err);
            };
            self.decoded = Some((buffer, far?));
            self.start_jobs(false, reads_ahead && self.queue.is_shared());
        }
        if let Some((BlockBuffer { block, bytes, .. }, far)) = &mut self.decoded {
            let (out, file) =
                (&mut bytes[..block.body.original_size], self.frames.input.input.as_file());
            self.window.complete(far.as_ref(), out, file)?;
        }
        self.current = self.decoded.take().map(|(buffer, _)| buffer);
        Ok(())
    }

    /// Gives each free thread a block. A stream may be live, so it is read only if the caller
    /// `is_waiting` for just that. Otherwise only the bytes that have arrived are used.
    fn start_jobs(&mut self, is_waiting: bool, reads_ahead: bool) {
        while self.read_error.is_none() && !self.queue.is_full() {
            let is_needed = is_waiting && self.queue.is_empty();
            if !is_needed && !reads_ahead {
                break;
            }
            self.frames.input.may_read = is_needed || self.frames.input.input.size().is_some();
            match self.read_block() {
                Ok(Some(mut buffer)) => {
                    self.queue.start(buffer.block.body.original_size, |decoder| {
                        let BlockBuffer { block, body, bytes } = &mut buffer;
                        let out = first_of(bytes, block.body.original_size);
                        let far = decoder.decode(block, &body[..block.body.size], out);
                        (buffer, far)
                    })
                }
                Err(error) if is_needed || !error.is_pause() => *self.read_error = Some(error),
                _ => break,
            }
        }
    }

    fn read_block(&mut self) -> Result<Option<BlockBuffer>> {
        if self.arriving.is_none()
            && let Some(block) = self.frames.next_block()?
        {
            let (body, bytes) = self.spare_buffers.pop().unwrap_or_default();
            self.arriving = Some(BlockBuffer { block, body, bytes });
        }
        if let Some(BlockBuffer { block, body, .. }) = &mut self.arriving {
            self.frames.read_body(block, body)?;
        }
        Ok(self.arriving.take())
    }
}
