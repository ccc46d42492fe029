//! The sizes in a record, which all follow from its group's size and the percentage.

use super::LABEL;

/// The most bytes in a group.
pub(crate) const MAX_GROUP: usize = 41 << 20;

pub(crate) const MAX_PERCENT: u8 = 100;

/// The erasure code works on multiples of this many bytes.
pub(super) const UNIT: usize = 64;

/// A disk's sector, and so the usual extent of damage.
const MAX_SHARD: usize = 4096;

/// What the last record of a frame may take beyond its share, so that small archives get a few packets.
const ALLOWANCE: u64 = 800;

/// What inner records give up, and the record after them gets. The last group of a large archive may
/// be tiny, and its own share would not cover one bad sector.
const RESERVE: u64 = 64 << 10;

/// Where a record stands in its frame, by the number that its labels give.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Turn {
    Inner,
    Only,
    /// After inner records.
    Last,
}

impl Turn {
    pub fn of(is_first: bool, is_last: bool) -> Turn {
        match (is_first, is_last) {
            (_, false) => Turn::Inner,
            (true, true) => Turn::Only,
            (false, true) => Turn::Last,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Shape {
    /// The bytes in the group.
    pub size: usize,
    pub percent: u8,
    pub turn: Turn,
}

impl Shape {
    pub fn ends_frame(self) -> bool {
        self.turn != Turn::Inner
    }

    /// Smaller shards lose less to a bad byte, but each costs a checksum.
    pub fn shard_size(self) -> usize {
        1 << (16 * self.size).isqrt().clamp(UNIT, MAX_SHARD).ilog2()
    }

    pub fn shards(self) -> usize {
        self.size.div_ceil(self.shard_size())
    }

    /// The number of packets: as many as fit in the percentage and 0.3% more.
    pub fn packets(self) -> usize {
        let share = self.size as u64 * (10 * u64::from(self.percent) + 3) / 1000;
        let budget = match self.turn {
            Turn::Inner => share.saturating_sub(RESERVE + MAX_SHARD as u64),
            Turn::Only => share + ALLOWANCE,
            Turn::Last => share + ALLOWANCE + RESERVE,
        } as usize;
        // The fragments hold the checksums twice over, and each is rounded up to a unit.
        let rest = budget.saturating_sub(LABEL + 8 * self.shards());
        (rest / (LABEL + UNIT + self.shard_size())).max(1)
    }

    /// How many fragments, whichever they are, give the shards' checksums.
    pub fn needed_fragments(self) -> usize {
        self.packets().div_ceil(2)
    }

    pub fn fragment_size(self) -> usize {
        (4 * self.shards()).div_ceil(self.needed_fragments()).next_multiple_of(UNIT)
    }

    pub fn packet_size(self) -> usize {
        LABEL + self.fragment_size() + self.shard_size()
    }

    /// Where the label that closes the packets starts.
    pub fn closing(self) -> usize {
        self.packets() * self.packet_size()
    }

    /// The zeros after that label. They start the next group on a sector, so that a bad sector costs
    /// one shard and not two.
    pub fn padding(self) -> usize {
        if self.ends_frame() {
            0
        } else {
            (self.size + self.closing() + LABEL).wrapping_neg() % MAX_SHARD
        }
    }

    pub fn record_size(self) -> usize {
        self.closing() + LABEL + self.padding()
    }
}
