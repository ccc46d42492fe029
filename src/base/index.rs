//! Finding where in a base some content lies, however it has moved, by its anchors.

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

/// Of the places that have a key, one is believed if it is this close to where the last hit points.
const IN_STEP: u64 = 16 << 10;

/// After this many bytes with no hit that is believed, any is.
const LONELY: usize = 8 << 10;

/// An entry is a tag from the hash, this flag for a key that occurs again, and a place. 0 is free.
const AMBIGUOUS: u64 = 1 << 40;
const TAG_SHIFT: u32 = 41;

#[derive(Debug)]
pub(crate) struct Index {
    buckets: Vec<[u64; WAYS]>,
    /// An anchor is used only if its hash has none of these bits.
    thinning: u64,
}

/// An anchor of the input that the base has too.
#[derive(Clone, Copy)]
pub(crate) struct Hit {
    pub at: usize,
    pub in_base: u64,
    /// Whether this is only one of the places that have the key, and nothing speaks for it.
    pub is_ambiguous: bool,
    /// Whether the anchor before it is one that the base lacks.
    pub follows_miss: bool,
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
            for &(at, hash) in &anchors {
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

    /// `offset` is where the bytes lie in the input, and so the first guess at their place in the base.
    pub fn hits(&self, kernel: Kernel, bytes: &[u8], offset: u64) -> Vec<Hit> {
        let mut anchors = Vec::new();
        self.find_anchors(kernel, bytes, &mut anchors);
        let (mut has_missed, mut believed) = (false, None::<Hit>);
        let hit = |(at, hash): (usize, u64)| {
            let follows_miss = std::mem::replace(&mut has_missed, true);
            let expected =
                believed.map_or(offset, |last| last.in_base.wrapping_sub(last.at as u64));
            let place = |entry: &u64| entry % AMBIGUOUS * GRAIN;
            let distance = |entry: &&u64| place(entry).abs_diff(expected.wrapping_add(at as u64));
            let entries = self.buckets[self.slot(hash)].iter();
            let entry = entries.filter(|&&entry| tag(entry) == tag(hash)).min_by_key(distance)?;
            let is_ambiguous = entry & AMBIGUOUS != 0
                && distance(&entry) > IN_STEP
                && at - believed.map_or(0, |last| last.at) < LONELY;
            let hit = Hit { at, in_base: place(entry), is_ambiguous, follows_miss };
            (has_missed, believed) = (false, if is_ambiguous { believed } else { Some(hit) });
            Some((hit, entry & AMBIGUOUS == 0))
        };
        straightened(anchors.into_iter().filter_map(hit))
    }

    /// The usual distance between the anchors in use, in bytes.
    pub fn spacing(&self) -> usize {
        256 * ((self.thinning >> 24) as usize + 1)
    }

    fn slot(&self, hash: u64) -> usize {
        hash as usize & (self.buckets.len() - 1)
    }

    /// Lists the anchors of `bytes` that are in use, with their hashes.
    fn find_anchors(&self, kernel: Kernel, bytes: &[u8], found: &mut Vec<(usize, u64)>) {
        found.clear();
        anchors::for_each::<256>(kernel, bytes, |at, hash| {
            if hash & self.thinning == 0 {
                prefetch(self.buckets.as_ptr().wrapping_add(self.slot(hash)));
                found.push((at, hash));
            }
        });
    }
}

/// Where two unique hits have the same shift from input to base, gives the hits between them that shift too.
/// A bucket holds only the first few places of common content, so those hits may point to another copy.
fn straightened(hits: impl Iterator<Item = (Hit, bool)>) -> Vec<Hit> {
    let (mut all, mut last_unique) = (Vec::<Hit>::new(), None::<usize>);
    for (hit, is_unique) in hits {
        if is_unique && let Some(last) = last_unique.replace(all.len()) {
            let Hit { at, in_base, .. } = all[last];
            let in_line = |hit: &Hit| in_base + (hit.at - at) as u64;
            if in_line(&hit).abs_diff(hit.in_base) < GRAIN {
                for between in &mut all[last + 1..] {
                    if in_line(between).abs_diff(between.in_base) > IN_STEP {
                        (between.in_base, between.is_ambiguous) = (in_line(between), false);
                    }
                }
            }
        }
        all.push(hit);
    }
    all
}

/// Never 0, which marks a free entry.
fn tag(hash: u64) -> u64 {
    (hash >> TAG_SHIFT | 1) << TAG_SHIFT
}
