//! Which numbers share a column, and which columns earn a slot.
//!
//! A number's *site* is the place in a template that printed it, as told from the text before it.

use crate::kernel::lanes::{chunk_at, places_of};
use crate::model::columns::values::mask_of;
use crate::model::probe::hash::SCRAMBLER;

/// The entries in the hash table of sites. Numbers in any further site stay in the text.
const SITES: usize = 1 << 12;
const MAX_PROBES: usize = 4;

/// Numbers are taken this many at a time, while their text is in the cache.
const BATCH: usize = 256;

/// Where the numbers that have no site are counted.
const NONE: usize = SITES;

/// The bytes looked at before a number, and those among them that make a label.
const WINDOW: usize = 32;
const LABEL: usize = 16;

/// A shorter gap between two numbers says too little, so it extends the last number's site.
const TELLING_GAP: usize = 4;

/// After this many such steps all numbers share a site, as those of one long list should.
const MAX_STEPS: usize = 160;

/// A column with fewer values cannot pay for its codes.
const MIN_VALUES: u32 = 32;

/// The entries in the hash table that predicts a number from the text before it, as a power of two.
const PREDICTOR_BITS: u32 = 15;

/// Values of this many bytes or more are dear as columns, and cheap as matches if they recur.
const LONG_VALUE: u32 = 10;

#[derive(Clone, Copy, Debug, Default)]
struct Site {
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
        self.values >= MIN_VALUES
            && changed * 256 >= self.values
            && self.predicted * 10 < changed * if is_long { 3 } else { 7 }
    }
}

#[derive(Debug, Default)]
pub(super) struct Sites {
    /// The hash table. 0 is a free entry.
    keys: Vec<u32>,
    table: Vec<Site>,
    predictor: Vec<u16>,
}

/// A buffer of `N` default items, whose size the compiler knows.
fn cleared<T: Clone + Default, const N: usize>(buffer: &mut Vec<T>) -> &mut [T; N] {
    buffer.clear();
    buffer.resize(N, T::default());
    &mut buffer.as_chunks_mut().0[0]
}

impl Sites {
    /// Fills in the site of each number.
    #[inline(always)]
    pub fn assign(&mut self, text: &[u8], numbers: &[[u32; 2]], sites: &mut [u16]) {
        let keys = cleared(&mut self.keys);
        let table = cleared::<_, { Sites::COUNT }>(&mut self.table);
        let predictor = cleared::<_, { 1 << PREDICTOR_BITS }>(&mut self.predictor);
        let (mut chain, mut last_end) = (Chain::default(), 0);
        let around = |start: u32| {
            chunk_at::<{ WINDOW + LABEL }>(text, (start as usize).wrapping_sub(WINDOW))
        };
        // Two short loops over a batch are faster than one long one.
        for (sites, numbers) in sites.chunks_mut(BATCH).zip(numbers.chunks(BATCH)) {
            for (site, &[start, end]) in sites.iter_mut().zip(numbers) {
                let gap = (start - std::mem::replace(&mut last_end, end)) as usize;
                *site = match around(start) {
                    Some(around) => {
                        chain = chain.after(&around.as_chunks().0[0], gap);
                        find(keys, chain.key())
                    }
                    None => NONE,
                } as u16;
            }
            for (&site, &[start, end]) in sites.iter().zip(numbers) {
                let Some(around) = around(start) else { continue };
                let [_, before @ .., low, high] = words_of::<6>(around);
                let [low_mask, high_mask] = words_of(mask_of(LABEL.min((end - start) as usize)));
                let value = (hash([low & low_mask, high & high_mask]) >> 32) as u32;
                let slot = (hash(before) >> (64 - PREDICTOR_BITS)) as usize;
                let is_expected = std::mem::replace(&mut predictor[slot], (value >> 16) as u16)
                    == (value >> 16) as u16;
                let site = &mut table[usize::from(site)];
                let is_unchanged = std::mem::replace(&mut site.last_value, value) == value;
                site.values += 1;
                site.bytes += end - start;
                site.unchanged += u32::from(is_unchanged);
                site.predicted += u32::from(!is_unchanged & is_expected);
            }
        }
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
fn find(keys: &mut [u32; SITES], key: u32) -> usize {
    for probe in 0..MAX_PROBES {
        let index = ((key >> (u32::BITS - SITES.ilog2())) as usize + probe) % SITES;
        if keys[index] == key || keys[index] == 0 {
            keys[index] = key;
            return index;
        }
    }
    NONE
}

#[inline(always)]
fn words_of<const N: usize>(bytes: &[u8]) -> [u64; N] {
    std::array::from_fn(|word| u64::from_le_bytes(bytes.as_chunks().0[word]))
}

/// Its high bits are the best mixed.
#[inline(always)]
fn hash<const N: usize>(words: [u64; N]) -> u64 {
    let folded = words.into_iter().fold(0, |folded: u64, word| folded.rotate_left(27) ^ word);
    (folded ^ folded >> 32).wrapping_mul(SCRAMBLER)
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
        (self.label.wrapping_add(SCRAMBLER.wrapping_mul(self.steps.min(MAX_STEPS) as u64)) >> 32)
            as u32
            | 1
    }

    /// The site of a number that has those bytes `before` it, `gap` of them since the last one.
    #[inline(always)]
    fn after(self, before: &[u8; WINDOW], gap: usize) -> Chain {
        // Nothing before the start of the line counts.
        let in_line = (places_of(b'\n', before) as u32).leading_zeros() as usize;
        let (starts_row, gap) = (in_line < gap, gap.min(in_line));
        let label = |length: usize| {
            let ([.., low, high], [low_mask, high_mask]) =
                (words_of::<4>(before), words_of(mask_of(LABEL - length)));
            Chain { label: hash([low & !low_mask, high & !high_mask]), steps: 0 }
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
            _ if gap < TELLING_GAP && from.steps < MAX_STEPS => {
                // Spaces that line a number up vary with its length.
                let sign = before[WINDOW - gap];
                Chain { label: hash([from.label, sign.into()]), steps: from.steps + 1 }
            }
            _ if gap < TELLING_GAP => from,
            _ => label(gap.min(LABEL)),
        }
    }
}
