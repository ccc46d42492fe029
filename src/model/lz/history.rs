//! The match finder of the lazy and optimal parsers: for each hash, the last few places that had it.
//!
//! They lie side by side in a row, the latest first, and one vector comparison finds those with
//! the right tag, as in zstd's row search. Strings of each hashed length have their own hash
//! table, so that the many short matches do not crowd out the long ones.

use super::compare::{Hasher, TAG_BITS, Text};
use crate::kernel::Kernel;
use crate::kernel::lanes::{places_of, prefetch};
use crate::model::interface::Guide;

/// Rows are prefetched this many places before they are needed.
const AHEAD: usize = 8;

/// From this match length on, only one place at each end enters the hash tables. More would push
/// the starts of such matches out of their rows.
const HUGE: usize = 1 << 10;

const ENTRY: usize = 4;

/// After this many writes, it is quicker to copy all the rows back than those that were written.
const JOURNAL_SIZE: usize = 4 << 10;

/// What a [`History`] is made from.
pub(super) struct Finder<'a, const W: usize> {
    pub kernel: Kernel,
    pub text: Text<'a, W>,
    pub start: usize,
    /// The key length of each hash table, in symbols.
    pub hashed: &'a [usize],
    /// The hash tables, whose size is a power of two.
    pub rows: &'a mut [u8],
    /// Of the first `dictionary` places, every `stride`th is entered before the search.
    pub dictionary: usize,
    pub stride: usize,
    /// Of a long match, only this many places at each end are entered.
    pub ends: usize,
    pub good_saving: i64,
    pub guides: &'a [Guide],
    /// Records which rows the search writes, up to [`JOURNAL_SIZE`] of them, for [`undo`].
    pub journal: &'a mut Vec<u32>,
}

/// `TABLES` hash tables with rows of `ROW` bytes. The bound on a row keeps the time linear.
pub(super) struct History<'a, const W: usize, const ROW: usize, const TABLES: usize> {
    pub text: Text<'a, W>,
    rows: &'a mut [[u8; ROW]],
    row_bits: u32,
    hashers: [Hasher; TABLES],
    entered: usize,
    ends: usize,
    journal: &'a mut Vec<u32>,
}

impl<'a, const W: usize, const ROW: usize, const TABLES: usize> History<'a, W, ROW, TABLES> {
    /// The most 64-bit words that are hashed.
    const WORDS: usize = if W == 1 { 2 } else { 4 };

    #[inline(always)]
    pub fn new(finder: Finder<'a, W>) -> Self {
        let Finder { text, start, hashed, rows, dictionary, stride, .. } = finder;
        finder.journal.clear();
        let rows = rows.as_chunks_mut().0;
        let hashers = std::array::from_fn(|table| Hasher::of_bytes(hashed[table] * W));
        let mut history = History {
            text,
            row_bits: (rows.len() / TABLES).ilog2(),
            rows,
            hashers,
            entered: start,
            ends: finder.ends,
            journal: finder.journal,
        };
        for place in (0..dictionary.min(text.limit())).step_by(stride) {
            history.enter(place, history.rows_and_tags(place), AHEAD * stride);
        }
        history
    }

    #[inline(always)]
    fn rows_and_tags(&self, place: usize) -> [(usize, u8); TABLES] {
        self.rows_and_tags_in(self.text, place)
    }

    #[inline(always)]
    fn rows_and_tags_in(&self, text: Text<W>, place: usize) -> [(usize, u8); TABLES] {
        let mut found = [(0, 0); TABLES];
        for (table, (found, &hasher)) in found.iter_mut().zip(&self.hashers).enumerate() {
            let hash = text.hash(place, hasher, Self::WORDS, self.row_bits + TAG_BITS);
            *found = ((hash >> TAG_BITS) * TABLES + table, hash as u8);
        }
        found
    }

    /// Inserts `place` into its hash rows, and prefetches the rows of the place that far `ahead`.
    #[inline(always)]
    fn enter(&mut self, place: usize, rows: [(usize, u8); TABLES], ahead: usize) {
        for (row, _) in self.rows_and_tags((place + ahead).min(self.text.limit())) {
            prefetch(self.rows.as_ptr().wrapping_add(row));
        }
        for (row, tag) in rows {
            if self.journal.len() < JOURNAL_SIZE {
                self.journal.push(row as u32);
            }
            let row = &mut self.rows[row];
            row.copy_within(..ROW - ENTRY, ENTRY);
            row[..ENTRY]
                .copy_from_slice(&((place as u32) << TAG_BITS | u32::from(tag)).to_le_bytes());
        }
    }

    /// Leaves out the places before `at`. Entering all of some noise would push its start out of
    /// the hash tables before a copy of it comes.
    #[inline(always)]
    pub fn skip_to(&mut self, at: usize) {
        self.entered = at;
    }

    /// The first place that has been neither entered nor left out.
    #[inline(always)]
    pub fn next(&self) -> usize {
        self.entered
    }

    /// Calls `each` with the earlier places that seem to match at `at`: table by table, the latest
    /// first. Each call must be for a later place than the last.
    #[inline(always)]
    pub fn search(&mut self, at: usize, each: impl FnMut(usize)) {
        let mut place = std::mem::replace(&mut self.entered, at + 1);
        let entered = if at.saturating_sub(place) < HUGE { self.ends } else { 1 };
        let gap = place + entered;
        while place < at {
            self.enter(place, self.rows_and_tags(place), AHEAD);
            place += 1;
            if place == gap {
                place = place.max(at - entered);
            }
        }
        let rows = self.rows_and_tags(at);
        self.visit(rows, each);
        self.enter(at, rows, AHEAD);
    }

    /// As [`History::search`], for a place in other text, which is not entered.
    #[inline(always)]
    pub fn look_up(&self, text: Text<W>, at: usize, each: impl FnMut(usize)) {
        self.visit(self.rows_and_tags_in(text, at), each);
    }

    #[inline(always)]
    fn visit(&self, rows: [(usize, u8); TABLES], mut each: impl FnMut(usize)) {
        for (row, tag) in rows {
            let row = &self.rows[row];
            let mut tagged = places_of(tag, row) & 0x1111_1111_1111_1111;
            while tagged != 0 {
                let entry = row.as_chunks().0[tagged.trailing_zeros() as usize % ROW / ENTRY];
                each((u32::from_le_bytes(entry) >> TAG_BITS) as usize);
                tagged &= tagged - 1;
            }
        }
    }
}

/// Makes `rows` the same as they were `before` the search that left this `journal`.
pub(super) fn undo<const ROW: usize>(journal: &[u32], rows: &mut [u8], before: &[u8]) {
    if journal.len() == JOURNAL_SIZE {
        return rows.copy_from_slice(before);
    }
    let (rows, before) = (rows.as_chunks_mut::<ROW>().0, before.as_chunks().0);
    journal.iter().for_each(|&row| rows[row as usize] = before[row as usize]);
}
