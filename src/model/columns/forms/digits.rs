//! Numbers written in decimal digits, such as `-12.5`, as integers of a fixed scale.

use super::integers::{BATCH, Bodies, LIMIT, MAX_BODY, MAX_DIGITS, Numeric, POWERS};
use crate::error::Fault;
use crate::kernel::lanes::places_of;
use crate::model::columns::values::mask_of;
use crate::wire::Source;
use std::ops::Range;

/// Rough prices in bits: of a digit in a number, of a byte of text, and of setting a value aside.
const DIGIT_PRICE: f32 = 3.33;
const BYTE_PRICE: f32 = 4.0;
const ODD_PRICE: f32 = 8.0;

/// How a column writes its numbers.
#[derive(Clone, Copy)]
pub(super) struct Notation {
    /// The digits after the point in an integer's scale.
    pub decimals: u8,
    /// Zeros at the end of those are left out, until this many are left.
    pub fewest: u8,
}

/// A number as it was written.
#[derive(Clone, Copy)]
struct Written {
    is_negative: bool,
    digits: u64,
    decimals: usize,
    ends_in_zero: bool,
}

/// Reads only what printing would write: no plus, no needless zero in front, no bare point. It takes
/// no branch on the length, so the bytes before the body are read too, and masked.
#[inline(always)]
fn parse(bytes: &[u8], body: Range<usize>) -> Option<Written> {
    let is_negative = *bytes[body.clone()].first()? == b'-';
    let text = &bytes[body.start + usize::from(is_negative)..body.end];
    let (length, &first) = (text.len(), text.first()?);
    if length > MAX_DIGITS + 1 || !first.is_ascii_digit() {
        return None;
    }
    let spare: [u8; MAX_DIGITS + 1];
    let window = match bytes[..body.end].last_chunk() {
        Some(window) => window,
        None => {
            spare = right_aligned(text);
            &spare
        }
    };
    let late = window.last_chunk::<MAX_DIGITS>()?;
    // The bytes before the last point move up by one, and those before the number become zeros.
    let points = places_of(b'.', late) as u16 & (0xffff_0000u32 >> length) as u16;
    let moved = MAX_DIGITS - points.leading_zeros() as usize;
    let (count, decimals) = (length - usize::from(points != 0), (MAX_DIGITS - moved) % MAX_DIGITS);
    let wide = |bytes: &[u8]| bytes.first_chunk().map_or(0, |&bytes| u128::from_le_bytes(bytes));
    let (before, outside) = (wide(mask_of(moved)), wide(mask_of(MAX_DIGITS.checked_sub(count)?)));
    let values =
        ((wide(window) & before | wide(late) & !before) ^ wide(&[b'0'; MAX_DIGITS])) & !outside;
    let (high, low) = (values as u64, (values >> 64) as u64);
    let over_nine =
        |word: u64| (word | word.wrapping_add(0x7676_7676_7676_7676)) & 0x8080_8080_8080_8080;
    let is_plain = (over_nine(high) | over_nine(low) == 0)
        & (count > decimals)
        & (moved < MAX_DIGITS)
        & ((first != b'0') | (count == decimals + 1));
    let digits = match high {
        0 => value_of_eight(low),
        _ => value_of_eight(high).wrapping_mul(POWERS[8]).wrapping_add(value_of_eight(low)),
    };
    let written = Written { is_negative, digits, decimals, ends_in_zero: low >> 56 == 0 };
    (is_plain & ((digits > 0) | !is_negative)).then_some(written)
}

#[cold]
fn right_aligned<const N: usize>(text: &[u8]) -> [u8; N] {
    let mut window = [0; N];
    window[N - text.len()..].copy_from_slice(text);
    window
}

/// The value of a byte for each digit, the first lowest. Each step joins all the neighbours in the word at once.
#[inline(always)]
fn value_of_eight(digits: u64) -> u64 {
    let twos = digits.wrapping_mul(10 << 8 | 1) >> 8 & 0x00ff_00ff_00ff_00ff;
    let fours = twos.wrapping_mul(100 << 16 | 1) >> 16 & 0xffff_0000_ffff;
    fours.wrapping_mul(10_000 << 32 | 1) >> 32
}

/// Roughly the number that `body` is.
pub(super) fn value_of(bytes: &[u8], body: Range<usize>) -> Option<f64> {
    let Written { is_negative, digits, decimals, .. } = parse(bytes, body)?;
    Some(digits as f64 / POWERS[decimals] as f64 * if is_negative { -1.0 } else { 1.0 })
}

impl Notation {
    /// The best for a sample of bodies, if they are cheaper as numbers than as text.
    pub fn of(sample: &[&[u8]]) -> Option<Notation> {
        let written: Vec<_> =
            sample.iter().map(|body| (*body, parse(body, 0..body.len()))).collect();
        let mut seen: Vec<u8> =
            written.iter().filter_map(|it| Some(it.1?.decimals as u8)).collect();
        seen.sort_unstable();
        seen.dedup();
        let as_text = |body: &[u8]| BYTE_PRICE * (body.len() + 1) as f32;
        let mut best = (sample.iter().map(|body| as_text(body)).sum(), None);
        for &decimals in seen.iter().filter(|&&decimals| usize::from(decimals) < MAX_DIGITS) {
            for fewest in [0, 1, decimals].into_iter().filter(|&fewest| fewest <= decimals) {
                let notation = Notation { decimals, fewest };
                let price = |&(body, number): &(&[u8], Option<Written>)| {
                    let integer = number.and_then(|it| notation.scaled(it));
                    let digits = integer.map(|it| 1 + (it.unsigned_abs() | 1).ilog10());
                    digits.map_or(as_text(body) + ODD_PRICE, |digits| DIGIT_PRICE * digits as f32)
                };
                let bits: f32 = written.iter().map(price).sum();
                if bits < best.0 {
                    best = (bits, Some(notation));
                }
            }
        }
        best.1
    }

