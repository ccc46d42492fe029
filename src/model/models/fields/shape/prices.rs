//! What a field of binary records would cost as a column, judged from a sample of rows.

use crate::huffman::entropy::log2;
use crate::kernel::lanes::chunk_at;
use crate::model::columns::{MAX_DISTINCT, decimal_bits};
use crate::model::probe::hash::SCRAMBLER;
use std::ops::Range;

/// The sample has 1/N of the rows, within these bounds. They lie apart, since neighbours are often alike.
const SHARE: usize = 192;
const SAMPLED_ROWS: Range<usize> = 96..1024;

/// A column takes time to code, so it is charged this many bits per row.
pub(super) const COLUMN_PRICE: f32 = 0.4;

/// The bits that a delta costs beyond the logarithm of its size.
const DIFFERENCE_PRICE: f32 = 3.0;

/// A dictionary of floats is sorted, and so takes about this fraction of what the sample suggests.
const FLOAT_DISCOUNT: f32 = 0.75;

/// A field gets no dictionary if this share of its sampled values occur only once. Joined fields are
/// held to the lower share.
const MAX_ONCE: f32 = 0.85;
const MAX_ONCE_JOINED: f32 = 0.5;

/// Two fields are joined only if that leaves at most this share of their bits, since it rules out deltas.
const JOINED_SHARE: f32 = 0.85;

#[derive(Clone, Copy, Default)]
pub(super) struct Price {
    /// In each row.
    pub bits: f32,
    has_dictionary: bool,
}

pub(super) struct Sample<'a> {
    bytes: &'a [u8],
    record: usize,
    /// Where each sampled row starts. Two more rows and a word can be read after it.
    starts: Vec<usize>,
    /// The place in a record that was last read, and there the word of each sampled row and of the row after it.
    place: Option<usize>,
    words: Vec<u64>,
    next_words: Vec<u64>,
    /// For the field in hand: a hash of each row's value, and where it differs from the next row's.
    keys: Vec<u64>,
    changes: Vec<u64>,
    counts: Vec<u16>,
}

