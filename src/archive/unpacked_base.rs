//! An archive as a base: its original, decoded block by block as it is needed.

use super::atlas::Atlas;
use super::pipeline::lock;
use super::{Options, SeekDecoder};
use crate::base::Base;
use crate::container::is_archive;
use crate::error::{BaseFault, Error};
use std::collections::VecDeque;
use std::io::{self, Read, Seek, SeekFrom};
use std::sync::{Arc, Mutex};

/// The most that decoded blocks take together. Each counts as at least `LEAST_WEIGHT` bytes, which
/// keeps the list of them short.
const CACHE_SIZE: usize = 80 << 20;
const LEAST_WEIGHT: usize = 32 << 10;

impl Base {
    /// If this base is a `.huf` archive, makes its original the base. The plain file and any archive
    /// of it are then interchangeable. `options` give the kernel, table and memory limit to read it with.
    ///
    /// Only the blocks that are needed are decoded, and the last 80 MiB of them are kept, besides any
    /// [window](Options::long). Damage to such a block gives [`Error::BadBase`]. An input that is itself an archive is still coded
    /// against the base's own bytes, and what was coded against those still opens.
    ///
    /// ```
    /// use huf::{Base, Compressor, Decompressor, Options};
    ///
    /// let monday = include_bytes!("unpacked_base.rs");
    /// let tuesday = [&monday[..], b"and one more line"].concat();
    /// let base = Base::new(huf::compress(monday)).unpacked(&Options::new());
    ///
    /// let (mut archive, mut restored) = (Vec::new(), Vec::new());
    /// Compressor::new(&Options::new().base(base)).compress(&tuesday, &mut archive);
    /// assert!(archive.len() < 100);
    /// let plain = Options::new().base(Base::new(monday));
    /// Decompressor::new(&plain).decompress(&archive, &mut restored)?;
    /// assert_eq!(restored, tuesday);
    /// # Ok::<(), huf::Error>(())
    /// ```
    #[must_use]
    pub fn unpacked(self, options: &Options) -> Base {
        let mut input = OwnBytes { base: self.clone(), position: 0 };
        if !input.is_archive() {
            return self;
        }
        let options = options.without_base().max_output(u64::MAX);
        let (decoder, listing) = SeekDecoder::despite_damage(input, &options);
        let size = listing.map(|listing| listing.original_size).map_err(fault_of);
        let cache = Cache { decoder: decoder.into(), blocks: Mutex::default() };
        self.with_original(Box::new(move |buffer, offset| cache.fill(buffer, offset)), size)
    }
}

fn fault_of(error: Error) -> BaseFault {
    BaseFault::Archive(match error {
        Error::Read(error) => return BaseFault::of(&error),
        Error::PastEnd { .. } => return BaseFault::TOO_SHORT,
        Error::MissingBase { .. } => "needs a base of its own",
        Error::MissingTable { .. } | Error::WrongTable { .. } => "needs its shared table",
        Error::WindowTooLarge { .. } => "needs a larger window than the memory limit allows",
        Error::Unsupported { .. } => "needs a newer huff",
        _ => "is damaged",
    })
}

struct Cache {
    decoder: Mutex<SeekDecoder<OwnBytes>>,
    /// The one used last is at the back. A lock of their own lets threads copy while one decodes.
    blocks: Mutex<VecDeque<Decoded>>,
}

/// Where a block starts in the original, and its bytes.
type Decoded = Arc<(u64, Vec<u8>)>;

impl Cache {
    fn fill(&self, mut buffer: &mut [u8], mut offset: u64) -> Result<(), BaseFault> {
        while !buffer.is_empty() {
            let (start, bytes) = &*self.cached(offset).map_or_else(|| self.decode(offset), Ok)?;
            let bytes = &bytes[(offset - start) as usize..];
            let size = bytes.len().min(buffer.len());
            buffer[..size].copy_from_slice(&bytes[..size]);
            (buffer, offset) = (&mut buffer[size..], offset + size as u64);
        }
        Ok(())
    }

    fn cached(&self, offset: u64) -> Option<Decoded> {
        let mut blocks = lock(&self.blocks);
        let holds = |block: &Decoded| offset.wrapping_sub(block.0) < block.1.len() as u64;
        let place = blocks.iter().rposition(holds)?;
        let block = blocks.remove(place)?;
        blocks.push_back(block.clone());
        Some(block)
    }

    fn decode(&self, offset: u64) -> Result<Decoded, BaseFault> {
        let mut decoder = lock(&self.decoder);
        // The thread that had the decoder may have wanted the same block.
        if let Some(block) = self.cached(offset) {
            return Ok(block);
        }
        let spare = self.make_room();
        let block = Arc::new(decoder.take_block(offset, spare).map_err(fault_of)?);
        lock(&self.blocks).push_back(block.clone());
        Ok(block)
    }

    /// Drops the blocks that were used longest ago until another fits, and gives a buffer to reuse.
    fn make_room(&self) -> Vec<u8> {
        let (mut blocks, mut spare) = (lock(&self.blocks), None);
        let weight = |block: &Decoded| block.1.capacity().max(LEAST_WEIGHT);
        let mut total: usize = blocks.iter().map(weight).sum();
        while total + Options::MAX_BLOCK_SIZE > CACHE_SIZE
            && let Some(oldest) = blocks.pop_front()
        {
            total -= weight(&oldest);
            spare = Arc::into_inner(oldest);
        }
        spare.map(|(_, bytes)| bytes).unwrap_or_default()
    }
}

/// The archive, as a file to seek in.
struct OwnBytes {
    base: Base,
    position: u64,
}

impl OwnBytes {
    /// With its first bytes damaged, an archive is still known by frames that fill the file.
    fn is_archive(&mut self) -> bool {
        let mut start = [0; 4];
        self.base.own().read(&mut start, 0).is_ok() && is_archive(&start)
            || matches!(Atlas::from_the_end(self), Ok(Some(_)))
    }
}

impl Read for OwnBytes {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let own = self.base.own();
        let size = own.size().saturating_sub(self.position).min(buffer.len() as u64) as usize;
        own.read(&mut buffer[..size], self.position).map_err(|fault| match fault.into() {
            Error::ReadBase(error) => error,
            error => io::Error::other(error),
        })?;
        self.position += size as u64;
        Ok(size)
    }
}

impl Seek for OwnBytes {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.position = super::seek_decoder::sought(target, self.position, self.base.own().size())?;
        Ok(self.position)
    }
}
