//! An archive as a base: its original, decoded block by block as it is needed.

use super::Options;
use super::atlas::Atlas;
use super::block_finder::BlockFinder;
use super::block_reader::BlockReader;
use super::current::Current;
use super::pipeline::lock;
use crate::base::Base;
use crate::container::is_archive;
use crate::container::walker::Block;
use crate::error::{BaseFault, Error};
use std::collections::VecDeque;
use std::io::{self, Read, Seek, SeekFrom};
use std::sync::{Arc, Mutex, OnceLock};

/// The most that decoded blocks take together. Each counts as at least `LEAST_WEIGHT` bytes, which
/// keeps the list of them short.
const CACHE_SIZE: usize = 56 << 20;
const LEAST_WEIGHT: usize = 32 << 10;

impl Base {
    /// If this base is a `.huf` archive, makes its original the base. The plain file and any archive
    /// of it are then interchangeable. `options` give the kernel, table and memory limit to read it with.
    ///
    /// Only the blocks that are needed are decoded, and the last 56 MiB of them are kept, besides a
    /// decoder for each thread and any [window](Options::long). Damage to a needed block gives [`Error::BadBase`].
    /// An input that is itself an archive is still coded against the base's own bytes, and what was
    /// coded against those still opens.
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
        // The intact blocks can be read even if the totals cannot.
        let (size, atlas) = match Atlas::of(&mut input) {
            Ok(atlas) => (Ok(atlas.listing.original_size), atlas),
            Err(error) => (Err(fault_of(error)), Atlas::BLANK),
        };
        let finder = BlockFinder::new(input, atlas).into();
        let cache = Cache { options, finder, slots: Mutex::default(), idle: Mutex::default() };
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

/// Threads take turns to read blocks, and decode them side by side.
struct Cache {
    options: Options,
    finder: Mutex<BlockFinder<OwnBytes>>,
    /// The one used last is at the back.
    slots: Mutex<VecDeque<Arc<Slot>>>,
    idle: Mutex<Vec<(BlockReader, Current)>>,
}

/// A block that has been read. The first thread that needs its bytes decodes them, and the others wait.
struct Slot {
    block: Block,
    undecoded: Mutex<Option<(BlockReader, Current)>>,
    bytes: OnceLock<Result<Vec<u8>, BaseFault>>,
}

impl Cache {
    fn fill(&self, mut buffer: &mut [u8], mut offset: u64) -> Result<(), BaseFault> {
        while !buffer.is_empty() {
            let slot = self.slot(offset).map_err(fault_of)?;
            // Threads mostly need the same blocks in turn. One that would wait decodes the next instead.
            if slot.is_being_decoded()
                && let Ok(next) = self.slot(slot.block.original.end)
                && !next.is_being_decoded()
            {
                _ = self.bytes(&next);
            }
            let bytes = self.bytes(&slot)?;
            let bytes = &bytes[(offset - slot.block.original.start) as usize..];
            let size = bytes.len().min(buffer.len());
            buffer[..size].copy_from_slice(&bytes[..size]);
            (buffer, offset) = (&mut buffer[size..], offset + size as u64);
        }
        Ok(())
    }

    fn bytes<'a>(&self, slot: &'a Arc<Slot>) -> Result<&'a [u8], BaseFault> {
        let bytes = slot.bytes.get_or_init(|| self.decode(slot).map_err(fault_of));
        if bytes.is_err() {
            // A failure may pass, and so is not remembered.
            lock(&self.slots).retain(|other| !Arc::ptr_eq(other, slot));
        }
        bytes.as_deref().map_err(|&fault| fault)
    }

    fn cached(&self, offset: u64) -> Option<Arc<Slot>> {
        let mut slots = lock(&self.slots);
        let place = slots.iter().rposition(|slot| slot.block.original.contains(&offset))?;
        let slot = slots.remove(place)?;
        slots.push_back(slot.clone());
        Some(slot)
    }

    fn slot(&self, offset: u64) -> Result<Arc<Slot>, Error> {
        if let Some(slot) = self.cached(offset) {
            return Ok(slot);
        }
        let mut finder = lock(&self.finder);
        // The thread whose turn it was may have wanted the same block.
        if let Some(slot) = self.cached(offset) {
            return Ok(slot);
        }
        let new = || (BlockReader::new(&self.options), Current::new(&self.options));
        let (reader, mut current) = lock(&self.idle).pop().unwrap_or_else(new);
        let block = finder.read(offset, &mut current)?;
        let undecoded = Some((reader, current)).into();
        let slot = Arc::new(Slot { block, undecoded, bytes: OnceLock::new() });
        lock(&self.slots).push_back(slot.clone());
        Ok(slot)
    }

    fn decode(&self, Slot { block, undecoded, .. }: &Slot) -> Result<Vec<u8>, Error> {
        let (mut reader, mut current) = lock(undecoded).take().expect("a block is decoded once");
        let pending = current.decode(&mut reader, block)?;
        lock(&self.finder).complete(&mut reader, &mut current, block, pending)?;
        let bytes = current.take(self.make_room());
        lock(&self.idle).push((reader, current));
        Ok(bytes)
    }

    /// Drops the blocks that were used longest ago until another fits, and gives a buffer to reuse.
    fn make_room(&self) -> Vec<u8> {
        let (mut slots, mut spare) = (lock(&self.slots), None);
        let mut total: usize = slots.iter().map(|slot| slot.weight()).sum();
        while total + Options::MAX_BLOCK_SIZE > CACHE_SIZE
            && let Some(oldest) = slots.pop_front()
        {
            total = total.saturating_sub(oldest.weight());
            spare = Arc::into_inner(oldest);
        }
        spare.and_then(|slot| slot.bytes.into_inner()?.ok()).unwrap_or_default()
    }
}

impl Slot {
    fn is_being_decoded(&self) -> bool {
        self.bytes.get().is_none() && lock(&self.undecoded).is_none()
    }

    fn weight(&self) -> usize {
        let bytes = self.bytes.get().and_then(|bytes| bytes.as_ref().ok());
        bytes.map_or(0, Vec::capacity).max(LEAST_WEIGHT)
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
