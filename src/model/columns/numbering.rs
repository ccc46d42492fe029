//! Giving each distinct value of a column a number.

use crate::kernel::lanes::chunk_at;
use crate::kernel::{Kernel, vectorized};
use crate::model::columns::values::{Values, WIDEST_MASK, mask_of};
use crate::model::probe::hash::SCRAMBLER;
use crate::wire::scratch_of;

/// The most values in a dictionary that the encoder makes. An index must be at most 65,280.
pub(crate) const MOST_DISTINCT: usize = 65_000;

/// At this many distinct values, a column gets no dictionary if too few rows have repeated one.
const TRIAL_VALUES: usize = 1536;

/// A column also gets no dictionary after this many hash collisions per row. That keeps the time linear.
const MISSES_PER_ROW: usize = 4;

/// Keys are made for this many rows at a time, in a loop of their own, so that cache misses overlap.
const BATCH: usize = 128;

/// The hash table starts with this many entries, and grows to keep this many for each value.
const FIRST_SLOTS: usize = 1 << 12;
const SLOTS_PER_VALUE: usize = 8;

/// A value that is shorter than the key, with its length in the last byte. Binary values all have
/// one length, and may fill the key. A longer value has a hash here, and [`LONG`] at the end.
type Key<const WORDS: usize> = [u64; WORDS];

/// No length starts like this, and few binary values do. Those merely get a closer look too.
const LONG: u64 = 0xa5c3 << 48;

#[inline(always)]
fn is_long<const WORDS: usize>(key: &Key<WORDS>) -> bool {
    key[WORDS - 1] >> 48 == LONG >> 48
}

#[derive(Debug, Default)]
pub(super) struct Numbering {
    /// A hash table of the numbers plus 1.
    slots: Vec<u16>,
    starts: Vec<u32>,
    ends: Vec<u32>,
    indices: Vec<u16>,
    misses: usize,
}

impl Numbering {
    /// The distinct values as they first occur, and each row's index among them, if they are few.
    pub fn number<'a>(
        &'a mut self,
        kernel: Kernel,
        values: Values<'a>,
    ) -> Option<(Values<'a>, &'a mut [u16])> {
        let mut lengths: Vec<usize> = values.picks(32).map(|row| values.get(row).len()).collect();
        lengths.sort_unstable();
        match values.width.unwrap_or(lengths[lengths.len() * 15 / 16] + 1) {
            ..=8 => self.number_by::<1>(kernel, values),
            9..=16 => self.number_by::<2>(kernel, values),
            17..=32 => self.number_by::<4>(kernel, values),
            _ => self.number_by::<8>(kernel, values),
        }?;
        Some((
            Values { starts: &self.starts, ends: &self.ends, ..values },
            &mut self.indices[..values.len()],
        ))
    }

    fn number_by<const WORDS: usize>(&mut self, kernel: Kernel, values: Values) -> Option<()> {
        scratch_of(&mut self.indices, values.len());
        self.starts.clear();
        self.ends.clear();
        self.misses = 0;
        // An empty slot leads to the first of these, which stands for no value.
        let mut known = vec![[LONG; WORDS]];
        self.spread(&known, FIRST_SLOTS);
        let mut keys = [[0; WORDS]; BATCH];
        for first in (0..values.len()).step_by(BATCH) {
            let end = values.len().min(first + BATCH);
            let batch = Values {
                starts: &values.starts[first..end],
                ends: &values.ends[first..end],
                ..values
            };
            let mut row = first;
            vectorized!(kernel, || {
                make_keys(batch, &mut keys);
                loop {
                    row += look_up(
                        &self.slots,
                        &known,
                        &keys[row - first..end - first],
                        &mut self.indices[row..end],
                    );
                    if row == end {
                        return Some(());
                    }
                    self.indices[row] =
                        self.find_or_add(&mut known, &keys[row - first], values, row)?;
                    row += 1;
                }
            })?;
        }
        Some(())
    }

    /// Gives nothing if the column is to be given up.
    #[inline(always)]
    fn find_or_add<const WORDS: usize>(
        &mut self,
        known: &mut Vec<Key<WORDS>>,
        key: &Key<WORDS>,
        values: Values,
        row: usize,
    ) -> Option<u16> {
        let mut slot = slot_of(key, self.slots.len());
        while let Some(index) = usize::from(self.slots[slot]).checked_sub(1) {
            let is_same = || {
                values.bytes[self.starts[index] as usize..self.ends[index] as usize]
                    == *values.get(row)
            };
            if are_equal(&known[index + 1], key) && (!is_long(key) || is_same()) {
                return Some(index as u16);
            }
            self.misses =
                Some(self.misses + 1).filter(|&misses| misses < MISSES_PER_ROW * values.len())?;
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        let count = self.starts.len();
        let most = MOST_DISTINCT.min(values.len() / 2);
        // Drawing n of N equally common values gives about n * n / 2N repeats.
        if count == most || count == TRIAL_VALUES && (row - count) * 3 * most < count * count {
            return None;
        }
        self.slots[slot] = count as u16 + 1;
        self.starts.push(values.starts[row]);
        self.ends.push(values.ends[row]);
        known.push(*key);
        if count * SLOTS_PER_VALUE > self.slots.len() {
            self.spread(known, 4 * self.slots.len());
        }
        Some(count as u16)
    }

    /// Makes a new hash table of that size.
    fn spread<const WORDS: usize>(&mut self, known: &[Key<WORDS>], size: usize) {
        self.slots.clear();
        self.slots.resize(size, 0);
        for (key, number) in known.iter().zip(0..).skip(1) {
            let mut slot = slot_of(key, size);
            while self.slots[slot] != 0 {
                slot = (slot + 1) & (size - 1);
            }
            self.slots[slot] = number;
        }
    }
}

