//! Bodies that stand for integers. Each integer, or its zigzag delta from the last, is sent as a
//! *class* for its magnitude and leading bits, and then its other bits raw.

use super::FormReader;
use super::casing::Casing;
use crate::error::{Fault, Refusal};
use crate::huffman::bits::{BitReader, BitWriter, WORD_BITS};
use crate::kernel::lanes::chunk_at_mut;
use crate::kernel::{Kernel, vectorized, with_bit_instructions};
use crate::model::columns::values::Pool;
use crate::model::interface::{Content, Decoding, Encoding, nested};
use crate::wire::{Sink, Source, scratch_of};
use crate::zigzag::{unzigzag, zigzag};
use std::ops::Range;

/// The most decimal digits in an integer.
pub(super) const MAX_DIGITS: usize = 16;
pub(super) const LIMIT: u64 = POWERS[MAX_DIGITS];

pub(super) const POWERS: [u64; 20] = {
    let (mut powers, mut exponent) = ([1; 20], 1);
    while exponent < powers.len() {
        powers[exponent] = 10 * powers[exponent - 1];
        exponent += 1;
    }
    powers
};

/// The most bytes in a number's body, and so in a pattern's template.
pub(super) const MAX_BODY: usize = 32;

/// Integers are decoded and printed this many at a time, so that each step is a short loop.
pub(super) const BATCH: usize = 256;

/// The bodies of a batch. Printing one may spoil the room of the next.
#[repr(align(32))]
pub(super) struct Bodies {
    pub bytes: [[u8; MAX_BODY]; BATCH + 1],
    pub lengths: [u8; BATCH],
}

/// A way to write integers as bodies.
pub(super) trait Numeric {
    /// The integer that prints as that span of `bytes`, if there is one.
    fn to_integer_in(&self, bytes: &[u8], body: Range<usize>) -> Option<i64>;

    fn to_integer(&self, body: &[u8]) -> Option<i64> {
        self.to_integer_in(body, 0..body.len())
    }

    /// The most bytes in a body.
    fn longest(&self) -> usize;

    /// Prints up to a [`BATCH`] of integers. The magnitudes of all, ORed together, are `bound`.
    fn print(&self, integers: &[i64], bound: u64, bodies: &mut Bodies);
}

/// A class holds this many bits after a number's highest 1.
const CLASS_BITS: u32 = 2;

#[inline(always)]
fn raw_bits(number: u64) -> u32 {
    (number | 1 << CLASS_BITS).ilog2() - CLASS_BITS
}

/// The integers are bytes in native order, so that they can share a buffer with text.
pub(super) fn write(
    integers: &mut [[u8; 8]],
    classes: &mut Vec<u8>,
    coder: &mut Encoding,
    out: &mut Sink,
) {
    let bits = |number: u64| i64::from(raw_bits(number));
    let saving = |pair: &[[u8; 8]; 2]| {
        let [before, integer] = pair.map(i64::from_ne_bytes);
        bits(integer as u64) - bits(zigzag(integer - before))
    };
    let is_delta = integers.iter().any(|&integer| i64::from_ne_bytes(integer) < 0)
        || integers.array_windows().step_by(7).map(saving).sum::<i64>() > 0;
    let (classes, mut before) = (scratch_of(classes, integers.len()), 0);
    vectorized!(coder.settings.kernel, || {
        for (class, bytes) in classes.iter_mut().zip(&mut *integers) {
            let integer = i64::from_ne_bytes(*bytes);
            let number = if is_delta { zigzag(integer - before) } else { integer as u64 };
            (before, *bytes) = (integer, number.to_ne_bytes());
            *class = (raw_bits(number) << CLASS_BITS) as u8 + (number >> raw_bits(number)) as u8;
        }
    });
    out.put_byte(is_delta.into());
    nested::write(coder, classes, Content::Symbols, out);
    vectorized!(coder.settings.kernel, || {
        let largest = classes.iter().fold(0, |largest, &class| class.max(largest));
        BitWriter::write_to(
            out,
            integers.len() * usize::from(largest >> CLASS_BITS),
            #[inline(always)]
            |bits| {
                for number in integers.iter().copied().map(u64::from_ne_bytes) {
                    let count = raw_bits(number);
                    bits.put(number & ((1 << count) - 1), count as usize);
                }
            },
        );
    });
}

