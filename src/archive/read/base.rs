//! An archive as a base: its original, decoded block by block as it is needed.

use super::block::{BlockDecoder, FarBlock};
use super::file::{ArchiveFile, BlockSource};
use crate::archive::Options;
use crate::base::Base;
use crate::container::frame_reader::Block;
use crate::container::is_archive;
use crate::error::{BaseFault, Error, Fault, Result};
use crate::input::ReadAt;
use crate::parity::has_parity;
use crate::threads::lock;
use std::collections::BTreeMap;
use std::io;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};

/// The most that decoded blocks take together, besides the base's window. Each counts as at least
/// `MIN_WEIGHT` bytes, which keeps their number small.
const CACHE_SIZE: u64 = 56 << 20;
const MIN_WEIGHT: usize = 32 << 10;

/// The bytes at the end of a file that are searched for parity, if neither end shows it to be an archive.
const TAIL_SIZE: u64 = 16 << 10;

impl Base {
    /// If this base is a `.huf` archive, makes its original the base. The plain file and any archive
    /// of it are then interchangeable. `options` give the kernel, table and memory limit to read it with.
    ///
    /// Only the blocks that are needed are decoded, and the last 56 MiB of them are kept, besides a
    /// decoder for each thread and any [window](Options::long). Damage to a needed block is
    /// [repaired in memory](Options::on_repair) where there is parity, and otherwise gives [`Error::BadBase`].
    ///
    /// ```
    /// use huf::{Base, Compressor, Decompressor, Options};
    ///
    /// let monday = include_bytes!("base.rs");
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
        let options = options.without_base().check_parity(false);
        let file = ArchiveFile::new(RawBytes(self.clone()), self.raw().size(), &options);
        let (raw, mut start) = (self.raw(), [0; 4]);
        let ends_with_parity = || {
            let mut tail = vec![0; raw.size().min(TAIL_SIZE) as usize];
            let offset = raw.size() - tail.len() as u64;
            raw.read(&mut tail, offset).is_ok() && has_parity(&tail)
        };
        // With its first bytes damaged, an archive is still known by frames that fill the file.
        if !(raw.read(&mut start, 0).is_ok() && is_archive(&start)
            || matches!(file.listing_from_the_end(), Ok(Some(_)))
            || ends_with_parity() && file.listing().is_ok())
        {
            return self;
        }
        // The intact blocks can be read even if the totals cannot.
        let listing = file.listing().map_err(fault_of);
        let window = listing.ok().and_then(|it| it.window).unwrap_or(0);
        let capacity = CACHE_SIZE + window.min(options.window_limit());
        let (slots, idle, clock) = Default::default();
        let archive = BaseArchive { file, options, capacity, slots, idle, clock };
        let fill = move |buffer: &mut [u8], offset, filler| {
            archive.fill(buffer, offset, filler).map_err(fault_of)
        };
        self.with_original(Box::new(fill), listing.map(|it| it.original_size))
    }
}

fn fault_of(error: Error) -> BaseFault {
    let (reason, offset) = match error {
        Error::Read(error) => return BaseFault::of(&error),
        Error::PastEnd { .. } => return BaseFault::TOO_SHORT,
        Error::BadBase { reason, offset } => (reason, offset),
        Error::MissingBase { .. } => ("needs a base of its own", None),
        Error::MissingTable { .. } | Error::WrongTable { .. } => ("needs its shared table", None),
        Error::Unsupported { offset, feature: "format version", .. } => {
            ("has an unknown version byte, from damage or from a newer huff", Some(offset + 4))
        }
        Error::Unsupported { offset, .. } => ("needs a newer huff", Some(offset)),
        Error::Truncated { offset } => ("is cut short", Some(offset)),
        Error::TrailingData { offset } => ("has junk after its end", Some(offset)),
        Error::Corrupt { offset, fault: Fault::Unreadable } => {
            ("has an unreadable sector", Some(offset))
        }
        Error::Corrupt { offset, .. } => ("is damaged", Some(offset)),
        _ => ("is damaged", Some(0)),
    };
    BaseFault::Archive(reason, offset)
}

struct RawBytes(Base);

impl ReadAt for RawBytes {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        let size = self.0.raw().size().saturating_sub(offset).min(buffer.len() as u64) as usize;
        match self.0.raw().read(&mut buffer[..size], offset).map_err(Error::from) {
            Err(Error::ReadBase(error)) => Err(error),
            outcome => outcome.map(|()| size).map_err(io::Error::other),
        }
    }
}

/// Its cache has the own bytes of blocks, so those that far copies name are decoded and held once.
struct BaseArchive {
    file: ArchiveFile<RawBytes>,
    options: Options,
    capacity: u64,
    /// By the block's offset in the original.
    slots: Mutex<BTreeMap<u64, Arc<Slot>>>,
    idle: Mutex<Vec<(BlockDecoder, Vec<u8>)>>,
    clock: AtomicU64,
}

