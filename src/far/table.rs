//! Where each anchor was last seen. A *position* counts own bytes from the start of the input.

use crate::kernel::lanes::prefetch;

/// An entry is the top of a hash, and below it a position. 0 is free.
const POSITION_BITS: u32 = 33;
const POSITION: u64 = (1 << POSITION_BITS) - 1;

#[derive(Debug, Default)]
pub(super) struct AnchorTable {
    entries: Vec<u64>,
}

impl AnchorTable {
    /// Makes room for the anchors of `size` bytes. The top of a hash gives its slot at any size.
    pub fn grow_for(&mut self, size: u64) {
        let wanted = (size / super::ANCHOR_SPACING as u64).next_power_of_two().max(2) as usize;
        if wanted > self.entries.len() {
            let old = std::mem::replace(&mut self.entries, vec![0; wanted]);
            old.into_iter().filter(|&entry| entry != 0).for_each(|entry| self.set(entry, entry));
        }
    }

    fn slot(&self, hash: u64) -> usize {
        (hash >> (u64::BITS - self.entries.len().trailing_zeros())) as usize
    }

    pub fn prefetch(&self, hash: u64) {
        prefetch(self.entries.as_ptr().wrapping_add(self.slot(hash)));
    }

    pub fn set(&mut self, hash: u64, position: u64) {
        let slot = self.slot(hash);
        self.entries[slot] = hash & !POSITION | position & POSITION;
    }

    /// It may be stale, so the bytes there have to be compared.
    pub fn last_before(&self, hash: u64, now: u64) -> Option<u64> {
        let entry = Some(self.entries[self.slot(hash)]).filter(|entry| entry ^ hash <= POSITION)?;
        now.checked_sub(now.wrapping_sub(entry) & POSITION)
    }
}
