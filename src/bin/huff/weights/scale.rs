//! Scaling fractions to the whole numbers that the library works with.

use std::num::NonZeroU64;

use anyhow::{Context, Result, ensure};
use huf::explain::Weights;

use super::Entry;
use super::number::Fraction;

/// As many digits as a spreadsheet keeps.
const ROUNDED_DIGITS: i32 = 15;

/// Whole weights, and what they are divided by to give those that were written.
pub type Scaled = (Weights, u64);

/// Puts the weights over one denominator: exactly if 64 bits allow it, otherwise rounded.
pub fn scale(entries: Vec<Entry>, notes: &mut Vec<String>) -> Result<Scaled> {
    let (labels, fractions): (Vec<Vec<u8>>, Vec<Fraction>) = entries.into_iter().unzip();
    let (numerators, denominator) = match exact(&fractions) {
        Some(scaled) => scaled,
        None => rounded(&fractions, notes)?,
    };
    let weights = Weights::new(labels.into_iter().zip(numerators))?.divided_by(denominator);
    Ok((weights, denominator.get()))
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
fn rounded(fractions: &[Fraction], notes: &mut Vec<String>) -> Result<(Vec<u64>, NonZeroU64)> {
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
    notes.push(format!("the weights are rounded to {places} decimal places"));
    Ok((numerators, denominator))
}

fn gcd(a: u128, b: u128) -> u128 {
    if b == 0 { a } else { gcd(b, a % b) }
}