/// A block whose header has been read. The first thread that needs its bytes decodes them, and the others wait.
struct Slot {
    block: Block,
    is_started: AtomicBool,
    decoded: OnceLock<std::result::Result<FarBlock, BaseFault>>,
    last_use: AtomicU64,
}

impl BaseArchive {
    fn fill(&self, mut buffer: &mut [u8], mut offset: u64, filler: Option<u8>) -> Result<bool> {
        let mut has_loss = false;
        while !buffer.is_empty() {
            let slot = self.slot(offset);
            let end = match &slot {
                Ok(slot) => slot.block.original.end,
                Err(_) if filler.is_none() => offset,
                Err(_) => {
                    self.file.block_after_damage(offset).map_or(u64::MAX, |it| it.original.start)
                }
            };
            let size = end.saturating_sub(offset).max(1).min(buffer.len() as u64) as usize;
            let out = buffer.split_off_mut(..size).expect("the size is within the buffer");
            match (slot.and_then(|slot| self.copy_from(&slot, offset, out, filler)), filler) {
                (Ok(is_partial), _) => has_loss |= is_partial,
                (Err(error), Some(filler)) if is_loss(&error) => {
                    out.fill(filler);
                    has_loss = true;
                }
                (Err(error), _) => return Err(error),
            }
            offset += size as u64;
        }
        Ok(has_loss)
    }

    fn copy_from(
        &self,
        slot: &Arc<Slot>,
        offset: u64,
        out: &mut [u8],
        filler: Option<u8>,
    ) -> Result<bool> {
        // Threads mostly need the same blocks in turn. One that would wait decodes the next instead.
        if slot.is_started.load(Relaxed)
            && slot.decoded.get().is_none()
            && let Ok(next) = self.slot(slot.block.original.end)
            && !next.is_started.load(Relaxed)
        {
            _ = self.decoded(&next);
        }
        let source =
            |start| match self.slot(start).and_then(|it| Ok(self.decoded(&it)?.as_source(start))) {
                Err(error) if filler.is_some() && is_loss(&error) => Ok(None),
                outcome => outcome,
            };
        self.decoded(slot)?.assemble(
            (offset - slot.block.original.start) as usize,
            out,
            filler,
            source,
        )
    }

    fn slot(&self, offset: u64) -> Result<Arc<Slot>> {
        let cached = lock(&self.slots).range(..=offset).next_back().map(|(_, slot)| slot.clone());
        let slot = match cached.filter(|slot| slot.block.original.contains(&offset)) {
            Some(slot) => slot,
            None => {
                let (block, (is_started, decoded, last_use)) =
                    (self.file.block_at(offset)?, Default::default());
                let (start, slot) =
                    (block.original.start, Slot { block, is_started, decoded, last_use });
                lock(&self.slots).entry(start).or_insert(Arc::new(slot)).clone()
            }
        };
        slot.last_use.store(self.clock.fetch_add(1, Relaxed), Relaxed);
        Ok(slot)
    }

    fn decoded<'a>(&self, slot: &'a Slot) -> Result<&'a FarBlock> {
        let decoded = slot.decoded.get_or_init(|| {
            slot.is_started.store(true, Relaxed);
            self.make_room();
            self.decode(&slot.block).map_err(fault_of)
        });
        decoded.as_ref().map_err(|&fault| {
            // A failure to read may pass, and so is not remembered.
            if matches!(fault, BaseFault::Unreadable(..)) {
                lock(&self.slots).remove(&slot.block.original.start);
            }
            match fault.into() {
                Error::ReadBase(error) => Error::Read(error),
                error => error,
            }
        })
    }

    fn decode(&self, block: &Block) -> Result<FarBlock> {
        let idle = lock(&self.idle).pop();
        let (mut decoder, mut body) =
            idle.unwrap_or_else(|| (BlockDecoder::new(&self.options), Vec::new()));
        self.file.read_body(block, &mut body)?;
        let decoded = decoder.decode_own(block, &body[..block.body.size]);
        lock(&self.idle).push((decoder, body));
        decoded
    }

    /// Drops the blocks that were used longest ago until another fits.
    fn make_room(&self) {
        let mut slots = lock(&self.slots);
        let mut total: u64 = slots.values().map(|slot| slot.weight()).sum();
        while total + Options::MAX_BLOCK_SIZE as u64 > self.capacity
            && let Some((&start, oldest)) =
                slots.iter().min_by_key(|(_, it)| it.last_use.load(Relaxed))
        {
            total = total.saturating_sub(oldest.weight());
            slots.remove(&start);
        }
    }
}

/// Whether the bytes are gone for good, and not just for want of a table or a newer release.
fn is_loss(error: &Error) -> bool {
    error.is_damage() || matches!(error, Error::BadBase { offset: Some(_), .. })
}

impl Slot {
    fn weight(&self) -> u64 {
        let far = self.decoded.get().and_then(|decoded| decoded.as_ref().ok());
        far.map_or(0, |far| far.own.len() + far.list.memory()).max(MIN_WEIGHT) as u64
    }
}
