//! An archive as a base: its original, decoded block by block as it is needed. It may have a base of its own.

use super::block::{BlockDecoder, FarBlock};
use super::cache::{BlockCache, Slot};
use super::file::{ArchiveFile, BlockSource};
use crate::archive::{Listing, Options};
use crate::base::{Base, Purpose};
use crate::container::is_archive;
use crate::error::{BaseFault, Error, Fault, Result};
use crate::input::ReadAt;
use crate::parity::has_parity;
use crate::threads::lock;
use std::collections::HashSet;
use std::io;
use std::panic::AssertUnwindSafe;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

/// The bytes of decoded blocks that are kept: for a chain, besides its largest window, and for each further archive in it.
const CACHE_SIZE: u64 = 48 << 20;
const CACHE_PER_LINK: u64 = 4 << 20;

/// The bytes at the end of a file that are searched for parity, if neither end shows it to be an archive.
const TAIL_SIZE: u64 = 16 << 10;

impl Base {
    /// The most archives in a chain of bases.
    pub const MAX_CHAIN: usize = 64;

    /// If this base is a `.huf` archive, makes its original the base. The plain file and any archive
    /// of it are then interchangeable. `options` give the kernel, table and memory limit to read it with,
    /// and its own base if it has one. Such a chain may have [`Base::MAX_CHAIN`] archives.
    ///
    /// Only the blocks that are needed are decoded. The last 48 MiB of them are kept, and as many more as the
    /// largest [window](Options::long) in the chain, and 4 MiB for each further archive. Give the first archive a
    /// [scratch file](Options::scratch_file) if content may have moved further than that. Damage to a needed block is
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
        let options = options.clone().check_parity(false);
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
        let lower = options.chosen_base().and_then(Base::link);
        let depth = options.chosen_base().map_or(0, |_| lower.map_or(1, |it| it.depth + 1));
        // The intact blocks can be read even if the totals cannot.
        let listing = file.listing().map_err(|error| fault_of(error, depth));
        let own_window =
            listing.ok().and_then(|it| it.window).unwrap_or(0).min(options.window_limit());
        let window = lower.map_or(own_window, |it| it.window.max(own_window));
        let cache = lower.map_or_else(
            || Arc::new(BlockCache::new(options.scratch_callback())),
            |it| it.cache.clone(),
        );
        cache.capacity.fetch_max(CACHE_SIZE + window + depth as u64 * CACHE_PER_LINK, Relaxed);
        let number = cache.tick();
        let (idle, checked) = Default::default();
        let link = Arc::new(Link {
            file,
            options,
            cache,
            number,
            depth,
            window,
            listing: listing.ok(),
            idle,
            checked,
        });
        let archive = Some(Arc::new(AssertUnwindSafe(link.clone() as _)));
        let too_long = BaseFault::Archive(
            "makes the chain of bases too long; start a full archive",
            None,
            depth,
        );
        let is_too_long = depth >= Base::MAX_CHAIN;
        let fill = move |buffer: &mut [u8], offset, purpose| match is_too_long {
            true => Err(too_long),
            false => link.fill(buffer, offset, purpose).map_err(|error| fault_of(error, depth)),
        };
        let size = if is_too_long { Err(too_long) } else { listing.map(|it| it.original_size) };
        self.with_original(Box::new(fill), size, archive)
    }

    /// The totals of a base that is an archive and has been unpacked, unless damage hides them.
    pub fn listing(&self) -> Option<Listing> {
        self.link()?.listing
    }

    pub(in crate::archive) fn identity(&self) -> Option<u64> {
        self.listing().map(|listing| listing.identity)
    }

    pub(super) fn link(&self) -> Option<&Link> {
        self.archive.as_ref()?.0.downcast_ref()
    }
}

/// What `error` means for the user of the archive at `depth` in a chain.
fn fault_of(error: Error, depth: usize) -> BaseFault {
    let (reason, offset) = match error {
        Error::Read(error) | Error::ReadBase(error) => return BaseFault::of(&error),
        Error::PastEnd { .. } => return BaseFault::TOO_SHORT,
        Error::BadBase { reason, offset, depth } => {
            return BaseFault::Archive(reason, offset, depth);
        }
        Error::MissingBase { .. } => ("needs an earlier link of its chain, which is missing", None),
        Error::WrongBase { .. } => ("needs another base than the one that it was given", None),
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
    BaseFault::Archive(reason, offset, depth)
}

/// Whether the bytes are gone for good, and not just for want of a table or a base.
fn is_loss(error: &Error) -> bool {
    error.is_damage() || matches!(error, Error::BadBase { offset: Some(_), .. })
}

pub(super) struct RawBytes(Base);

impl ReadAt for RawBytes {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        let size = self.0.raw().size().saturating_sub(offset).min(buffer.len() as u64) as usize;
        match self.0.raw().read(&mut buffer[..size], offset).map_err(Error::from) {
            Err(Error::ReadBase(error)) => Err(error),
            outcome => outcome.map(|()| size).map_err(io::Error::other),
        }
    }
}

