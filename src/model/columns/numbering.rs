//! Giving each distinct value of a column a number.

use crate::kernel::lanes::{chunk_at, padded};
use crate::kernel::{Kernel, with_bit_instructions};
use crate::model::columns::values::{Values, WIDEST_MASK, mask_of};
use crate::model::probe::hash::SCRAMBLER;
use crate::wire::scratch_of;
use std::ops::Range;

/// The most values in a dictionary that the encoder makes. An index must be at most 65,280.
pub(crate) const MAX_DISTINCT: usize = 65_000;

/// At this many distinct values, a column gets no dictionary if too few rows have repeated one.
const TRIAL_VALUES: usize = 1536;

/// A column also gets no dictionary after this many hash collisions per row. That keeps the time linear.
const MISSES_PER_ROW: usize = 4;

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

/// A free slot of the hash table.
const EMPTY: u16 = u16::MAX;

#[derive(Debug, Default)]
pub(super) struct Numbering {
    /// A hash table of the numbers.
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
        let distinct = Values { starts: &self.starts, ends: &self.ends, ..values };
        Some((distinct, &mut self.indices[..values.len()]))
    }

    fn number_by<const WORDS: usize>(&mut self, kernel: Kernel, values: Values) -> Option<()> {
        scratch_of(&mut self.indices, values.len());
        self.starts.clear();
        self.ends.clear();
        self.misses = 0;
        let mut known = Vec::<Key<WORDS>>::new();
        self.spread(&known, FIRST_SLOTS);
        let is_text = values.width.is_none();
        let form = KeyForm {
            longest: 8 * WORDS - usize::from(is_text),
            length_factor: u64::from(is_text) << 56,
        };
        let mut row = 0;
        with_bit_instructions!(kernel, || loop {
            let rest =
                Values { starts: &values.starts[row..], ends: &values.ends[row..], ..values };
            row += look_up((&self.slots, &known), form, rest, &mut self.indices[row..]);
            if row == values.len() {
                return Some(());
            }
            let key = form.key(values.bytes, values.span(row));
            self.indices[row] = self.find_or_add(&mut known, &key, values, row)?;
            row += 1;
        })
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
        while self.slots[slot] != EMPTY {
            let index = usize::from(self.slots[slot]);
            let is_same = || {
                values.bytes[self.starts[index] as usize..self.ends[index] as usize]
                    == *values.get(row)
            };
            if are_equal(&known[index], key) && (!is_long(key) || is_same()) {
                return Some(index as u16);
            }
            self.misses =
                Some(self.misses + 1).filter(|&misses| misses < MISSES_PER_ROW * values.len())?;
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        let count = self.starts.len();
        let most = MAX_DISTINCT.min(values.len() / 2);
        // Drawing n of N equally common values gives about n * n / 2N repeats.
        if count == most || count == TRIAL_VALUES && (row - count) * 3 * most < count * count {
            return None;
        }
        self.slots[slot] = count as u16;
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
        self.slots.resize(size, EMPTY);
        for (key, number) in known.iter().zip(0..) {
            let mut slot = slot_of(key, size);
            while self.slots[slot] != EMPTY {
                slot = (slot + 1) & (size - 1);
            }
            self.slots[slot] = number;
        }
    }
}

/// How the values of one column become keys.
#[derive(Clone, Copy)]
struct KeyForm {
    /// The most bytes that a key holds whole.
    longest: usize,
    /// What a length is multiplied by, to put it in its place.
    length_factor: u64,
}

impl KeyForm {
    #[inline(always)]
    fn key<const WORDS: usize>(self, bytes: &[u8], span: Range<usize>) -> Key<WORDS> {
        let value = &bytes[span.clone()];
        if value.len() > self.longest {
            let mix = |hash: u64, &word| {
                (hash.rotate_left(29) ^ u64::from_le_bytes(word)).wrapping_mul(SCRAMBLER)
            };
            let hash = value.as_chunks().0.iter().chain(value.last_chunk()).fold(0, mix);
            return [hash >> 16 | LONG; WORDS];
        }
        match chunk_at(bytes, span.start) {
            Some(front) => self.masked(front, value.len()),
            None => self.masked(&padded(value), value.len()),
        }
    }

    #[inline(always)]
    fn masked<const WORDS: usize>(self, front: &[u8; WIDEST_MASK], length: usize) -> Key<WORDS> {
        let (mut key, kept) = ([0; WORDS], mask_of(length).as_chunks().0);
        for ((word, &bytes), &kept) in key.iter_mut().zip(front.as_chunks().0).zip(kept) {
            *word = u64::from_le_bytes(bytes) & u64::from_le_bytes(kept);
        }
        key[WORDS - 1] |= length as u64 * self.length_factor;
        key
    }
}

/// Fills in indices until a value is long or not in its first slot, and gives their number.
#[inline(always)]
fn look_up<const WORDS: usize>(
    (slots, known): (&[u16], &[Key<WORDS>]),
    form: KeyForm,
    values: Values,
    indices: &mut [u16],
) -> usize {
    assert!(form.longest <= 8 * WORDS && !slots.is_empty());
    for (row, (span, index)) in values.spans().zip(indices).enumerate() {
        let length = span.end.wrapping_sub(span.start);
        let Some(front) = chunk_at(values.bytes, span.start).filter(|_| length <= form.longest)
        else {
            return row;
        };
        let key = form.masked::<WORDS>(front, length);
        // An empty slot gives a number that no value has.
        *index = slots[slot_of(&key, slots.len())];
        if !known.get(usize::from(*index)).is_some_and(|known| are_equal(known, &key)) {
            return row;
        }
    }
    values.len()
}

#[inline(always)]
fn are_equal<const WORDS: usize>(a: &Key<WORDS>, b: &Key<WORDS>) -> bool {
    (0..WORDS).fold(0, |differing, word| differing | a[word] ^ b[word]) == 0
}

#[inline(always)]
fn slot_of<const WORDS: usize>(key: &Key<WORDS>, slots: usize) -> usize {
    let folded =
        (0..WORDS).fold(0u64, |folded, word| folded.rotate_left(11).wrapping_add(key[word]));
    // The last bytes of a key reach only the top bits of the product. The swap moves those into the slot.
    folded.wrapping_mul(SCRAMBLER).swap_bytes() as usize & (slots - 1)
}
