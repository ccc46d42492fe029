//! What literals and matches are likely to cost, by how often they have been used of late.

use super::sequence::{Coded, LONG_MATCH, MANY_LITERALS, Recent, min_match, token};
use super::write::Match;
use crate::huffman::entropy::log2;

/// A match of this many symbols is taken without looking for a better one.
pub(super) const LONG_ENOUGH: usize = 256;

/// One bit, in the unit of prices.
pub(super) const BIT: u32 = 16;

/// The guessed price of the byte that gives a long run of literals.
const RUN_PRICE: u32 = 4 * BIT;

/// Prices are renewed after this many symbols.
const RENEWAL: usize = 4 << 10;

/// The counts of a stream are halved when they pass this, so that they follow the data.
const MEMORY: u32 = 1 << 15;

/// A match amid noise cuts one long run in two, and the second will need its length sent too.
#[inline(always)]
pub(super) fn surcharge(run: u32) -> u32 {
    (run / 16).min(16) * BIT
}

#[derive(Debug)]
pub(super) struct Prices<const W: usize> {
    /// For the literals, tokens, classes and long lengths.
    counts: [[u32; 256]; 4],
    since_renewal: usize,
    literals: [u32; 256],
    /// Those of words, by their numbers. They stay as the first parse suggested.
    words: Vec<u16>,
    classes: [u32; 256],
    /// By the literals before a match and its length.
    lengths: [[u32; LONG_ENOUGH]; MANY_LITERALS + 1],
}

impl<const W: usize> Prices<W> {
    /// The prices to start from, given the streams of a quicker search.
    pub fn suggested_by(streams: [&[u8]; 4]) -> Prices<W> {
        let counts = streams.map(|stream| {
            let mut counts = [0; 256];
            stream
                .iter()
                .take(MEMORY as usize / 8)
                .for_each(|&byte| counts[usize::from(byte)] += 1);
            counts
        });
        let words = if W > 1 { word_prices(streams[0]) } else { Vec::new() };
        let lengths = [[0; LONG_ENOUGH]; MANY_LITERALS + 1];
        let mut prices = Prices {
            counts,
            since_renewal: 0,
            literals: [0; 256],
            words,
            classes: [0; 256],
            lengths,
        };
        // The quicker search finds no short matches, and they must not seem dear for that.
        for literals in 0..=MANY_LITERALS as u32 {
            for length in [min_match(W) as u32, min_match(W) as u32 + 1] {
                let usual =
                    prices.counts[1][usize::from(token::<W>(literals, min_match(W) as u32 + 2))];
                let count = &mut prices.counts[1][usize::from(token::<W>(literals, length))];
                *count = usual.max(*count);
            }
        }
        prices.learn(RENEWAL);
        prices
    }

    /// Notes a match that was taken, and the literals before it.
    pub fn count(&mut self, run: &[u8], found: Match, recent: Recent) {
        let [literals, tokens, classes, lengths] = &mut self.counts;
        if W == 1 {
            run.iter().for_each(|&byte| literals[usize::from(byte)] += 1);
        }
        let length = found.length as usize;
        tokens[usize::from(token::<W>((run.len() / W) as u32, found.length))] += 1;
        classes[usize::from(recent.code(found.offset).class)] += 1;
        lengths[length.min(255)] += u32::from(length >= min_match(W) + LONG_MATCH);
    }

    /// Takes in that `size` more symbols are settled.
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
            for (length, price) in prices.iter_mut().enumerate().skip(min_match(W)) {
                let more = if length >= min_match(W) + LONG_MATCH { lengths[length] } else { 0 };
                *price = tokens[usize::from(token::<W>(run as u32, length as u32))] + more;
            }
        }
    }

    /// Of the first symbol in `word`, as the last literal in a run of that length.
    #[inline(always)]
    pub fn literal(&self, word: u64, run: u32) -> u32 {
        let price = match W {
            1 => self.literals[usize::from(word as u8)],
            _ => self.words.get(word as u32 as usize).map_or(0, |&price| price.into()),
        };
        price + if run as usize == MANY_LITERALS { RUN_PRICE } else { 0 }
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

/// The price of each word, from how often it is among `literals`. Every word is, at its first use.
fn word_prices(literals: &[u8]) -> Vec<u16> {
    let words = literals.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word) as usize);
    let mut counts = vec![0u32; words.clone().max().map_or(0, |last| last + 1)];
    words.for_each(|word| counts[word] += 1);
    let log_total = log2((literals.len() / 4) as f32 + 1.0);
    let price = |&count: &u32| (log_total - log2(count.max(1) as f32)).max(1.0) * BIT as f32;
    counts.iter().map(|count| price(count) as u16).collect()
}
