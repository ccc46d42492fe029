//! The own bytes of the latest blocks, which copies may name.

use std::collections::{BTreeMap, VecDeque};
use std::ops::RangeInclusive;

/// A block counts as at least this many bytes, which bounds the number of blocks in a window.
const MIN_WEIGHT: u64 = 1024;

/// The size of a window, as the power of two that a block states.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct WindowSize(pub u8);

impl WindowSize {
    pub const POWERS: RangeInclusive<u8> = 10..=32;

    pub fn bytes(self) -> u64 {
        1 << self.0
    }
}

/// How much of a window a block with so many own bytes takes.
pub(crate) fn weight_of(own_size: usize) -> u64 {
    (own_size as u64).max(MIN_WEIGHT)
}

/// Something for each block in the window, by a key. The oldest leaves first.
#[derive(Debug)]
pub(crate) struct Window<T> {
    items: BTreeMap<u64, T>,
    /// The keys and weights, oldest first.
    arrivals: VecDeque<(u64, u64)>,
    pub weight: u64,
}

impl<T> Window<T> {
    pub fn new() -> Window<T> {
        Window { items: BTreeMap::new(), arrivals: VecDeque::new(), weight: 0 }
    }

    /// Adds a block, unless it has no own bytes, and drops the oldest until the rest fit `size`.
    pub fn add(&mut self, key: u64, item: T, own_size: usize, size: u64) {
        if own_size > 0 && !self.items.contains_key(&key) {
            self.items.insert(key, item);
            self.arrivals.push_back((key, weight_of(own_size)));
            self.weight += weight_of(own_size);
        }
        self.shrink_to(size);
    }

    pub fn shrink_to(&mut self, size: u64) {
        while self.weight > size
            && let Some((oldest, weight)) = self.arrivals.pop_front()
        {
            self.items.remove(&oldest);
            self.weight -= weight;
        }
    }

    pub fn get_mut(&mut self, key: u64) -> Option<&mut T> {
        self.items.get_mut(&key)
    }

    pub fn at_or_before(&self, key: u64) -> Option<(u64, &T)> {
        self.items.range(..=key).next_back().map(|(&key, item)| (key, item))
    }
}
