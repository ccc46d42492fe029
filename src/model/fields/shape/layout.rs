//! Finding the fields of binary records: the way to cut them that makes a sample cheapest.

use super::Found;
use crate::kernel::Kernel;
use crate::model::estimate::log2;
use crate::model::fields::columns::{MOST_LISTED, decimal_bits};
use crate::model::fields::split::Cutting;
use std::ops::Range;

/// The sample has one row in so many. They lie apart, since neighbours are often alike.
const SHARE: usize = 96;
const SAMPLED_ROWS: Range<usize> = 128..1024;

/// The widths of numbers. Wider fields come from joining neighbours.
const WIDTHS: [usize; 4] = [1, 2, 4, 8];

/// What a column costs in time, as bits in each row.
const COLUMN_PRICE: f32 = 0.4;

/// The table in that range of `block`, if its records have fields worth coding apart.
pub(super) fn of(kernel: Kernel, block: &[u8], range: Range<usize>, width: usize) -> Option<Found> {
    let mut sample = Sample::of(&block[range.clone()], width)?;
    let (bits, phase, widths) = kernel.vectorized(
        #[inline(always)]
        || sample.cheapest_fields(range.start),
    );
    let rows = (range.len() - phase) / width;
    let range = range.start + phase..range.start + phase + rows * width;
    let guessed_size = Some((bits * rows as f32 / 8.0) as usize);
    Some(Found { range, cutting: Cutting::Binary(widths), guessed_size })
}

struct Sample<'a> {
    bytes: &'a [u8],
    width: usize,
    /// Where each sampled row starts. Two more rows and a word can be read after it.
    starts: Vec<usize>,
    keys: Vec<u64>,
    counts: Vec<u16>,
}

/// The bits in each row that a field would take.
#[derive(Clone, Copy, Default)]
struct Price {
    bits: f32,
    is_listed: bool,
}

