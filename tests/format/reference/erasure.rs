//! "The erasure code", by plain Lagrange interpolation.

use std::sync::LazyLock;

use crate::specification::BASIS;

const MODULUS: usize = 0x1002D;
/// The number of elements other than 0.
const ORDER: usize = 65_535;

static FIELD: LazyLock<Field> = LazyLock::new(Field::new);

struct Field {
    /// The powers of the polynomial *x*, which are all the elements but 0.
    power: Vec<u16>,
    logarithm: Vec<usize>,
    /// The element that each number stands for.
    w: Vec<u16>,
    /// The number that stands for each element.
    number: Vec<u16>,
}

impl Field {
    fn new() -> Field {
        let (mut power, mut logarithm, mut element) = (Vec::new(), vec![0; ORDER + 1], 1);
        for exponent in 0..ORDER {
            power.push(element as u16);
            logarithm[element] = exponent;
            element = if element < 0x8000 { element << 1 } else { element << 1 ^ MODULUS };
        }
        let (mut w, mut number) = (Vec::new(), vec![0; ORDER + 1]);
        for v in 0..=u16::MAX {
            let places = (0..16).filter(|place| v >> place & 1 == 1);
            let element = places.fold(0, |sum, place| sum ^ BASIS[place]);
            w.push(element);
            number[usize::from(element)] = v;
        }
        Field { power, logarithm, w, number }
    }

    fn times(&self, a: u16, b: u16) -> u16 {
        if a == 0 || b == 0 {
            return 0;
        }
        self.power[(self.logarithm[usize::from(a)] + self.logarithm[usize::from(b)]) % ORDER]
    }

    fn inverse(&self, a: u16) -> u16 {
        self.power[(ORDER - self.logarithm[usize::from(a)]) % ORDER]
    }

    /// The value at `x` of the polynomial that is 1 at point `i`, and 0 at the other `points`.
    fn lagrange(&self, points: &[u16], i: usize, x: u16) -> u16 {
        let others = points.iter().filter(|&&point| point != points[i]);
        let product = |at: u16| others.clone().fold(1, |all, point| self.times(all, at ^ point));
        self.times(product(x), self.inverse(product(points[i])))
    }

    fn elements(&self, shard: &[u8]) -> Vec<u16> {
        let numbers = shard.chunks(64).flat_map(|bytes| bytes[..32].iter().zip(&bytes[32..]));
        numbers.map(|(&low, &high)| self.w[usize::from(low) | usize::from(high) << 8]).collect()
    }

    fn shard(&self, elements: &[u16]) -> Vec<u8> {
        let mut shard = Vec::new();
        for elements in elements.chunks(32) {
            let numbers = elements.iter().map(|&element| self.number[usize::from(element)]);
            shard.extend(numbers.clone().map(|number| number as u8));
            shard.extend(numbers.map(|number| (number >> 8) as u8));
        }
        shard
    }
}

/// The `r` recovery shards of `bytes`, filled up with zeros to shards of `size`.
pub fn recovery_shards(bytes: &[u8], size: usize, r: usize) -> Vec<Vec<u8>> {
    let (field, m) = (&*FIELD, r.next_power_of_two());
    let mut filled = bytes.to_vec();
    // Whole shards of zeros would add nothing to the sums, so there are none.
    filled.resize(bytes.len().next_multiple_of(size), 0);
    let mut sums = vec![vec![0; size / 2]; r];
    for (c, chunk) in filled.chunks(m * size).enumerate() {
        let points = &field.w[(c + 1) * m..][..m];
        for (i, shard) in chunk.chunks(size).enumerate() {
            let elements = field.elements(shard);
            for (j, sums) in sums.iter_mut().enumerate() {
                let factor = field.lagrange(points, i, field.w[j]);
                for (sum, &element) in sums.iter_mut().zip(&elements) {
                    *sum ^= field.times(factor, element);
                }
            }
        }
    }
    sums.iter().map(|elements| field.shard(elements)).collect()
}
