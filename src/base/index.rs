//! A hash table from the anchors of a base to their places.

use crate::anchors;
use crate::error::BaseFault;
use crate::kernel::Kernel;
use crate::kernel::lanes::prefetch;

/// The most entries, of 8 bytes each. A larger base has fewer of its anchors indexed.
const MOST_ENTRIES: u64 = 1 << 24;

/// The base is read this many bytes at a time.
const CHUNK: usize = 256 << 10;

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
    pub fn build(
        kernel: Kernel,
        size: u64,
        read: impl Fn(&mut [u8], u64) -> Result<(), BaseFault>,
    ) -> Result<Index, BaseFault> {
        let wanted = (size / 128).next_power_of_two().max(WAYS as u64);
        let thinning = ((wanted / MOST_ENTRIES).max(2) / 2 - 1) << 24;
        let mut index =
            Index { buckets: vec![[0; WAYS]; wanted.min(MOST_ENTRIES) as usize / WAYS], thinning };
        let (mut chunk, mut anchors) = (vec![0; CHUNK], Vec::new());
        for start in (0..size).step_by(CHUNK) {
            let chunk = &mut chunk[..(size - start).min(CHUNK as u64) as usize];
            read(chunk, start)?;
            index.find_anchors(kernel, chunk, &mut anchors);
            for (number, &(at, hash)) in anchors.iter().enumerate() {
                index.prefetch(&anchors[number..]);
                let slot = index.slot(hash);
                let mut new = tag(hash) | ((start + at as u64) / GRAIN % AMBIGUOUS);
                for entry in &mut index.buckets[slot] {
                    if *entry == 0 {
                        *entry = new;
                        break;
                    } else if tag(*entry) == tag(hash) {
                        (*entry, new) = (*entry | AMBIGUOUS, new | AMBIGUOUS);
                    }
                }
            }
        }
        Ok(index)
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

    /// Lists the anchors of `bytes` that are in use, with their hashes.
    pub fn find_anchors(&self, kernel: Kernel, bytes: &[u8], found: &mut Vec<(usize, u64)>) {
        found.clear();
        anchors::for_each::<256>(kernel, bytes, |at, hash| {
            if hash & self.thinning == 0 {
                found.push((at, hash));
            }
        });
    }
}

/// Never 0, which marks a free entry.
fn tag(hash: u64) -> u64 {
    (hash >> TAG_SHIFT | 1) << TAG_SHIFT
}
