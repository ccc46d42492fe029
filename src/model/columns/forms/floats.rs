//! Binary floats that were short decimals, such as the double nearest to 12.5, as integers of a
//! fixed scale. The idea is that of A. Afroozeh, L. Kuffó and P. Boncz, "ALP" (2023).

use super::integers::{Bodies, MAX_DIGITS, Numeric, POWERS};
use crate::error::Fault;
use crate::wire::{Source, little_endian};
use std::ops::Range;

/// A double holds every integer up to this one, and adding it to a smaller number rounds that.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// Rough prices in bits: of setting a value aside, and of a sign and exponent in planes.
const ODD_PRICE: u32 = 8;
const EXPONENT_PRICE: u32 = 3;

#[derive(Clone, Copy)]
pub(super) struct Float {
    is_double: bool,
    pub decimals: u8,
}

/// The bits for each of some values, if they are floats that were decimals.
pub(crate) fn decimal_bits<'a>(values: impl Iterator<Item = &'a [u8]>) -> Option<f32> {
    let sample: Vec<&[u8]> = values.collect();
    Float::of(&sample).map(|(bits, _)| bits as f32 / sample.len() as f32)
}

impl Float {
    /// The best scale for a sample of values of one width, and their bits with it, if they are
    /// cheaper so than as bytes.
    pub fn of(sample: &[&[u8]]) -> Option<(u32, Float)> {
        let (is_double, mantissa) = match sample.first()?.len() {
            4 => (false, f32::MANTISSA_DIGITS),
            8 => (true, f64::MANTISSA_DIGITS),
            _ => return None,
        };
        // Most other things have an exponent that no short decimal has.
        let is_moderate = |value: &&&[u8]| matches!(value[value.len() - 1] & 0x7f, 0x38..0x4c);
        if sample.iter().filter(is_moderate).count() * 2 < sample.len() {
            return None;
        }
        let as_bytes = mantissa + EXPONENT_PRICE;
        let priced = (0..MAX_DIGITS as u8).map(|decimals| {
            let float = Float { is_double, decimals };
            let price = |value: &&[u8]| {
                float.to_integer(value).map_or(as_bytes + ODD_PRICE, |integer| {
                    (integer.unsigned_abs() | 1).ilog2() + 2
                })
            };
            (sample.iter().map(price).sum(), float)
        });
        priced
            .min_by_key(|&(bits, _)| bits)
            .filter(|&(bits, _)| bits < as_bytes * sample.len() as u32 / 8 * 7)
    }

    pub fn read(source: &mut Source) -> Result<Float, Fault> {
        let (width, decimals) = (source.byte()?, source.byte()?);
        Fault::Size.unless(matches!(width, 4 | 8) && usize::from(decimals) < MAX_DIGITS)?;
        Ok(Float { is_double: width == 8, decimals })
    }

    #[inline(always)]
    fn scale(self) -> f64 {
        POWERS[usize::from(self.decimals)] as i64 as f64
    }

    #[inline(always)]
    fn bits_of(self, integer: i64) -> u64 {
        let number = integer as f64 / self.scale();
        if self.is_double { number.to_bits() } else { (number as f32).to_bits().into() }
    }
}

impl Numeric for Float {
    #[inline(always)]
    fn to_integer_in(&self, bytes: &[u8], body: Range<usize>) -> Option<i64> {
        let value = &bytes[body];
        let bits = value
            .first_chunk()
            .map_or_else(|| little_endian(&value[..4]), |&bytes| u64::from_le_bytes(bytes));
        let number =
            if self.is_double { f64::from_bits(bits) } else { f32::from_bits(bits as u32).into() };
        let scaled = self.scale() * number;
        let integer = (scaled + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits()) as i64;
        (scaled.abs() < ROUNDER / 4.0 && self.bits_of(integer) == bits).then_some(integer)
    }

    fn longest(&self) -> usize {
        if self.is_double { 8 } else { 4 }
    }

    #[inline(always)]
    fn print(&self, integers: &[i64], _: u64, bodies: &mut Bodies) {
        for (body, &integer) in bodies.bytes.iter_mut().zip(integers) {
            body[..8].copy_from_slice(&self.bits_of(integer).to_le_bytes());
        }
        bodies.lengths.fill(self.longest() as u8);
    }
}