/// Adds `count` values to `pool`. Their bodies are what `form` makes of the integers.
pub(super) fn read(
    form: impl Numeric,
    coder: &mut Decoding,
    source: &mut Source,
    count: usize,
    pool: &mut Pool,
    FormReader { casing, symbols: classes, .. }: &mut FormReader,
) -> Result<(), Refusal> {
    let casing = Casing::read(coder, source, count, pool, casing)?;
    let is_delta = match source.byte()? {
        number @ 2.. => return Err(Refusal::Unknown { feature: "order of differences", number }),
        order => order == 1,
    };
    let classes = scratch_of(classes, casing.regular);
    nested::read(coder, source, classes)?;
    let (kernel, most) = (coder.kernel, casing.regular * form.longest());
    let mut unpacker = Unpacker { classes, bits: BitReader::new(source.0), is_delta, last: 0 };
    let bodies = &mut Bodies { bytes: [[0; MAX_BODY]; BATCH + 1], lengths: [0; BATCH] };
    let (integers, mut next) = (&mut [0; BATCH], BATCH);
    vectorized!(kernel, || {
        casing.fill(
            pool,
            most,
            #[inline(always)]
            |out, at| {
                if next >= BATCH {
                    std::hint::cold_path();
                    unpacker.print_batch(kernel, &form, integers, bodies)?;
                    next = 0;
                }
                *chunk_at_mut(out, at).ok_or(Fault::Columns)? = bodies.bytes[next];
                next += 1;
                Ok(at + usize::from(bodies.lengths[next - 1]))
            },
        )
    })?;
    *source = unpacker.bits.finish()?;
    Ok(())
}

/// The classes from here on would have more raw bits than a peek gives.
const CLASSES: usize = (WORD_BITS - 1) << CLASS_BITS;

/// By class: its least number, and its count of raw bits.
static RANGES: ([u64; 256], [u8; 256]) = {
    let (mut ranges, mut class) = (([0; 256], [0; 256]), 0);
    while class < CLASSES {
        let count = (class >> CLASS_BITS).saturating_sub(1);
        ranges.0[class] = ((class - (count << CLASS_BITS)) as u64) << count;
        ranges.1[class] = count as u8;
        class += 1;
    }
    ranges
};

/// The integers that are still to be decoded.
struct Unpacker<'a, 'source> {
    classes: &'a [u8],
    bits: BitReader<'source>,
    is_delta: bool,
    last: i64,
}

impl Unpacker<'_, '_> {
    #[inline(never)]
    fn print_batch(
        &mut self,
        kernel: Kernel,
        form: &impl Numeric,
        integers: &mut [i64; BATCH],
        bodies: &mut Bodies,
    ) -> Result<(), Fault> {
        let classes;
        (classes, self.classes) = self.classes.split_at(self.classes.len().min(BATCH));
        let integers = &mut integers[..classes.len()];
        with_bit_instructions!(kernel, || {
            let largest = classes.iter().fold(0, |largest, &class| class.max(largest));
            Fault::Size.unless(usize::from(largest) < CLASSES)?;
            self.unpack(classes, integers);
            let (mut bound, mut are_within_limit) = (0, true);
            for magnitude in integers.iter().map(|integer| integer.unsigned_abs()) {
                (bound, are_within_limit) =
                    (bound | magnitude, are_within_limit & (magnitude < LIMIT));
            }
            Fault::Size.unless(are_within_limit)?;
            form.print(integers, bound, bodies);
            Ok(())
        })
    }

    #[inline(always)]
    fn unpack(&mut self, classes: &[u8], integers: &mut [i64]) {
        let (mut bits, mut last) = (self.bits.clone(), self.last);
        let mut number_of = |class: u8| {
            RANGES.0[usize::from(class)] | bits.take(RANGES.1[usize::from(class)].into())
        };
        for (integer, &class) in integers.iter_mut().zip(classes) {
            *integer = number_of(class) as i64;
        }
        if self.is_delta {
            for integer in integers {
                last = last.wrapping_add(unzigzag(*integer as u64));
                *integer = last;
            }
        }
        (self.bits, self.last) = (bits, last);
    }
}
