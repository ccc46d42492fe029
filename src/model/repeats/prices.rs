//! What literals and matches are likely to cost, by how often they have been used of late.

use super::compare::LONG_ENOUGH;
use super::sequence::{Coded, LONG_MATCH, MANY_LITERALS, MIN_MATCH, Recent, token};
use super::write::Match;
use crate::model::estimate::log2;

/// Prices count in parts of a bit, so many to the bit.
pub(super) const BIT: u32 = 16;

/// The guessed price of the byte that gives a long run of literals.
const RUN_PRICE: u32 = 4 * BIT;

/// Prices are renewed after so many bytes.
const RENEWAL: usize = 4 << 10;

/// The counts of a stream are halved when they pass this, so that they follow the data.
const MEMORY: u32 = 1 << 15;

/// A match amid noise cuts one long run in two, and the second will need its length sent too.
#[inline(always)]
pub(super) fn surcharge(run: u32) -> u32 {
    (run / 16).min(16) * BIT
}

#[derive(Debug)]
pub(super) struct Prices {
    /// For the literals, tokens, classes and long lengths.
    counts: [[u32; 256]; 4],
    since_renewal: usize,
    literals: [u32; 256],
    classes: [u32; 256],
    /// By the literals before a match and its length.
    lengths: [[u32; LONG_ENOUGH]; MANY_LITERALS + 1],
}

impl Prices {
    /// The prices to start from, given the streams of a quicker search.
    pub fn suggested_by(streams: [&[u8]; 4]) -> Prices {
        let counts = streams.map(|stream| {
            let mut counts = [0; 256];
            stream
                .iter()
                .take(MEMORY as usize / 8)
                .for_each(|&byte| counts[usize::from(byte)] += 1);
            counts
        });
        let lengths = [[0; LONG_ENOUGH]; MANY_LITERALS + 1];
        let mut prices =
            Prices { counts, since_renewal: 0, literals: [0; 256], classes: [0; 256], lengths };
        // The quicker search finds no short matches, and they must not seem dear for that.
        for literals in 0..=MANY_LITERALS as u32 {
            for length in [MIN_MATCH as u32, MIN_MATCH as u32 + 1] {
                let usual = prices.counts[1][usize::from(token(literals, MIN_MATCH as u32 + 2))];
                let count = &mut prices.counts[1][usize::from(token(literals, length))];
                *count = usual.max(*count);
            }
        }
        prices.learn(RENEWAL);
        prices
    }

    /// Notes a match that was taken, and the literals before it.
    pub fn count(&mut self, run: &[u8], found: Match, recent: Recent) {
        let [literals, tokens, classes, lengths] = &mut self.counts;
        run.iter().for_each(|&byte| literals[usize::from(byte)] += 1);
        let length = found.length as usize;
        tokens[usize::from(token(run.len() as u32, found.length))] += 1;
        classes[usize::from(recent.code(found.offset).class)] += 1;
        lengths[length.min(255)] += u32::from(length >= MIN_MATCH + LONG_MATCH);
    }

    /// Takes in that `size` more bytes are settled.
    pub fn learn(&mut self, size: usize) {
        self.since_renewal += size;
        if self.since_renewal < RENEWAL {
            return;
        }
        self.since_renewal = 0;
        let [literals, tokens, classes, lengths] = self.counts.each_mut().map(|counts| {
            let total = counts.iter().sum::<u32>();
            let log_total = log2(total as f32 + 64.0);
            let bits = |count: u32| (log_total - log2(count as f32 + 0.25)).clamp(1.0, 12.0);
            let prices = counts.map(|count| (bits(count) * BIT as f32) as u32);
            if total > MEMORY {
                *counts = counts.map(|count| count / 2);
            }
            prices
        });
        (self.literals, self.classes) = (literals, classes);
        for (run, prices) in self.lengths.iter_mut().enumerate() {
            for (length, price) in prices.iter_mut().enumerate().skip(MIN_MATCH) {
                let more = if length >= MIN_MATCH + LONG_MATCH { lengths[length] } else { 0 };
                *price = tokens[usize::from(token(run as u32, length as u32))] + more;
            }
        }
    }

    /// Of `byte` as the last of a run of that length.
    #[inline(always)]
    pub fn literal(&self, byte: u8, run: u32) -> u32 {
        self.literals[usize::from(byte)] + if run as usize == MANY_LITERALS { RUN_PRICE } else { 0 }
    }

    #[inline(always)]
    pub fn offset(&self, coded: Coded) -> u32 {
        self.classes[usize::from(coded.class)] + coded.raw_bits * BIT
    }

    /// Of each length of match, after a run of that length.
    #[inline(always)]
    pub fn lengths(&self, run: u32) -> &[u32; LONG_ENOUGH] {
        &self.lengths[MANY_LITERALS.min(run as usize)]
    }
}