    pub fn read(source: &mut Source) -> Result<Notation, Fault> {
        let (fewest, decimals) = (source.byte()?, source.byte()?);
        Fault::Size.unless(fewest <= decimals && usize::from(decimals) < MAX_DIGITS)?;
        Ok(Notation { decimals, fewest })
    }

    /// The integer that prints as `number` was written, if there is one.
    #[inline(always)]
    fn scaled(self, number: Written) -> Option<i64> {
        let Written { is_negative, digits, decimals, ends_in_zero } = number;
        let integer =
            digits.checked_mul(POWERS[usize::from(self.decimals).checked_sub(decimals)?])?;
        let fewest = usize::from(self.fewest);
        let is_as_printed = (decimals == fewest) | (decimals > fewest) & !ends_in_zero;
        (is_as_printed & (integer < LIMIT))
            .then(|| if is_negative { -(integer as i64) } else { integer as i64 })
    }
}

impl Numeric for Notation {
    #[inline(always)]
    fn to_integer_in(&self, bytes: &[u8], body: Range<usize>) -> Option<i64> {
        self.scaled(parse(bytes, body)?)
    }

    fn longest(&self) -> usize {
        "-.".len() + MAX_DIGITS
    }

    #[inline(always)]
    fn print(&self, integers: &[i64], bound: u64, bodies: &mut Bodies) {
        let [high, low] = &digits_of(integers, bound);
        let rooms = bodies.bytes.as_flattened_mut();
        macro_rules! lay_out {
            ($word:ty, $digits:expr) => {{
                const SIZE: usize = size_of::<$word>();
                let (decimals, fewest) = (usize::from(self.decimals) % SIZE, self.fewest.into());
                for (place, (&integer, length)) in
                    integers.iter().zip(&mut bodies.lengths).enumerate()
                {
                    let room = &mut rooms[place * MAX_BODY..][..2 * MAX_BODY];
                    let (digits, sign): ($word, _) = ($digits(place), usize::from(integer < 0));
                    let text = digits | <$word>::from_ne_bytes([b'0'; SIZE]);
                    let skipped = (digits.trailing_zeros() as usize / 8).min(SIZE - 1 - decimals);
                    let mut end = sign + SIZE - decimals - skipped;
                    room[0] = b'-';
                    room[sign..][..SIZE].copy_from_slice(&(text >> (8 * skipped)).to_le_bytes());
                    if decimals > 0 {
                        let fraction = (text >> (8 * (SIZE - decimals)) << 8) | <$word>::from(b'.');
                        room[end..][..SIZE].copy_from_slice(&fraction.to_le_bytes());
                        let kept = decimals
                            .saturating_sub(digits.leading_zeros() as usize / 8)
                            .max(fewest);
                        end += kept + usize::from(kept > 0);
                    }
                    *length = end as u8;
                }
            }};
        }
        if self.decimals < 8 && bound < POWERS[8] {
            lay_out!(u64, |place: usize| u64::from_le_bytes(low[place]))
        } else {
            let word = |digits: [u8; 8]| u128::from(u64::from_le_bytes(digits));
            lay_out!(u128, |place: usize| word(high[place]) | word(low[place]) << 64)
        }
    }
}

/// The high and the low eight digits of each magnitude, a byte for each. None is over `bound`.
#[inline(always)]
pub(super) fn digits_of(integers: &[i64], bound: u64) -> [[[u8; 8]; BATCH]; 2] {
    let ([mut high, mut low], mut digits) = ([[0u32; BATCH]; 2], [[[0; 8]; BATCH]; 2]);
    let magnitudes = integers.iter().map(|integer| integer.unsigned_abs());
    if bound < POWERS[8] {
        low.iter_mut().zip(magnitudes).for_each(|(low, magnitude)| *low = magnitude as u32);
    } else {
        for ((high, low), magnitude) in high.iter_mut().zip(&mut low).zip(magnitudes) {
            (*high, *low) = ((magnitude / POWERS[8]) as u32, (magnitude % POWERS[8]) as u32);
        }
        eight_digits(&high[..integers.len()], &mut digits[0]);
    }
    eight_digits(&low[..integers.len()], &mut digits[1]);
    digits
}

/// Each step halves all the numbers, in lanes as narrow as they allow.
#[inline(always)]
fn eight_digits(numbers: &[u32], digits: &mut [[u8; 8]; BATCH]) {
    let mut fours = [[0u16; 2]; BATCH];
    for (fours, &number) in fours.iter_mut().zip(numbers) {
        *fours = [(number / 10_000) as u16, (number % 10_000) as u16];
    }
    let quarters = digits.as_flattened_mut().as_chunks_mut::<4>().0;
    for (digits, &four) in quarters.iter_mut().zip(fours[..numbers.len()].as_flattened()) {
        let [first, second] = [four / 100, four % 100].map(|two| (two / 10) | (two % 10) << 8);
        *digits = (u32::from(first) | u32::from(second) << 16).to_le_bytes();
    }
}
