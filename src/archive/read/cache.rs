//! The decoded blocks of the archives in a chain of bases, in one bounded cache.
//!
//! A block that has to be decoded again is spilled to a scratch file. So no block is decoded over and
//! over, however the content has moved.

use super::block::FarBlock;
use crate::archive::options::OpenScratch;
use crate::container::Block;
use crate::error::BaseFault;
use crate::far::Own;
use crate::input::ScratchFile;
use crate::threads::lock;
use std::collections::{BTreeMap, HashMap};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};

/// A block counts as at least this many bytes, which bounds their number.
const MIN_WEIGHT: u64 = 1 << 10;

/// For each block that is decoded again, so many others are spilled before they show the need. Shuffled
/// content is then decoded little more than once, and a few moved files cost only a few writes.
const EARLY_SPILLS: u64 = 8;

/// The number of a block's archive, the filler that its lost bytes have, and its offset in the original.
pub(super) type Key = (u64, Option<u8>, u64);

/// A block whose header has been read. The first thread that needs its bytes decodes them, and the others wait.
pub(super) struct Slot {
    pub key: Key,
    pub block: Block,
    pub is_started: AtomicBool,
    pub decoded: OnceLock<Result<FarBlock, BaseFault>>,
    last_use: AtomicU64,
}

#[derive(Default)]
pub(super) struct BlockCache {
    /// The slots, and their weight together.
    slots: Mutex<(BTreeMap<Key, Arc<Slot>>, u64)>,
    spills: Mutex<Spills>,
    clock: AtomicU64,
    pub capacity: AtomicU64,
    /// Whether an encoder reads the chain. Its index takes one pass, which shows nothing about reuse.
    pub is_indexed: AtomicBool,
}

#[derive(Default)]
struct Spills {
    /// How often each block has been decoded, and its place in the file if it has one.
    history: HashMap<Key, (u8, Option<u64>)>,
    early_spills_left: u64,
    /// Opens the scratch file. It is taken at the first spill, so that it is called only once.
    open: Option<Arc<OpenScratch>>,
    /// The scratch file. It is dropped if a write fails, as to a full disk, and the cache goes on without it.
    file: Option<Arc<ScratchFile>>,
    size: u64,
}

impl Slot {
    fn far(&self) -> Option<&FarBlock> {
        self.decoded.get()?.as_ref().ok()
    }

    fn weight(&self) -> u64 {
        MIN_WEIGHT + self.far().map_or(0, |far| (far.own.bytes.len() + far.list.memory()) as u64)
    }
}

impl BlockCache {
    pub fn new(open: Option<Arc<OpenScratch>>) -> BlockCache {
        BlockCache { spills: Spills { open, ..Spills::default() }.into(), ..BlockCache::default() }
    }

    /// A number that is higher than any given before.
    pub fn tick(&self) -> u64 {
        self.clock.fetch_add(1, Relaxed)
    }

    /// The block that holds the offset in `key`.
    pub fn get(&self, key @ (link, filler, offset): Key) -> Option<Arc<Slot>> {
        let slot = lock(&self.slots).0.range((link, filler, 0)..=key).next_back()?.1.clone();
        slot.last_use.store(self.tick(), Relaxed);
        slot.block.original.contains(&offset).then_some(slot)
    }

    pub fn insert(&self, key: Key, block: Block) -> Arc<Slot> {
        let (slots, weight) = &mut *lock(&self.slots);
        let (is_started, decoded, last_use) = (false.into(), OnceLock::new(), self.tick().into());
        *weight += MIN_WEIGHT;
        slots
            .entry(key)
            .or_insert(Arc::new(Slot { key, block, is_started, decoded, last_use }))
            .clone()
    }

    pub fn remove(&self, key: Key) {
        lock(&self.slots).0.remove(&key);
    }

    /// Moves the own bytes of a block that has just been decoded to the scratch file, if they are due there.
    pub fn spill(&self, key: Key, own: &Own) -> Option<Own> {
        let needed_decodes = 1 + u8::from(self.is_indexed.load(Relaxed));
        let (file, offset) = lock(&self.spills).place(key, own.len() as u64, needed_decodes)?;
        own.spill(file, offset).inspect_err(|_| lock(&self.spills).file = None).ok()
    }

    /// Counts a slot that has just been decoded, and drops those that were used longest ago until the rest fit.
    pub fn admit(&self, slot: &Slot) {
        let ((slots, weight), capacity) = (&mut *lock(&self.slots), self.capacity.load(Relaxed));
        *weight += slot.weight();
        if *weight <= capacity {
            return;
        }
        let mut oldest_first = Vec::from_iter(slots.values().cloned());
        *weight = oldest_first.iter().map(|slot| slot.weight()).sum();
        // Spilled blocks are light, but cost as much as any to decode again. They go last, unless they fill most of the cache.
        let is_light = |slot: &Slot| slot.far().is_some_and(|far| far.own.is_spilled());
        let light: u64 = oldest_first.iter().filter(|it| is_light(it)).map(|it| it.weight()).sum();
        let spares_light = light < capacity - capacity / 4;
        oldest_first
            .sort_by_cached_key(|it| (spares_light && is_light(it), it.last_use.load(Relaxed)));
        // Making a little more room than is needed keeps this sort rare where blocks are small.
        for slot in oldest_first {
            if *weight <= capacity - capacity / 64 {
                break;
            }
            *weight = weight.saturating_sub(slot.weight());
            slots.remove(&slot.key);
        }
    }
}

impl Spills {
    /// Counts a decoding of `size` own bytes, and gives their place in the file if they are to be spilled.
    fn place(
        &mut self,
        key: Key,
        size: u64,
        needed_decodes: u8,
    ) -> Option<(Arc<ScratchFile>, u64)> {
        if size == 0 || self.open.is_none() && self.file.is_none() {
            return None;
        }
        let (decodes, offset) = self.history.entry(key).or_default();
        *decodes = decodes.saturating_add(1);
        self.early_spills_left = match *decodes > needed_decodes {
            true => self.early_spills_left + EARLY_SPILLS,
            false => self.early_spills_left.checked_sub(1)?,
        };
        if let Some(open) = self.open.take() {
            self.file = open.0().ok().map(|file| Arc::new(ScratchFile(file, Mutex::new(()))));
        }
        let offset = *offset.get_or_insert(self.size);
        self.size = self.size.max(offset + size);
        Some((self.file.clone()?, offset))
    }
}