impl Sample<'_> {
    pub fn of(bytes: &[u8], record: usize) -> Option<Sample<'_>> {
        let rows = (bytes.len().checked_sub(16)? / record).checked_sub(2)?;
        let picks = (rows / SHARE).clamp(SAMPLED_ROWS.start, SAMPLED_ROWS.end);
        let gap = Some(rows / picks).filter(|&gap| gap > 0)?;
        // Uneven steps keep out of step with any rhythm in the rows.
        let starts = (0..picks).map(|pick| (pick * rows / picks + pick * pick % gap) * record);
        let counts = vec![0; (32 * picks).next_power_of_two()];
        let [words, next_words, keys, changes] = [(); 4].map(|()| vec![0; picks]);
        Some(Sample {
            bytes,
            record,
            starts: starts.collect(),
            place: None,
            words,
            next_words,
            keys,
            changes,
            counts,
        })
    }

    /// The cheapest way to code a number, whose bytes would take `apart` bits each by itself.
    #[inline(always)]
    pub fn number(&mut self, field: Range<usize>, apart: f32) -> Price {
        let (unused, mut steps) = (64 - 8 * field.len(), 0);
        self.read_words(field.start);
        for (&word, &next) in self.words.iter().zip(&self.next_words) {
            let step = next.wrapping_sub(word);
            steps += (((step << unused) as i64 >> unused).unsigned_abs() | 1).ilog2();
        }
        let differences = steps as f32 / self.starts.len() as f32 + DIFFERENCE_PRICE;
        let values = self
            .starts
            .iter()
            .step_by(self.starts.len() / 16)
            .map(|start| &self.bytes[start + field.start..start + field.end]);
        let decimals = (field.len() >= 4).then(|| decimal_bits(values)).flatten();
        let unlisted = differences.min(apart).min(decimals.unwrap_or(apart));
        let most_once = if field.len() > 2 { MAX_ONCE } else { 1.0 };
        let discount = if decimals.is_some() { FLOAT_DISCOUNT } else { 1.0 };
        let listed = self.dictionary_bits(field, apart, most_once) * discount;
        Price { bits: listed.min(unlisted), has_dictionary: listed < unlisted + COLUMN_PRICE }
    }

    /// Two neighbours as one field, if they go together as the pieces of a name do.
    #[inline(always)]
    pub fn joined(
        &mut self,
        first: &(Range<usize>, Price),
        second: &(Range<usize>, Price),
    ) -> Option<Price> {
        let (field, apart) = (first.0.start..second.0.end, first.1.bits + second.1.bits);
        let listed = self.dictionary_bits(field.clone(), apart, MAX_ONCE_JOINED);
        if listed < JOINED_SHARE * apart + COLUMN_PRICE {
            return Some(Price { bits: listed, has_dictionary: true });
        }
        let is_text = |value: &&[u8]| value.iter().all(|byte| matches!(byte, 0 | b' '..=b'~'));
        let is_free_text = !first.1.has_dictionary
            && first.0.len() > 1
            && self.values(&field).filter(is_text).count() * 4 > self.starts.len() * 3;
        is_free_text.then_some(Price { bits: apart, has_dictionary: false })
    }

    fn values(&self, field: &Range<usize>) -> impl Iterator<Item = &[u8]> {
        self.starts.iter().map(|start| &self.bytes[start + field.start..start + field.end])
    }

    #[inline(always)]
    fn read_words(&mut self, place: usize) {
        if self.place.replace(place) == Some(place) {
            return;
        }
        let word_at =
            |at: usize| chunk_at(self.bytes, at).map_or(0, |&word| u64::from_le_bytes(word));
        for ((word, next), start) in
            self.words.iter_mut().zip(&mut self.next_words).zip(&self.starts)
        {
            (*word, *next) = (word_at(start + place), word_at(start + place + self.record));
        }
    }

    /// The bits in each row for a dictionary of a field's values, `each` bits for one, and their indices.
    #[inline(always)]
    fn dictionary_bits(&mut self, field: Range<usize>, each: f32, most_once: f32) -> f32 {
        let (sampled, rows) = (self.starts.len() as f32, (self.bytes.len() / self.record) as f32);
        let repeated = self.read_field(&field) as f32 / sampled;
        let (slots, possible) = (self.counts.len() as f32, (1 << (8 * field.len().min(3))) as f32);
        let counts = self.count_values();
        let seen = counts.len() as f32;
        let [once, twice] =
            [1, 2].map(|times| counts.iter().filter(|&&count| count == times).count() as f32);
        // The values that the sample missed, by A. Chao's estimator (1984). Some of those seen
        // twice only share a slot.
        let missed = once * once / (2.0 * (twice - once * once / slots).max(0.0) + 1.0);
        let listed = (seen + missed.min(rows * once / sampled)).min(possible);
        if listed > (MAX_DISTINCT as f32).min(rows / 2.0) || once > sampled * most_once {
            return f32::INFINITY;
        }
        let known: f32 =
            counts.iter().map(|&count| count as i32 as f32).map(|count| count * log2(count)).sum();
        let rare = once * log2(1.0 + (listed - seen).max(0.0) / once.max(1.0));
        let bits = log2(sampled) + (rare - known) / sampled;
        // A value that is the last one again costs little.
        let (surprise, changed) = (|share: f32| -share * log2(share.max(0.001)), 1.0 - repeated);
        let bits = bits.min(surprise(repeated) + surprise(changed) + changed * bits);
        // No codeword is shorter than a bit, but repeats take over where that matters.
        bits.max((2.0 * bits).min(1.0)) + listed * each / rows
    }

    /// Hashes the values of a field. Gives the number of rows in which it is the same as in the next.
    #[inline(always)]
    fn read_field(&mut self, field: &Range<usize>) -> usize {
        self.keys.fill(0);
        self.changes.fill(0);
        for at in field.clone().step_by(8) {
            self.read_words(at);
            let (mask, pairs) =
                (u64::MAX >> bits_past(field, at), self.words.iter().zip(&self.next_words));
            for ((key, change), (&word, &next)) in
                self.keys.iter_mut().zip(&mut self.changes).zip(pairs)
            {
                let mixed = (*key ^ word & mask).wrapping_mul(SCRAMBLER);
                (*key, *change) =
                    ((mixed ^ mixed >> 32).wrapping_mul(SCRAMBLER), *change | (word ^ next) & mask);
            }
        }
        self.changes.iter().filter(|&&change| change == 0).count()
    }

    /// How often each value of the field in hand occurs.
    #[inline(always)]
    fn count_values(&mut self) -> &[u64] {
        if self.keys.iter().all(|&key| key == self.keys[0]) {
            self.keys[0] = self.keys.len() as u64;
            return &self.keys[..1];
        }
        let shift = 64 - self.counts.len().ilog2();
        self.keys.iter().for_each(|key| self.counts[(key >> shift) as usize] += 1);
        // Each count is kept only if it is not 0, and is then cleared, without a branch.
        let mut distinct = 0;
        for row in 0..self.keys.len() {
            let count = std::mem::take(&mut self.counts[(self.keys[row] >> shift) as usize]);
            self.keys[distinct] = count.into();
            distinct += usize::from(count > 0);
        }
        &self.keys[..distinct]
    }
}

/// The bits of the word at `at` that lie past the end of `field`.
#[inline(always)]
fn bits_past(field: &Range<usize>, at: usize) -> usize {
    8 * (at + 8).saturating_sub(field.end)
}
