//! Numbers written in decimal digits, such as `-12.5`, as integers of a fixed scale.

use super::integers::{LIMIT, MAX_DIGITS, Numeric, POWERS, ROOM};
use crate::error::Fault;
use crate::wire::Source;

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
}

/// Reads only what printing would write: no plus, no needless zero in front, no bare point.
#[inline(always)]
fn parse(body: &[u8]) -> Option<Written> {
    let is_negative = *body.first()? == b'-';
    let text = &body[usize::from(is_negative)..];
    if text.len() >= POWERS.len()
        || matches!(text, [] | [b'0', b'0'..=b'9', ..] | [b'.', ..] | [.., b'.'])
    {
        return None;
    }
    let (mut digits, mut decimals) = (0u64, 0);
    for (place, &byte) in text.iter().enumerate() {
        match byte {
            b'0'..=b'9' => digits = 10 * digits + u64::from(byte - b'0'),
            b'.' if decimals == 0 => decimals = text.len() - 1 - place,
            _ => return None,
        }
    }
    (digits > 0 || !is_negative).then_some(Written { is_negative, digits, decimals })
}

/// Roughly the number that `body` is.
pub(super) fn value_of(body: &[u8]) -> Option<f64> {
    let Written { is_negative, digits, decimals } = parse(body)?;
    Some(digits as f64 / POWERS[decimals] as f64 * if is_negative { -1.0 } else { 1.0 })
}

impl Notation {
    /// The best for a sample of bodies, if they are cheaper as numbers than as text.
    pub fn of(sample: &[&[u8]]) -> Option<Notation> {
        let mut seen: Vec<u8> =
            sample.iter().filter_map(|body| Some(parse(body)?.decimals as u8)).collect();
        seen.sort_unstable();
        seen.dedup();
        let as_text = |body: &[u8]| BYTE_PRICE * (body.len() + 1) as f32;
        let mut best = (sample.iter().map(|body| as_text(body)).sum(), None);
        for &decimals in seen.iter().filter(|&&decimals| usize::from(decimals) < MAX_DIGITS) {
            for fewest in [0, 1, decimals].into_iter().filter(|&fewest| fewest <= decimals) {
                let notation = Notation { decimals, fewest };
                let price = |body: &&[u8]| match notation.to_integer(body) {
                    Some(integer) => {
                        DIGIT_PRICE * (1 + (integer.unsigned_abs() | 1).ilog10()) as f32
                    }
                    None => as_text(body) + ODD_PRICE,
                };
                let bits: f32 = sample.iter().map(price).sum();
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
}

impl Numeric for Notation {
    #[inline(always)]
    fn to_integer(&self, body: &[u8]) -> Option<i64> {
        let Written { is_negative, digits, decimals } = parse(body)?;
        let integer =
            digits.checked_mul(POWERS[usize::from(self.decimals).checked_sub(decimals)?])?;
        let fewest = usize::from(self.fewest);
        let is_as_printed =
            (decimals == fewest) | (decimals > fewest) & (body[body.len() - 1] != b'0');
        (is_as_printed & (integer < LIMIT))
            .then(|| if is_negative { -(integer as i64) } else { integer as i64 })
    }

    #[inline(always)]
    fn print(&self, integer: i64, room: &mut [u8; ROOM]) -> usize {
        let (magnitude, sign) = (integer.unsigned_abs(), usize::from(integer < 0));
        room[0] = b'-';
        macro_rules! lay_out {
            ($word:ty, $digits:expr) => {{
                const SIZE: usize = size_of::<$word>();
                let (digits, decimals): ($word, _) = ($digits, usize::from(self.decimals) % SIZE);
                let text = digits | <$word>::from_ne_bytes([b'0'; SIZE]);
                let skipped = (digits.trailing_zeros() as usize / 8).min(SIZE - 1 - decimals);
                let point = sign + SIZE - decimals - skipped;
                room[sign..][..SIZE].copy_from_slice(&(text >> (8 * skipped)).to_le_bytes());
                if decimals == 0 {
                    return point;
                }
                room[point] = b'.';
                room[point + 1..][..SIZE]
                    .copy_from_slice(&(text >> (8 * (SIZE - decimals))).to_le_bytes());
                let kept = decimals
                    .saturating_sub(digits.leading_zeros() as usize / 8)
                    .max(self.fewest.into());
                point + kept + usize::from(kept > 0)
            }};
        }
        if self.decimals < 7 && magnitude < POWERS[8] {
            lay_out!(u64, eight_digits(magnitude))
        } else {
            let [high, low] = [magnitude / POWERS[8], magnitude % POWERS[8]];
            lay_out!(u128, u128::from(eight_digits(high)) | u128::from(eight_digits(low)) << 64)
        }
    }
}

/// A byte for each digit, the first lowest. Each step halves all the numbers in the word at once,
/// dividing by a multiplication.
#[inline(always)]
pub(super) fn eight_digits(number: u64) -> u64 {
    let fours = (number / 10_000) | (number % 10_000) << 32;
    let high = (fours * 5243) >> 19 & 0x7f_0000_007f;
    let twos = high | (fours - 100 * high) << 16;
    let high = (twos * 103) >> 10 & 0xf_000f_000f_000f;
    high | (twos - 10 * high) << 8
}