impl Sample<'_> {
    fn of(bytes: &[u8], width: usize) -> Option<Sample<'_>> {
        let rows = (bytes.len().checked_sub(16)? / width).checked_sub(2)?;
        let picks = (rows / SHARE).clamp(SAMPLED_ROWS.start, SAMPLED_ROWS.end);
        let gap = Some(rows / picks).filter(|&gap| gap > 0)?;
        // Uneven steps keep out of step with any rhythm in the rows.
        let starts: Vec<usize> =
            (0..picks).map(|pick| (pick * rows / picks + pick * pick % gap) * width).collect();
        let counts = vec![0; (64 * picks).next_power_of_two()];
        Some(Sample { bytes, width, keys: vec![0; starts.len()], starts, counts })
    }

    /// The bits in a row, the bytes before the first field, and the widths of the fields. Where
    /// all else is equal, numbers lie at multiples of their width from a block's start, which was
    /// `start` bytes ago.
    #[inline(always)]
    fn cheapest_fields(&mut self, start: usize) -> (f32, usize, Vec<usize>) {
        let width = self.width;
        let mut prices = vec![[Price::default(); WIDTHS.len()]; width];
        for (kind, field) in WIDTHS.into_iter().enumerate().filter(|&(_, field)| field <= width) {
            for offset in 0..width {
                // Planes serve the bytes of a field less well than columns of their own would.
                let apart = (0..field)
                    .map(|byte| (prices[(offset + byte) % width][0].bits + 1.0).min(8.0))
                    .sum();
                prices[offset][kind] =
                    self.price(offset, field, if field == 1 { 8.0 } else { apart });
            }
        }
        let from_phase = |phase: usize| {
            // For each place, the cheapest way to the end of the record and its first step.
            let mut ways = vec![(0.0, 0); width + 1];
            for place in (0..width).rev() {
                let kinds = (0..WIDTHS.len()).filter(|&kind| place + WIDTHS[kind] <= width);
                let way = |kind: usize| {
                    let is_astray = width.is_multiple_of(WIDTHS[kind])
                        && !(start + phase + place).is_multiple_of(WIDTHS[kind]);
                    let bits = prices[(phase + place) % width][kind].bits
                        + if is_astray { COLUMN_PRICE } else { 0.0 };
                    (bits + COLUMN_PRICE + ways[place + WIDTHS[kind]].0, kind)
                };
                ways[place] = kinds.map(way).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
            }
            (phase, ways)
        };
        let phases = (0..width.min(8)).map(from_phase);
        let (phase, ways) = phases.min_by(|a, b| a.1[0].0.total_cmp(&b.1[0].0)).unwrap_or_default();

        let (mut fields, mut place) = (Vec::<(usize, Price)>::new(), 0);
        while place < width {
            let (kind, offset) = (ways[place].1, phase + place);
            let mut field = (WIDTHS[kind], prices[offset % width][kind]);
            place += field.0;
            if let Some(&last) = fields.last()
                && let Some(both) = self.joined(offset - last.0, last, field)
            {
                field = both;
                fields.pop();
            }
            fields.push(field);
        }
        let bits = fields.iter().map(|(_, price)| price.bits).sum();
        (bits, phase, fields.into_iter().map(|(width, _)| width).collect())
    }

    /// Two neighbours as one field, if they go together as the pieces of a name do.
    #[inline(always)]
    fn joined(
        &mut self,
        offset: usize,
        first: (usize, Price),
        second: (usize, Price),
    ) -> Option<(usize, Price)> {
        let (width, apart) = (first.0 + second.0, first.1.bits + second.1.bits);
        let listed = self.listed_bits(offset, width, apart, 0.5);
        if listed < 0.85 * apart + COLUMN_PRICE {
            return Some((width, Price { bits: listed, is_listed: true }));
        }
        let is_text = |&start: &usize| {
            self.bytes[start + offset..][..width].iter().all(|byte| matches!(byte, 0 | b' '..=b'~'))
        };
        let is_free_text = !first.1.is_listed
            && self.starts.iter().filter(|start| is_text(start)).count() * 4
                > self.starts.len() * 3;
        (is_free_text && first.0 > 1).then_some((width, Price { bits: apart, is_listed: false }))
    }

    #[inline(always)]
    fn word(&self, at: usize) -> u64 {
        self.bytes[at..].first_chunk().map_or(0, |&word| u64::from_le_bytes(word))
    }

    /// The cheapest way to code a number, whose bytes would take `apart` bits each by itself.
    #[inline(always)]
    fn price(&mut self, offset: usize, width: usize, apart: f32) -> Price {
        let mut listed = self.listed_bits(offset, width, apart, if width > 2 { 0.85 } else { 1.0 });
        let (unused, mut steps) = (64 - 8 * width, 0);
        for &start in &self.starts {
            let step =
                self.word(start + self.width + offset).wrapping_sub(self.word(start + offset));
            steps += (((step << unused) as i64 >> unused).unsigned_abs() | 1).ilog2();
        }
        let differences = steps as f32 / self.starts.len() as f32 + 3.0;
        let values = self
            .starts
            .iter()
            .step_by(self.starts.len() / 16)
            .map(|start| &self.bytes[start + offset..][..width]);
        let decimals = decimal_bits(values);
        if decimals.is_some() {
            // A list in order does better than this shows, and pieces of a float have no order.
            listed *= 0.75;
        }
        let unlisted = differences.min(apart).min(decimals.unwrap_or(apart));
        Price { bits: listed.min(unlisted), is_listed: listed < unlisted + COLUMN_PRICE }
    }

    /// The bits in each row for a list of a field's values, `each` bits for one, and their numbers.
    #[inline(always)]
    fn listed_bits(&mut self, offset: usize, width: usize, each: f32, most_once: f32) -> f32 {
        let shift = 64 - self.counts.len().ilog2();
        self.keys.fill(0);
        let is_repeated = |&&start: &&usize| {
            let word = |at: usize| self.word(start + offset + at);
            (0..width).step_by(8).all(|done| {
                (word(done) ^ word(done + self.width)) << (8 * 8usize.saturating_sub(width - done))
                    == 0
            })
        };
        let repeated =
            self.starts.iter().filter(is_repeated).count() as f32 / self.starts.len() as f32;
        for done in (0..width).step_by(8) {
            let unused = 8 * 8usize.saturating_sub(width - done);
            for row in 0..self.starts.len() {
                let word = self.word(self.starts[row] + offset + done) << unused >> unused;
                let key = (self.keys[row] ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
                self.keys[row] = (key ^ key >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            }
        }
        for key in &self.keys {
            self.counts[(key >> shift) as usize] += 1;
        }
        // Each count is kept only if it is not 0, and is then cleared, without a branch.
        let mut distinct = 0;
        for row in 0..self.keys.len() {
            let count = std::mem::take(&mut self.counts[(self.keys[row] >> shift) as usize]);
            self.keys[distinct] = count.into();
            distinct += usize::from(count > 0);
        }
        let (counts, sampled) = (&self.keys[..distinct], self.starts.len() as f32);
        let [once, twice] =
            [1, 2].map(|times| counts.iter().filter(|&&count| count == times).count() as f32);
        // The values that the sample missed, by A. Chao's estimator (1984). Some of those seen
        // twice only share a slot.
        let by_chance = once * once / self.counts.len() as f32;
        let missed = once * once / (2.0 * (twice - by_chance).max(0.0) + 1.0);
        let rows = (self.bytes.len() / self.width) as f32;
        let listed = (distinct as f32 + missed.min(rows * once / sampled))
            .min((1 << (8 * width.min(3))) as f32);
        if listed > (MOST_LISTED as f32).min(rows / 2.0) || once > sampled * most_once {
            return f32::INFINITY;
        }
        let known: f32 = counts
            .iter()
            .filter(|&&count| count > 1)
            .map(|&count| count as f32 * log2(count as f32))
            .sum();
        let rare = once * log2(1.0 + (listed - distinct as f32).max(0.0) / once.max(1.0));
        let bits = log2(sampled) + (rare - known) / sampled;
        // A value that is the last one again costs little.
        let surprise = |share: f32| -share * log2(share.max(0.001));
        let bits =
            bits.min(surprise(repeated) + surprise(1.0 - repeated) + (1.0 - repeated) * bits);
        // No codeword is shorter than a bit, but repeats take over where that matters.
        bits.max((2.0 * bits).min(1.0)) + listed * each / rows
    }
}