#[inline(always)]
fn make_keys<const WORDS: usize>(values: Values, keys: &mut [Key<WORDS>]) {
    let (bytes, is_text) = (values.bytes, values.width.is_none());
    let (longest, length_factor) = (8 * WORDS - usize::from(is_text), u64::from(is_text) << 56);
    for (key, span) in keys.iter_mut().zip(values.spans()) {
        let length = span.end - span.start;
        match chunk_at::<WIDEST_MASK>(bytes, span.start) {
            Some(front) if length <= longest => *key = masked(front, length, length_factor),
            _ => *key = unusual_key(&bytes[span], longest, length_factor),
        }
    }
}

#[inline(always)]
fn masked<const WORDS: usize>(
    front: &[u8; WIDEST_MASK],
    length: usize,
    length_factor: u64,
) -> Key<WORDS> {
    let kept = mask_of(length).as_chunks().0;
    let mut key: Key<WORDS> = std::array::from_fn(|word| {
        u64::from_le_bytes(front.as_chunks().0[word]) & u64::from_le_bytes(kept[word])
    });
    key[WORDS - 1] |= length as u64 * length_factor;
    key
}

/// The key of a value that is long, or lies at the very end.
#[cold]
fn unusual_key<const WORDS: usize>(value: &[u8], longest: usize, length_factor: u64) -> Key<WORDS> {
    if value.len() <= longest {
        return masked(
            &std::array::from_fn(|place| value.get(place).copied().unwrap_or(0)),
            value.len(),
            length_factor,
        );
    }
    let mix = |hash: u64, &word| {
        (hash.rotate_left(29) ^ u64::from_le_bytes(word)).wrapping_mul(SCRAMBLER)
    };
    let hash = value.as_chunks().0.iter().chain(value.last_chunk()).fold(0, mix);
    [hash >> 16 | LONG; WORDS]
}

/// Fills in indices until a key is not in its first slot or needs a closer look, and gives their number.
#[inline(always)]
fn look_up<const WORDS: usize>(
    slots: &[u16],
    known: &[Key<WORDS>],
    keys: &[Key<WORDS>],
    indices: &mut [u16],
) -> usize {
    for (row, (key, index)) in keys.iter().zip(indices).enumerate() {
        let number = slots[slot_of(key, slots.len())];
        if !are_equal(&known[usize::from(number)], key) || is_long(key) {
            return row;
        }
        *index = number - 1;
    }
    keys.len()
}

#[inline(always)]
fn are_equal<const WORDS: usize>(a: &Key<WORDS>, b: &Key<WORDS>) -> bool {
    (0..WORDS).fold(0, |differing, word| differing | a[word] ^ b[word]) == 0
}

#[inline(always)]
fn slot_of<const WORDS: usize>(key: &Key<WORDS>, slots: usize) -> usize {
    let folded =
        (0..WORDS).fold(0u64, |folded, word| folded.rotate_left(11).wrapping_add(key[word]));
    ((folded ^ folded >> 29).wrapping_mul(SCRAMBLER) >> 40) as usize & (slots - 1)
}
