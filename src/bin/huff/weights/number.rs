//! Weights as exact fractions, and their scaling to whole numbers.

use std::num::NonZeroU64;

use anyhow::{Context, Result, ensure};
use huf::explain::Weights;

use crate::terminal::failure::complain;

/// As many digits as a spreadsheet keeps.
const ROUNDED_DIGITS: i32 = 15;

/// A label and its weight.
pub type Row = (Vec<u8>, Fraction);

/// Not reduced, so that decimals keep a power of ten as their common denominator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fraction {
    numerator: u128,
    denominator: u128,
}

impl Fraction {
    /// Reads `45`, `.32`, `1.5e-3`, `12.5%` or `1/3`. The error completes "the weight ...".
    pub fn parse(text: &str) -> Result<Self, &'static str> {
        let text = text.trim();
        if let Some(percent) = text.strip_suffix('%') {
            return Self::decimal(percent)?.over(Self { numerator: 100, denominator: 1 });
        }
        match text.split_once('/') {
            Some((above, below)) => Self::decimal(above)?.over(Self::decimal(below)?),
            None => Self::decimal(text),
        }
    }

    pub fn approximate(self) -> f64 {
        self.numerator as f64 / self.denominator as f64
    }

    fn decimal(text: &str) -> Result<Self, &'static str> {
        let text = text.trim();
        let unsigned = text.strip_prefix(['+', '-', '−']).unwrap_or(text);
        let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
        let (whole, places) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let digits = format!("{whole}{places}");
        if digits.is_empty() || !digits.bytes().all(|digit| digit.is_ascii_digit()) {
            return Err(NOT_A_NUMBER);
        }
        let exponent: i16 = exponent.parse().map_err(|_| NOT_A_NUMBER)?;
        let significant = digits.trim_end_matches('0');
        if significant.is_empty() {
            return Ok(Self { numerator: 0, denominator: 1 });
        }
        if text.starts_with(['-', '−']) {
            return Err("is negative");
        }
        let shift = i64::from(exponent) + whole.len() as i64 - significant.len() as i64;
        let power = u32::try_from(shift.abs()).ok().and_then(|zeros| 10u128.checked_pow(zeros));
        let (value, power) = significant.parse::<u128>().ok().zip(power).ok_or(OUT_OF_RANGE)?;
        if shift < 0 {
            return Ok(Self { numerator: value, denominator: power });
        }
        Ok(Self { numerator: value.checked_mul(power).ok_or(OUT_OF_RANGE)?, denominator: 1 })
    }

    fn over(self, divisor: Self) -> Result<Self, &'static str> {
        if divisor.numerator == 0 {
            return Err("divides by zero");
        }
        Ok(Self {
            numerator: self.numerator.checked_mul(divisor.denominator).ok_or(OUT_OF_RANGE)?,
            denominator: self.denominator.checked_mul(divisor.numerator).ok_or(OUT_OF_RANGE)?,
        })
    }
}

pub const NOT_A_NUMBER: &str = "is not a number";
const OUT_OF_RANGE: &str = "has too many digits";

/// Whole weights, and what they are divided by to give those that were written.
pub struct Scaled {
    pub weights: Weights,
    pub denominator: u64,
}

/// Puts the weights over one denominator: exactly if 64 bits allow it, otherwise rounded.
pub fn scale(rows: Vec<Row>) -> Result<Scaled> {
    let (labels, fractions): (Vec<Vec<u8>>, Vec<Fraction>) = rows.into_iter().unzip();
    let (numerators, denominator) = match exact(&fractions) {
        Some(scaled) => scaled,
        None => rounded(&fractions)?,
    };
    let weights = Weights::new(labels.into_iter().zip(numerators))?.divided_by(denominator);
    Ok(Scaled { weights, denominator: denominator.get() })
}

fn exact(fractions: &[Fraction]) -> Option<(Vec<u64>, NonZeroU64)> {
    let common = fractions.iter().try_fold(1u128, |common, fraction| {
        common.checked_mul(fraction.denominator / gcd(common, fraction.denominator))
    })?;
    let scale = |f: &Fraction| f.numerator.checked_mul(common / f.denominator)?.try_into().ok();
    let numerators: Vec<u64> = fractions.iter().map(scale).collect::<Option<_>>()?;
    numerators.iter().try_fold(0u64, |sum, &numerator| sum.checked_add(numerator))?;
    Some((numerators, NonZeroU64::new(common.try_into().ok()?)?))
}

/// Probabilities that a program printed can have over 20 decimal places, the last of them noise.
fn rounded(fractions: &[Fraction]) -> Result<(Vec<u64>, NonZeroU64)> {
    let total: f64 = fractions.iter().map(|fraction| fraction.approximate()).sum();
    ensure!(total < u64::MAX as f64, "the weights add up to more than {}", u64::MAX);
    let places = (ROUNDED_DIGITS - total.log10().round() as i32).clamp(0, u64::MAX.ilog10() as i32);
    let denominator = NonZeroU64::MIN.saturating_add(10u64.pow(places as u32) - 1);
    let round = |fraction: &Fraction| {
        let numerator = (fraction.approximate() * denominator.get() as f64).round() as u64;
        (numerator > 0 || fraction.numerator == 0).then_some(numerator)
    };
    let numerators: Option<Vec<u64>> = fractions.iter().map(round).collect();
    let numerators = numerators.with_context(|| {
        format!("a weight is too small: the sum leaves room for {places} decimal places")
    })?;
    complain(format_args!("the weights are rounded to {places} decimal places"));
    Ok((numerators, denominator))
}

fn gcd(a: u128, b: u128) -> u128 {
    if b == 0 { a } else { gcd(b, a % b) }
}