/// An archive in a chain of bases. The cache has only the own bytes of its blocks, and each read makes
/// just the far copies that it needs.
pub(super) struct Link {
    pub file: ArchiveFile<RawBytes>,
    pub options: Options,
    cache: Arc<BlockCache>,
    /// Its number in the cache, the number of bases under it, and the largest window among it and them.
    number: u64,
    depth: usize,
    window: u64,
    listing: Option<Listing>,
    /// Only the first archive of a chain keeps its decoders, since each holds megabytes.
    idle: Mutex<Vec<(BlockDecoder, Vec<u8>)>>,
    /// The offsets of the blocks that have been put together whole, and so held against their checksums.
    checked: Mutex<HashSet<u64>>,
}

impl Link {
    fn fill(&self, mut buffer: &mut [u8], mut offset: u64, purpose: Purpose) -> Result<bool> {
        let (filler, mut has_loss) = (purpose.filler(), false);
        while !buffer.is_empty() {
            let slot = self.slot(offset, None);
            let end = match &slot {
                Ok(slot) => slot.block.original.end,
                Err(_) if filler.is_none() => offset,
                Err(_) => {
                    self.file.block_after_damage(offset).map_or(u64::MAX, |it| it.original.start)
                }
            };
            let size = end.saturating_sub(offset).max(1).min(buffer.len() as u64) as usize;
            let out = buffer.split_off_mut(..size).expect("the size is within the buffer");
            match (slot.and_then(|slot| self.copy_from(slot, offset, out, purpose)), filler) {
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
        slot: Arc<Slot>,
        offset: u64,
        out: &mut [u8],
        purpose: Purpose,
    ) -> Result<bool> {
        // Threads mostly need the same blocks in turn. One that would wait decodes the next instead.
        if slot.is_started.load(Relaxed)
            && slot.decoded.get().is_none()
            && let Ok(next) = self.slot(slot.block.original.end, None)
            && !next.is_started.load(Relaxed)
        {
            _ = self.decoded(&next);
        }
        let (filler, start) = (purpose.filler(), slot.block.original.start);
        let slot = self.with_filler(slot, filler)?;
        let source = |start| {
            let slot = self.slot(start, None).and_then(|slot| self.with_filler(slot, filler));
            match slot.and_then(|slot| Ok(self.decoded(&slot)?.as_source(start))) {
                Err(error) if filler.is_some() && is_loss(&error) => Ok(None),
                outcome => outcome,
            }
        };
        let (far, base) = (self.decoded(&slot)?, self.options.chosen_base());
        if purpose == Purpose::Encoding {
            self.cache.is_indexed.store(true, Relaxed);
            // Only the checksum of the whole block shows that the bases under this one are the right ones.
            if far.notice.base_size().is_some() && !lock(&self.checked).contains(&start) {
                far.assemble(0, &mut vec![0; far.block.body.original_size], base, None, source)?;
                lock(&self.checked).insert(start);
            }
        }
        far.assemble((offset - start) as usize, out, base, filler, source)
    }

    /// The slot itself, unless its own bytes need lost ones of a lower base. Then one that has the `filler` for those.
    fn with_filler(&self, slot: Arc<Slot>, filler: Option<u8>) -> Result<Arc<Slot>> {
        let needs_filler = filler.is_some() && self.depth > 0 && self.decoded(&slot).is_err();
        if needs_filler { self.slot(slot.block.original.start, filler) } else { Ok(slot) }
    }

    fn slot(&self, offset: u64, filler: Option<u8>) -> Result<Arc<Slot>> {
        self.cache.get((self.number, filler, offset)).map(Ok).unwrap_or_else(|| {
            let block = self.file.block_at(offset)?;
            Ok(self.cache.insert((self.number, filler, block.original.start), block))
        })
    }

    fn decoded<'a>(&self, slot: &'a Slot) -> Result<&'a FarBlock> {
        let mut is_new = false;
        let decoded = slot.decoded.get_or_init(|| {
            is_new = !slot.is_started.swap(true, Relaxed);
            self.decode(slot).map_err(|error| fault_of(error, self.depth))
        });
        match decoded {
            // A failure to read may pass, and so is not remembered.
            Err(BaseFault::Unreadable(..)) => self.cache.remove(slot.key),
            _ if is_new => self.cache.admit(slot),
            _ => {}
        }
        decoded.as_ref().map_err(|&fault| fault.into())
    }

    fn decode(&self, Slot { key, block, .. }: &Slot) -> Result<FarBlock> {
        let idle = lock(&self.idle).pop();
        let (mut decoder, mut body) =
            idle.unwrap_or_else(|| (BlockDecoder::new(&self.options), Vec::new()));
        self.file.read_body(block, &mut body)?;
        decoder.filler = key.1;
        let far = decoder.decode_own(block, &body[..block.body.size])?;
        lock(&self.idle).extend((self.depth == 0).then_some((decoder, body)));
        Ok(FarBlock { own: self.cache.spill(*key, &far.own).map_or(far.own, Arc::new), ..far })
    }
}
