//! An archive as a base: its original, decoded block by block as it is needed. It may have a base of its own.

use super::block::{BlockDecoder, FarBlock};
use super::cache::{BlockCache, Slot};
use super::file::ArchiveFile;
use crate::archive::Options;
use crate::base::{Base, Content, Purpose};
use crate::container::{Listing, is_archive};
use crate::error::{BaseFault, Error, Fault, Result};
use crate::input::ReadAt;
use crate::parity::has_parity;
use crate::threads::lock;
use std::any::Any;
use std::collections::HashSet;
use std::io;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, OnceLock};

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
        let file = ArchiveFile::new(self.clone(), self.raw().size(), &options);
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
        let lower = options.base.as_ref().and_then(Base::link);
        let depth = lower.map_or(usize::from(options.base.is_some()), |it| it.depth + 1);
        // The intact blocks can be read even if the totals cannot.
        let listing = file.listing().map_err(|error| fault_of(error, depth));
        let (size, listing) =
            (check_depth(depth).and(listing).map(|it| it.original_size), listing.ok());
        let own_window = listing.and_then(|it| it.window).unwrap_or(0).min(options.max_window);
        let window = lower.map_or(own_window, |it| it.window.max(own_window));
        let new_cache = || Arc::new(BlockCache::new(options.open_scratch.clone()));
        let cache = lower.map_or_else(new_cache, |it| it.cache.clone());
        cache.capacity.fetch_max(CACHE_SIZE + window + depth as u64 * CACHE_PER_LINK, Relaxed);
        let (number, (idle, checked, is_genuine)) = (cache.tick(), Default::default());
        let link = Link {
            file,
            options,
            cache,
            number,
            depth,
            window,
            listing,
            idle,
            checked,
            is_genuine,
        };
        self.with_original(link, size)
    }

    /// The totals of a base that is an archive and has been unpacked, unless damage hides them.
    pub fn listing(&self) -> Option<Listing> {
        self.link()?.listing
    }

    pub(in crate::archive) fn identity(&self) -> Option<u64> {
        self.listing().map(|listing| listing.identity)
    }

    /// Whether this is the very archive with `identity`, in each of its blocks and each of its links. `None` if that cannot be told.
    pub(in crate::archive) fn is_archive_with(&self, identity: Option<u64>) -> Option<bool> {
        let link = self.link()?;
        if identity? == link.listing?.identity { link.is_genuine() } else { Some(false) }
    }

    pub(super) fn link(&self) -> Option<&Link> {
        (self.original()? as &dyn Any).downcast_ref()
    }
}

fn check_depth(depth: usize) -> Result<(), BaseFault> {
    let reason = "makes the chain of bases too long; start a full archive";
    if depth < Base::MAX_CHAIN { Ok(()) } else { Err(BaseFault::Archive(reason, None, depth)) }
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

/// The bytes as they were given.
impl ReadAt for Base {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        let size = self.raw().size().saturating_sub(offset).min(buffer.len() as u64) as usize;
        match self.raw().read(&mut buffer[..size], offset).map_err(Error::from) {
            Err(Error::ReadBase(error)) => Err(error),
            outcome => outcome.map(|()| size).map_err(io::Error::other),
        }
    }
}

/// An archive in a chain of bases. The cache has only the own bytes of its blocks, and each read makes
/// just the far copies that it needs.
pub(super) struct Link {
    pub file: ArchiveFile<Base>,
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
    is_genuine: OnceLock<Option<bool>>,
}

impl Content for Link {
    fn fill(&self, buffer: &mut [u8], offset: u64, purpose: Purpose) -> Result<bool, BaseFault> {
        check_depth(self.depth)?;
        self.read(buffer, offset, purpose).map_err(|error| fault_of(error, self.depth))
    }
}

impl Link {
    /// Whether its blocks, and those of the archives under it, are the ones that the end records' digests name.
    /// A stale sector can hold intact blocks of a nearly identical archive. `None` if damage hides a header.
    fn is_genuine(&self) -> Option<bool> {
        *self.is_genuine.get_or_init(|| match self.file.listing_from_the_front() {
            Ok(_) => {
                self.options.base.as_ref().and_then(Base::link).map_or(Some(true), Link::is_genuine)
            }
            Err(Error::Corrupt { fault: Fault::EndRecord, .. }) => Some(false),
            Err(_) => None,
        })
    }

    fn read(&self, mut buffer: &mut [u8], mut offset: u64, purpose: Purpose) -> Result<bool> {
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
        let (far, base) = (self.decoded(&slot)?, self.options.base.as_ref());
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
        decoder.filler = key.1;
        let far = decoder.decode_own(block, self.file.read_body(block, &mut body)?)?;
        lock(&self.idle).extend((self.depth == 0).then_some((decoder, body)));
        Ok(FarBlock { own: self.cache.spill(*key, &far.own).map_or(far.own, Arc::new), ..far })
    }
}
