//! "Model 10: deltas".

use super::body::{Setting, nested_bytes};
use super::dictionary::{check_base, range_of};
use super::input::Input;
use super::{Verdict, must, supported};

const MAX_ORIGINAL: usize = 1_048_576;

pub fn decode_deltas(
    input: &mut Input,
    size: usize,
    base: &[u8],
    setting: Setting,
) -> Verdict<Vec<u8>> {
    let width = usize::from(input.u8()?);
    supported(matches!(width, 2 | 4 | 8))?;
    must(size.is_multiple_of(width), "the size is a multiple of W")?;
    must(size <= MAX_ORIGINAL, "the size is within the limit")?;
    let range = range_of(base, input.base_position()?, size)?;
    check_base(input, range)?;
    let mut deltas = vec![0u64; size / width];
    for p in 0..width {
        let plane = nested_bytes(input, deltas.len(), setting)?;
        for (delta, byte) in deltas.iter_mut().zip(plane) {
            *delta |= u64::from(byte) << (8 * p);
        }
    }

    let number = |bytes: &[u8]| Input::new(bytes).integer(8 * width);
    let mut numbers: Vec<u64> = range.chunks(width).map(number).collect::<Verdict<_>>()?;
    let mut places: Vec<usize> = (0..numbers.len()).collect();
    places.sort_by_key(|&place| (numbers[place] >> (8 * width - 9) & 0xFF, place));
    for (place, delta) in places.into_iter().zip(deltas) {
        numbers[place] = match delta % 2 {
            0 => numbers[place].wrapping_add(delta / 2),
            _ => numbers[place].wrapping_sub(delta / 2 + 1),
        };
    }
    Ok(numbers.iter().flat_map(|number| number.to_le_bytes().into_iter().take(width)).collect())
}
