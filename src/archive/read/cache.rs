//! The decoded blocks of the archives in a chain of bases, in one bounded cache.
//!
//! A block that had to be decoded again goes to a scratch file when it is dropped. So no block is
//! decoded over and over, however the content has moved.

use super::block::FarBlock;
use crate::archive::options::Callback;
use crate::container::frame_reader::Block;
use crate::error::BaseFault;
use crate::threads::lock;
use std::collections::{BTreeMap, HashMap};
use std::fs::File;
use std::io;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};

/// A block counts as at least this many bytes, which bounds their number.
const MIN_WEIGHT: u64 = 1 << 10;

/// The number of a block's archive, the filler that its lost bytes have, and its offset in the original.
pub(super) type Key = (usize, Option<u8>, u64);

/// A block whose header has been read. The first thread that needs its bytes decodes them, and the others wait.
pub(super) struct Slot {
    pub key: Key,
    pub block: Block,
    pub is_started: AtomicBool,
    pub decoded: OnceLock<Result<FarBlock, BaseFault>>,
    last_use: AtomicU64,
}

pub(super) struct BlockCache {
    state: Mutex<State>,
    clock: AtomicU64,
    pub capacity: AtomicU64,
    /// Whether an encoder reads the chain. Its index takes one pass, which shows nothing about reuse.
    pub is_indexed: AtomicBool,
}

struct State {
    slots: BTreeMap<Key, Arc<Slot>>,
    weight: u64,
    /// How often each block has been decoded, and its place in the scratch file if it has one.
    history: HashMap<Key, (u8, Option<u64>)>,
    /// Until it is called, or a write has failed.
    open_scratch: Option<Callback<(), io::Result<File>>>,
    scratch: Option<Arc<Mutex<File>>>,
    scratch_size: u64,
}

impl Slot {
    fn new(key: Key, block: Block, decoded: OnceLock<Result<FarBlock, BaseFault>>) -> Arc<Slot> {
        Arc::new(Slot { key, block, is_started: false.into(), decoded, last_use: 0.into() })
    }

    fn far(&self) -> Option<&FarBlock> {
        self.decoded.get()?.as_ref().ok()
    }

    fn weight(&self) -> u64 {
        MIN_WEIGHT + self.far().map_or(0, |far| (far.own.bytes.len() + far.list.memory()) as u64)
    }
}

impl BlockCache {
    pub fn new(open_scratch: Option<Callback<(), io::Result<File>>>) -> BlockCache {
        let (slots, history, (clock, capacity, is_indexed)) = Default::default();
        let state =
            State { slots, weight: 0, history, open_scratch, scratch: None, scratch_size: 0 };
        BlockCache { state: state.into(), clock, capacity, is_indexed }
    }

    /// A number for an archive that no other has. Several may stand on the same base.
    pub fn new_link(&self) -> usize {
        self.clock.fetch_add(1, Relaxed) as usize
    }

    /// The block that holds the offset in `key`.
    pub fn get(&self, key @ (link, filler, offset): Key) -> Option<Arc<Slot>> {
        let slot = lock(&self.state).slots.range((link, filler, 0)..=key).next_back()?.1.clone();
        slot.last_use.store(self.clock.fetch_add(1, Relaxed), Relaxed);
        slot.block.original.contains(&offset).then_some(slot)
    }

    pub fn insert(&self, key: Key, block: Block) -> Arc<Slot> {
        let state = &mut *lock(&self.state);
        let slot = state.slots.entry(key).or_insert_with(|| {
            state.weight += MIN_WEIGHT;
            Slot::new(key, block, OnceLock::new())
        });
        slot.last_use.store(self.clock.fetch_add(1, Relaxed), Relaxed);
        slot.clone()
    }

    pub fn remove(&self, key: Key) {
        lock(&self.state).slots.remove(&key);
    }

    /// Counts a slot that has just been decoded, and drops those that were used longest ago until the rest fit.
    pub fn admit(&self, slot: &Slot) {
        let (state, capacity) = (&mut *lock(&self.state), self.capacity.load(Relaxed));
        if state.open_scratch.is_some() || state.scratch.is_some() {
            let (decodes, _) = state.history.entry(slot.key).or_default();
            *decodes = decodes.saturating_add(1);
        }
        state.weight += slot.weight();
        if state.weight <= capacity {
            return;
        }
        let mut oldest_first = Vec::from_iter(state.slots.values().cloned());
        state.weight = oldest_first.iter().map(|slot| slot.weight()).sum();
        // Spilled blocks are light, but cost as much as any to decode again. They go last, unless they fill most of the cache.
        let is_light = |slot: &Slot| slot.far().is_some_and(|far| far.own.is_spilled());
        let light: u64 = oldest_first.iter().filter(|it| is_light(it)).map(|it| it.weight()).sum();
        let spares_light = light < capacity - capacity / 4;
        oldest_first
            .sort_by_cached_key(|it| (spares_light && is_light(it), it.last_use.load(Relaxed)));
        // Making a little more room than is needed keeps this sort rare where blocks are small.
        for slot in oldest_first {
            if state.weight <= capacity - capacity / 64 {
                break;
            }
            state.weight = state.weight.saturating_sub(slot.weight());
            state.slots.remove(&slot.key);
            if let Some(spilled) = state.spill(&slot, 2 + u8::from(self.is_indexed.load(Relaxed))) {
                spilled.last_use.store(self.clock.fetch_add(1, Relaxed), Relaxed);
                state.weight += spilled.weight();
                state.slots.insert(slot.key, spilled);
            }
        }
    }
}

impl State {
    /// Gives a slot whose own bytes are in the scratch file, if they have been decoded `min_decodes` times.
    fn spill(&mut self, slot: &Slot, min_decodes: u8) -> Option<Arc<Slot>> {
        let far = slot.far().filter(|far| !far.own.bytes.is_empty())?;
        let (_, offset) = self.history.get_mut(&slot.key).filter(|it| it.0 >= min_decodes)?;
        if let Some(open) = self.open_scratch.take() {
            self.scratch = open.call(()).ok().map(|file| Arc::new(file.into()));
        }
        let offset = *offset.get_or_insert_with(|| {
            self.scratch_size += far.own.len() as u64;
            self.scratch_size - far.own.len() as u64
        });
        // After a failed write, such as to a full disk, the cache goes on without the file.
        let file = self.scratch.take()?;
        let own = Arc::new(far.own.spill(&file, offset).ok()?);
        self.scratch = Some(file);
        Some(Slot::new(slot.key, slot.block.clone(), Ok(FarBlock { own, ..far.clone() }).into()))
    }
}
