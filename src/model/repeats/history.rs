//! For each hash, the last few places that had it.
//!
//! They lie side by side in a row, the latest first, and one vector comparison finds those with
//! the right tag, as in zstd's row search. Strings of each hashed length have their own rows, so
//! that the many short matches do not crowd out the long ones.

use super::compare::{MARGIN, SCRAMBLER, TAG_BITS, WORD, word_at};
use crate::kernel::lanes::{fetch, places_of};
use crate::wire::aligned;

/// Rows are fetched this many places before they are needed.
const AHEAD: usize = 8;

/// Of a longer stretch without a search, only so many places at each end are entered.
const ENTERED: usize = 32;

const ENTRY: usize = 4;

/// What lasts from one part of a block to the next.
#[derive(Debug, Default)]
pub(super) struct Memory {
    rows: Vec<u8>,
    /// The size of each table, as a power of two.
    bits: u32,
}

impl Memory {
    /// Forgets all places, for a block of `size` bytes.
    pub fn reset(&mut self, size: usize, tables: usize, largest: usize) {
        self.bits = (size.max(64).ilog2() + 4).min(largest.ilog2());
        aligned(&mut self.rows, tables << self.bits).fill(0);
    }
}

/// `TABLES` tables with rows of `ROW` bytes.
pub(super) struct History<'a, const ROW: usize, const TABLES: usize> {
    pub block: &'a [u8],
    rows: &'a mut [[u8; ROW]],
    row_bits: u32,
    /// For each table, what the two words at a place are multiplied by.
    factors: [[u64; 2]; TABLES],
    entered: usize,
}

impl<'a, const ROW: usize, const TABLES: usize> History<'a, ROW, TABLES> {
    /// The `hashed` lengths rise, and are at most 16.
    #[inline(always)]
    pub fn new(
        block: &'a [u8],
        start: usize,
        hashed: [usize; TABLES],
        memory: &'a mut Memory,
    ) -> Self {
        let rows = aligned(&mut memory.rows, TABLES << memory.bits).as_chunks_mut().0;
        let keeping =
            |factor: u64, bytes: usize| factor.unbounded_shl(8 * WORD.saturating_sub(bytes) as u32);
        let factors = hashed.map(|length| {
            [
                keeping(SCRAMBLER, length),
                keeping(SCRAMBLER.rotate_left(23) | 1, length.saturating_sub(WORD)),
            ]
        });
        History { block, rows, row_bits: memory.bits - ROW.ilog2(), factors, entered: start }
    }

    /// The first place too near the end to search from.
    #[inline(always)]
    pub fn end(&self) -> usize {
        self.block.len().saturating_sub(MARGIN)
    }

    #[inline(always)]
    fn rows_and_tags(&self, place: usize) -> [(usize, u8); TABLES] {
        let words = [word_at(self.block, place), word_at(self.block, place + WORD)];
        let mut found = [(0, 0); TABLES];
        for (table, (found, factors)) in found.iter_mut().zip(&self.factors).enumerate() {
            let mut product = words[0].wrapping_mul(factors[0]);
            if table == TABLES - 1 {
                product = product.wrapping_add(words[1].wrapping_mul(factors[1]));
            }
            let hash = (product >> (64 - self.row_bits - TAG_BITS)) as usize;
            *found = ((hash >> TAG_BITS) * TABLES + table, hash as u8);
        }
        found
    }

    #[inline(always)]
    fn enter(&mut self, place: usize, rows: [(usize, u8); TABLES]) {
        for (row, _) in self.rows_and_tags((place + AHEAD).min(self.end())) {
            fetch(self.rows.as_ptr().wrapping_add(row));
        }
        for (row, tag) in rows {
            let row = &mut self.rows[row];
            row.copy_within(..ROW - ENTRY, ENTRY);
            row[..ENTRY]
                .copy_from_slice(&((place as u32) << TAG_BITS | u32::from(tag)).to_le_bytes());
        }
    }

    /// Calls `each` with the earlier places that seem to match at `at`: table by table, the latest
    /// first. Each call must be for a later place than the last.
    #[inline(always)]
    pub fn search(&mut self, at: usize, mut each: impl FnMut(usize)) {
        let mut place = std::mem::replace(&mut self.entered, at + 1);
        let gap = place + ENTERED;
        while place < at {
            self.enter(place, self.rows_and_tags(place));
            place += 1;
            if place == gap {
                place = place.max(at - ENTERED);
            }
        }
        let rows = self.rows_and_tags(at);
        for (row, tag) in rows {
            let row = &self.rows[row];
            let mut tagged = places_of(tag, row) & 0x1111_1111_1111_1111;
            while tagged != 0 {
                let entry = row.as_chunks().0[tagged.trailing_zeros() as usize % ROW / ENTRY];
                each((u32::from_le_bytes(entry) >> TAG_BITS) as usize);
                tagged &= tagged - 1;
            }
        }
        self.enter(at, rows);
    }
}
