//! The casing of "Series of values".

use super::body::{Setting, nested_bytes};
use super::input::Input;
use super::{Verdict, must};

pub struct Casing {
    /// *M*.
    pub middles: usize,
    odd_count: usize,
    counts: Vec<u8>,
    prefix: Vec<u8>,
    suffix: Vec<u8>,
    odd_bytes: Vec<u8>,
}

impl Casing {
    pub fn read(input: &mut Input, n: usize, room: usize, setting: Setting) -> Verdict<Casing> {
        let (p, s) = (usize::from(input.u8()?), usize::from(input.u8()?));
        must(p <= 32 && s <= 32, "a prefix or suffix has at most 32 bytes")?;
        let k = input.count()?;
        must(k <= n, "K is at most N")?;
        let (x, y) = if k == 0 { (0, 0) } else { (input.count()?, input.count()?) };
        must(x <= 8 * k, "X is at most 8K")?;
        must(y <= room, "Y is at most the room")?;
        let counts = nested_bytes(input, x, setting)?;
        let mut prefix = nested_bytes(input, p + s + y, setting)?;
        let odd_bytes = prefix.split_off(p + s);
        let suffix = prefix.split_off(p);
        Ok(Casing { middles: n - k, odd_count: k, counts, prefix, suffix, odd_bytes })
    }

    /// Makes the values of the series, calling `middle` once for each that is not odd.
    pub fn values(
        &self,
        room: usize,
        mut middle: impl FnMut() -> Verdict<Vec<u8>>,
    ) -> Verdict<Vec<Vec<u8>>> {
        let mut odd_values = vec![None; self.middles + self.odd_count];
        let (mut counts, mut odd_bytes) = (Input::new(&self.counts), Input::new(&self.odd_bytes));
        let mut place = 0;
        for _ in 0..self.odd_count {
            place += counts.count()?;
            must(place < odd_values.len(), "an odd value is inside the series")?;
            odd_values[place] = Some(odd_bytes.take(counts.count()?)?);
            place += 1;
        }
        must(counts.left() == 0, "the counts are used up")?;
        must(odd_bytes.left() == 0, "the odd values use up their bytes")?;

        let (mut values, mut length) = (Vec::new(), 0);
        for odd_value in odd_values {
            let value = match odd_value {
                Some(bytes) => bytes.to_vec(),
                None => [&self.prefix[..], &middle()?, &self.suffix].concat(),
            };
            length += value.len();
            must(length <= room, "the values of all the series fit the table's size")?;
            values.push(value);
        }
        Ok(values)
    }
}
