//! Series of values, in each form.

use super::fields::{bit_string, field, signed, varint};
use super::part::{Body, Part, nested, nested_parts};

#[derive(Clone)]
pub struct Series {
    pub values: Vec<Vec<u8>>,
    pub bytes: Vec<u8>,
}

impl Series {
    pub fn fixed(width: usize, joined: &[u8]) -> Series {
        Series::fixed_around(width, joined, nested(joined))
    }

    pub fn fixed_of_parts(width: usize, parts: &[Part]) -> Series {
        Series::fixed_around(width, &Body::new(parts).original, nested_parts(parts))
    }

    fn fixed_around(width: usize, joined: &[u8], nested: Vec<u8>) -> Series {
        let values = joined.chunks(width).map(<[u8]>::to_vec).collect();
        Series { values, bytes: [vec![0], varint(width), nested].concat() }
    }

    /// Each middle shares all that it can.
    pub fn text(casing: &Casing, middles: &[impl AsRef<[u8]>]) -> Series {
        let (mut shares, mut rests, mut before) = (Vec::new(), Vec::new(), &[][..]);
        for middle in middles.iter().map(AsRef::as_ref) {
            let share = before.iter().zip(middle).take(255).take_while(|(a, b)| a == b).count();
            shares.push(share as u8);
            rests.extend([&middle[share..], &[0xFF]].concat());
            before = middle;
        }
        Series::text_fields(casing, middles, &shares, &rests)
    }

    pub fn text_fields(
        casing: &Casing,
        middles: &[impl AsRef<[u8]>],
        shares: &[u8],
        rests: &[u8],
    ) -> Series {
        let fields = [vec![1], casing.bytes(), nested(shares), varint(rests.len()), nested(rests)];
        Series { values: casing.values(middles), bytes: fields.concat() }
    }

    /// The caller spells out the `middles`, so that they owe nothing to a decoder's arithmetic.
    pub fn digits([f, g]: [u8; 2], casing: &Casing, integers: &Integers, middles: &str) -> Series {
        let middles: Vec<&str> = middles.split_whitespace().collect();
        let bytes = [vec![2, f, g], casing.bytes(), integers.bytes()].concat();
        Series { values: casing.values(&middles), bytes }
    }

    pub fn pattern(template: &str, casing: &Casing, integers: &Integers, middles: &str) -> Series {
        let middles: Vec<&str> = middles.split_whitespace().collect();
        let fields =
            [vec![4, template.len() as u8], template.into(), casing.bytes(), integers.bytes()];
        Series { values: casing.values(&middles), bytes: fields.concat() }
    }

    pub fn floats(
        [width, g]: [u8; 2],
        casing: &Casing,
        integers: &Integers,
        middles: &[impl AsRef<[u8]>],
    ) -> Series {
        let bytes = [vec![3, width, g], casing.bytes(), integers.bytes()].concat();
        Series { values: casing.values(middles), bytes }
    }
}

#[derive(Clone, Default)]
pub struct Casing {
    pub counts: Vec<u8>,
    pub odd_bytes: Vec<u8>,
    prefix: Vec<u8>,
    suffix: Vec<u8>,
    /// Each odd value, after how many others it comes.
    odd: Vec<(usize, Vec<u8>)>,
}

impl Casing {
    pub fn new(prefix: &[u8], suffix: &[u8]) -> Casing {
        Casing { prefix: prefix.to_vec(), suffix: suffix.to_vec(), ..Casing::default() }
    }

    pub fn odd(mut self, gap: usize, value: &[u8]) -> Casing {
        self.counts.extend([varint(gap), varint(value.len())].concat());
        self.odd_bytes.extend(value);
        self.odd.push((gap, value.to_vec()));
        self
    }

    fn bytes(&self) -> Vec<u8> {
        let Casing { counts, odd_bytes, prefix, suffix, odd } = self;
        let mut bytes = [vec![prefix.len() as u8, suffix.len() as u8], varint(odd.len())].concat();
        if !odd.is_empty() {
            bytes.extend([varint(counts.len()), varint(odd_bytes.len())].concat());
        }
        [bytes, nested(counts), nested(&[&prefix[..], suffix, odd_bytes].concat())].concat()
    }

    fn values(&self, middles: &[impl AsRef<[u8]>]) -> Vec<Vec<u8>> {
        let mut cased =
            middles.iter().map(|middle| [&self.prefix, middle.as_ref(), &self.suffix].concat());
        let mut values = Vec::new();
        for (gap, value) in &self.odd {
            values.extend(cased.by_ref().take(*gap));
            values.push(value.clone());
        }
        values.extend(cased);
        values
    }
}

#[derive(Clone)]
pub struct Integers {
    pub order: u8,
    pub classes: Vec<u8>,
    pub raw_bits: String,
}

impl Integers {
    pub fn new(order: u8, integers: &[i64]) -> Integers {
        let (mut classes, mut raw_bits) = (Vec::new(), String::new());
        for (&x, before) in integers.iter().zip([0].iter().chain(integers)) {
            let number = if order == 0 { x as usize } else { signed(x - before) };
            // The class holds the top three bits.
            let n = (number | 7).ilog2() as usize - 2;
            classes.push((4 * n + (number >> n)) as u8);
            raw_bits += &field(number, n);
        }
        Integers { order, classes, raw_bits }
    }

    fn bytes(&self) -> Vec<u8> {
        [vec![self.order], nested(&self.classes), bit_string(&self.raw_bits)].concat()
    }
}
