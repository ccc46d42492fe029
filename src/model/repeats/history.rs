//! For each hash, the last few places that had it.
//!
//! They lie side by side in a row. A search then waits for memory about twice, where following a
//! hash chain would wait once for every place.

use super::compare::{PLACE_BITS, TAG_BITS, WORD, common_length, empty_table, hash, word_at};

/// A match this long ends a search.
pub(super) const LONG_ENOUGH: usize = 256;

/// The most rows, and the most places in all of them.
const ROW_BITS: u32 = 16;
const TABLE_BITS: u32 = 20;

pub(super) struct History<'a> {
    pub bytes: &'a [u8],
    hashed: usize,
    /// Rows of `depth` entries, each a tag above a place.
    table: &'a mut [u32],
    depth: usize,
    row_bits: u32,
    /// By row: the slot of the latest place. The earlier ones follow it, wrapping round.
    latest: Vec<u8>,
    entered: usize,
}

impl<'a> History<'a> {
    /// `depth` is a power of two up to 64.
    pub fn new(bytes: &'a [u8], depth: usize, table: &'a mut Vec<u32>) -> History<'a> {
        let most_bits = TABLE_BITS.min(ROW_BITS + depth.ilog2());
        let (table, bits) = empty_table(table, bytes.len().max(depth), most_bits);
        let row_bits = bits - depth.ilog2();
        // In much data, the many short matches would crowd the long ones out of a row.
        let hashed = if depth >= 64 || bytes.len() < 128 << 10 { 4 } else { 5 };
        History {
            bytes,
            hashed,
            table,
            depth,
            row_bits,
            latest: vec![0; 1 << row_bits],
            entered: 0,
        }
    }

    /// The first place too near the end to search from.
    pub fn end(&self) -> usize {
        self.bytes.len().saturating_sub(WORD)
    }

    #[inline(always)]
    fn row_and_tag(&self, place: usize) -> (usize, u32) {
        let hash = hash(word_at(self.bytes, place), self.hashed, self.row_bits + TAG_BITS);
        (hash >> TAG_BITS, (hash as u32) << PLACE_BITS)
    }

    /// Calls `found(length, offset)` for ever longer and farther matches at `at`, all longer than
    /// `longest`, which is at least 3. Each call must be for a later place than the last.
    #[inline(always)]
    pub fn search(&mut self, at: usize, mut longest: usize, mut found: impl FnMut(usize, usize)) {
        let (bytes, depth) = (self.bytes, self.depth);
        for place in std::mem::replace(&mut self.entered, at)..at {
            let (row, tag) = self.row_and_tag(place);
            let slot = usize::from(self.latest[row]).wrapping_sub(1) & (depth - 1);
            self.latest[row] = slot as u8;
            self.table[row * depth + slot] = tag | place as u32;
        }
        let (row, tag) = self.row_and_tag(at);
        let (entries, latest) =
            (&self.table[row * depth..][..depth], usize::from(self.latest[row]));
        let is_tagged =
            |(slot, entry): (usize, &u32)| u64::from((entry ^ tag) >> PLACE_BITS == 0) << slot;
        let by_slot = entries.iter().enumerate().map(is_tagged).fold(0, |all, bit| all | bit);
        let mut by_age = by_slot.rotate_right(latest as u32);
        while by_age != 0 && longest < LONG_ENOUGH && at + longest < bytes.len() {
            let from = (entries[(latest + by_age.trailing_zeros() as usize) % 64] ^ tag) as usize;
            by_age &= by_age - 1;
            // A longer match must agree where the longest so far ends.
            if bytes[from + longest - 3..][..4] == bytes[at + longest - 3..][..4] {
                let length = common_length(bytes, from, at);
                if length > longest {
                    longest = length;
                    found(length, at - from);
                }
            }
        }
    }
}
