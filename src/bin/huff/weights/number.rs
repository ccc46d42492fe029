//! Weights as exact fractions.

/// Suffixes, and the power of ten that each multiplies by.
const SUFFIXES: [(char, i16); 5] = [('%', -2), ('k', 3), ('K', 3), ('M', 6), ('G', 9)];

/// Not reduced, so that decimals keep a power of ten as their common denominator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fraction {
    pub numerator: u128,
    pub denominator: u128,
}

impl Fraction {
    /// Reads `45`, `.32`, `1.5e-3`, `12.5%`, `45K` or `1/3`. The error completes "the weight ...".
    pub fn parse(text: &str) -> Result<Self, &'static str> {
        let text = text.trim();
        let (digits, suffix) = split_suffix(text);
        if let Some((_, power)) = SUFFIXES.iter().find(|(mark, _)| suffix.starts_with(*mark)) {
            return Self::decimal(digits, *power);
        }
        match text.split_once('/') {
            Some((above, below)) => Self::decimal(above, 0)?.over(Self::decimal(below, 0)?),
            None => Self::decimal(text, 0),
        }
    }

    pub fn approximate(self) -> f64 {
        self.numerator as f64 / self.denominator as f64
    }

    /// Reads a decimal, and multiplies it by ten to the `power`.
    fn decimal(text: &str, power: i16) -> Result<Self, &'static str> {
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
        let shift =
            i64::from(exponent) + i64::from(power) + whole.len() as i64 - significant.len() as i64;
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

/// Parts `12.5 %` into `12.5` and `%`.
pub fn split_suffix(text: &str) -> (&str, &str) {
    let digits = text.strip_suffix(SUFFIXES.map(|(mark, _)| mark)).unwrap_or(text);
    (digits.trim_end(), &text[digits.len()..])
}

/// Whether digits that marks cut into `groups` may be one number: threes, or as in India twos
/// before the last three.
pub fn is_well_grouped(groups: &[&str]) -> bool {
    let [first, middle @ .., last] = groups else { return true };
    let is_digits = |group: &&str| group.bytes().all(|digit| digit.is_ascii_digit());
    groups.iter().all(is_digits)
        && (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && middle.iter().all(|group| (2..=3).contains(&group.len()))
        && last.len() == 3
}

pub const NOT_A_NUMBER: &str = "is not a number";
const OUT_OF_RANGE: &str = "has too many digits";
