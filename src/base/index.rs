//! A hash table from the anchors of a base to their places.

use crate::anchors;
use crate::error::BaseFault;
use crate::kernel::Kernel;
use crate::kernel::lanes::prefetch;
use std::sync::mpsc;
use std::thread;

/// The most entries, of 8 bytes each. A larger base has fewer of its anchors indexed.
const MAX_ENTRIES: u64 = 1 << 24;

/// The base is read this many bytes at a time.
const CHUNK: usize = 256 << 10;

/// A thread reads this many bytes in its turn: about a block, if the base is an archive.
const STRETCH: usize = 8 << 20;

/// With more readers, an archive's cache would drop blocks that are still being read.
const MAX_THREADS: usize = 3;

/// Places are kept to within this many bytes, so that 40 bits reach any disk.
pub(crate) const GRAIN: u64 = 256;

/// A key has a bucket of this many entries, so that content which the base has twice is found in both places.
const WAYS: usize = 4;

/// Buckets are prefetched this many anchors before they are needed.
const AHEAD: usize = 16;

/// An entry is a tag from the hash, this flag for a key that occurs again, and a place. 0 is free.
const AMBIGUOUS: u64 = 1 << 40;
const TAG_SHIFT: u32 = 41;

#[derive(Debug)]
pub(crate) struct Index {
    buckets: Vec<[u64; WAYS]>,
    /// An anchor is used only if its hash has none of these bits.
    thinning: u64,
}

impl Index {
    /// Threads take turns at the stretches of the base. Anchors are entered in the base's order, so the
    /// index is the same for any number of threads.
    pub fn build(
        kernel: Kernel,
        size: u64,
        threads: usize,
        read: impl Fn(&mut [u8], u64) -> Result<(), BaseFault> + Sync,
    ) -> Result<Index, BaseFault> {
        let wanted = (size / 128).next_power_of_two().max(WAYS as u64);
        let thinning = ((wanted / MAX_ENTRIES).max(2) / 2 - 1) << 24;
        let mut index =
            Index { buckets: vec![[0; WAYS]; wanted.min(MAX_ENTRIES) as usize / WAYS], thinning };
        let starts = (0..size).step_by(STRETCH);
        let threads = threads.min(MAX_THREADS).min(starts.size_hint().0);
        let scan = |start: u64| {
            let length = (size - start).min(STRETCH as u64) as usize;
            let (mut chunk, mut found) = (vec![0; CHUNK.min(length)], Vec::new());
            for at in (0..length).step_by(CHUNK) {
                let chunk = &mut chunk[..CHUNK.min(length - at)];
                read(chunk, start + at as u64)?;
                add_anchors(kernel, thinning, chunk, at, &mut found);
            }
            Ok(found)
        };
        thread::scope(|scope| {
            // The caller's thread has the first turn, and the turns of any that the system refuses.
            let helpers = Vec::from_iter((0..threads).map(|turn| {
                let (sender, receiver) = mpsc::sync_channel(1);
                let mut starts = starts.clone().skip(turn).step_by(threads);
                let help = move || starts.try_for_each(|start| sender.send(scan(start)));
                if turn > 0 {
                    _ = thread::Builder::new().spawn_scoped(scope, help);
                }
                receiver
            }));
            for (start, helper) in starts.zip(helpers.iter().cycle()) {
                index.enter(start, &helper.recv().unwrap_or_else(|_| scan(start))?);
            }
            Ok(index)
        })
    }

    /// The places of the `anchors` count from `start`.
    fn enter(&mut self, start: u64, anchors: &[(usize, u64)]) {
        for (number, &(at, hash)) in anchors.iter().enumerate() {
            self.prefetch(&anchors[number..]);
            let slot = self.slot(hash);
            let mut new = tag(hash) | ((start + at as u64) / GRAIN % AMBIGUOUS);
            for entry in &mut self.buckets[slot] {
                if *entry == 0 {
                    *entry = new;
                    break;
                } else if tag(*entry) == tag(hash) {
                    (*entry, new) = (*entry | AMBIGUOUS, new | AMBIGUOUS);
                }
            }
        }
    }

    /// Starts to load the bucket of an anchor that comes a little later.
    #[inline(always)]
    pub fn prefetch(&self, coming: &[(usize, u64)]) {
        if let Some(&(_, hash)) = coming.get(AHEAD) {
            prefetch(self.buckets.as_ptr().wrapping_add(self.slot(hash)));
        }
    }

    /// Of the places that have the key with this `hash`, the nearest to `expected`, and whether it is the only one.
    pub fn nearest(&self, hash: u64, expected: u64) -> Option<(u64, bool)> {
        let entries =
            self.buckets[self.slot(hash)].iter().filter(|&&entry| tag(entry) == tag(hash));
        let places = entries.map(|entry| (entry % AMBIGUOUS * GRAIN, entry & AMBIGUOUS == 0));
        places.min_by_key(|(place, _)| place.abs_diff(expected))
    }

    /// The usual distance between the anchors in use, in bytes.
    pub fn spacing(&self) -> usize {
        256 * ((self.thinning >> 24) as usize + 1)
    }

    fn slot(&self, hash: u64) -> usize {
        hash as usize & (self.buckets.len() - 1)
    }

    /// The anchors of `bytes` that are in use, with their hashes.
    pub fn anchors_of(&self, kernel: Kernel, bytes: &[u8]) -> Vec<(usize, u64)> {
        let mut found = Vec::new();
        add_anchors(kernel, self.thinning, bytes, 0, &mut found);
        found
    }
}

/// Places count from `start`.
fn add_anchors(
    kernel: Kernel,
    thinning: u64,
    bytes: &[u8],
    start: usize,
    found: &mut Vec<(usize, u64)>,
) {
    anchors::for_each::<256>(kernel, bytes, |at, hash| {
        if hash & thinning == 0 {
            found.push((start + at, hash));
        }
    });
}

/// Never 0, which marks a free entry.
fn tag(hash: u64) -> u64 {
    (hash >> TAG_SHIFT | 1) << TAG_SHIFT
}
