//! Which numbers share a column, and which columns earn a slot.
//!
//! A number's *site* is the place in a template that printed it, as told from the text before it.

use crate::kernel::lanes::{chunk_at, places_of};
use crate::model::probe::hash::SCRAMBLER;

/// The entries in the hash table of sites. Numbers in any further site stay in the text.
const SITES: usize = 1 << 12;
const MOST_PROBES: usize = 4;

/// Where the numbers that have no site are counted.
const NONE: usize = SITES;

/// The bytes looked at before a number, and those among them that make a label.
const WINDOW: usize = 32;
const LABEL: usize = 16;

/// A shorter gap between two numbers says too little, so it extends the last number's site.
const TELLING_GAP: usize = 4;

/// After this many such steps all numbers share a site, as those of one long list should.
const LONGEST_CHAIN: usize = 160;

/// A column with fewer values cannot pay for its codes.
const FEWEST_VALUES: u32 = 32;

/// The entries in the hash table that predicts a number from the text before it, as a power of two.
const PREDICTOR_BITS: u32 = 15;

/// Values of this many bytes or more are dear as columns, and cheap as matches if they recur.
const LONG_VALUE: u32 = 10;

#[derive(Clone, Copy, Debug, Default)]
struct Site {
    /// 0 for a free entry.
    key: u32,
    last_value: u32,
    values: u32,
    bytes: u32,
    /// The values that equal the last one, and the others that came after the same text before.
    unchanged: u32,
    predicted: u32,
}

impl Site {
    /// Numbers that matches would cover anyway are better left in the text.
    fn earns_a_slot(&self) -> bool {
        let changed = self.values - self.unchanged;
        let is_long = self.bytes >= LONG_VALUE * self.values;
        self.values >= FEWEST_VALUES
            && changed * 256 >= self.values
            && self.predicted * 10 < changed * if is_long { 3 } else { 7 }
    }
}

#[derive(Debug, Default)]
pub(super) struct Sites {
    table: Vec<Site>,
    predictor: Vec<u16>,
}

impl Sites {
    /// Fills in the site of each number.
    #[inline(always)]
    pub fn assign(&mut self, text: &[u8], numbers: &[[u32; 2]], sites: &mut [u16]) {
        self.table.clear();
        self.table.resize(SITES + 1, Site::default());
        self.predictor.clear();
        self.predictor.resize(1 << PREDICTOR_BITS, 0);
        let (mut chain, mut last_end) = (Chain::default(), 0);
        for (found, &[start, end]) in sites.iter_mut().zip(numbers) {
            let (start, end) = (start as usize, end as usize);
            let gap = start - std::mem::replace(&mut last_end, end);
            let (Some(before), Some(&value)) =
                (chunk_at(text, start.wrapping_sub(WINDOW)), chunk_at(text, start))
            else {
                *found = NONE as u16;
                continue;
            };
            chain = chain.after(before, gap);
            let index = self.find(chain.key());
            *found = index as u16;

            let value = u128::from_le_bytes(value) << (8 * 16usize.saturating_sub(end - start));
            let value = (mix(value as u64, (value >> 64) as u64) >> 32) as u32;
            let short = (value >> 16) as u16;
            let words = before.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word));
            let slot = words.skip(1).fold(0, mix) >> (64 - PREDICTOR_BITS);
            let expected = std::mem::replace(&mut self.predictor[slot as usize], short);
            let site = &mut self.table[index];
            let is_unchanged = std::mem::replace(&mut site.last_value, value) == value;
            site.values += 1;
            site.bytes += (end - start) as u32;
            site.unchanged += u32::from(is_unchanged);
            site.predicted += u32::from(!is_unchanged & (expected == short));
        }
    }

    #[inline(always)]
    fn find(&mut self, key: u32) -> usize {
        for probe in 0..MOST_PROBES {
            let index = ((key >> 8) as usize + probe) % SITES;
            let site = &mut self.table[index];
            if site.key == key || site.key == 0 {
                site.key = key;
                return index;
            }
        }
        NONE
    }

    /// The sites that get a slot, at most `most`, each with its number of values.
    pub fn chosen(&self, most: usize) -> Vec<(usize, usize)> {
        let earning = self.table[..SITES].iter().enumerate().filter(|(_, it)| it.earns_a_slot());
        let mut chosen: Vec<_> = earning.map(|(index, it)| (index, it.values as usize)).collect();
        chosen.sort_by_key(|&(_, values)| std::cmp::Reverse(values));
        chosen.truncate(most);
        chosen
    }

    /// One more than any site.
    pub const COUNT: usize = NONE + 1;
}

#[inline(always)]
fn mix(hash: u64, word: u64) -> u64 {
    (hash.rotate_left(26) ^ word).wrapping_mul(SCRAMBLER)
}

/// A number's site: the last label or start of a row, and the steps taken since.
#[derive(Clone, Copy, Default)]
struct Chain {
    label: u64,
    steps: usize,
}

impl Chain {
    #[inline(always)]
    fn key(self) -> u32 {
        (mix(self.label, self.steps.min(LONGEST_CHAIN) as u64) >> 32) as u32 | 1
    }

    /// The site of a number that has those bytes `before` it, `gap` of them since the last one.
    #[inline(always)]
    fn after(self, before: &[u8; WINDOW], gap: usize) -> Chain {
        // Nothing before the start of the line counts.
        let in_line = (places_of(b'\n', before) as u32).leading_zeros() as usize;
        let (starts_row, gap) = (in_line < gap, gap.min(in_line));
        let tail = u128::from_le_bytes(before.as_chunks().0[1]);
        let label = |length: usize| {
            let kept = tail.unbounded_shr(8 * (LABEL - length) as u32);
            Chain { label: mix(mix(1, kept as u64), (kept >> 64) as u64), steps: 0 }
        };
        let from = if starts_row { Chain::default() } else { self };
        match *before {
            _ if gap == 0 => from,
            // In a list the place counts, and not the text of the cell before.
            [.., b',', b'(' | b'['] => label(2),
            [.., sign @ (b',' | b';' | b'\t' | b'|')]
            | [.., sign @ (b',' | b';'), b'\'' | b'"' | b' '] => {
                let cells = (places_of(sign, before) >> (WINDOW - gap)).count_ones() as usize;
                Chain { steps: from.steps + cells, ..from }
            }
            [.., b'(' | b'['] if gap >= 2 => label(gap.min(LABEL)),
            _ if gap < TELLING_GAP && from.steps < LONGEST_CHAIN => {
                // Spaces that line a number up vary with its length.
                let sign = before[WINDOW - gap];
                Chain { label: mix(from.label, sign.into()), steps: from.steps + 1 }
            }
            _ if gap < TELLING_GAP => from,
            _ => label(gap.min(LABEL)),
        }
    }
}
