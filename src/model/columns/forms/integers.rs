//! Bodies that stand for integers. Each integer, or its zigzag delta from the last, is sent as a
//! *class* for its magnitude and leading bits, and then its other bits raw.

use super::casing::Casing;
use crate::error::{Fault, Refusal};
use crate::huffman::bits::{BitReader, BitWriter, WORD_BITS};
use crate::kernel::lanes::chunk_at_mut;
use crate::kernel::{Kernel, vectorized};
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
pub(super) const LONGEST_BODY: usize = 32;

/// The bytes that printing a body may touch.
pub(super) const ROOM: usize = 64;

/// A way to write integers as bodies.
pub(super) trait Numeric {
    /// The integer that prints as that span of `bytes`, if there is one.
    fn to_integer_in(&self, bytes: &[u8], body: Range<usize>) -> Option<i64>;

    fn to_integer(&self, body: &[u8]) -> Option<i64> {
        self.to_integer_in(body, 0..body.len())
    }

    /// The most bytes in a body.
    fn longest(&self) -> usize;

    /// Puts the body at the front of `room`, and gives its length.
    fn print(&self, integer: i64, room: &mut [u8; ROOM]) -> usize;
}

/// A class holds this many bits after a number's highest 1.
const CLASS_BITS: u32 = 2;

#[inline(always)]
fn raw_bits(number: u64) -> u32 {
    (number | 1 << CLASS_BITS).ilog2() - CLASS_BITS
}

/// The integers are bytes in native order, so that they can share a buffer with text.
pub(super) fn write(
    kernel: Kernel,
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
    vectorized!(kernel, || {
        for (class, bytes) in classes.iter_mut().zip(&mut *integers) {
            let integer = i64::from_ne_bytes(*bytes);
            let number = if is_delta { zigzag(integer - before) } else { integer as u64 };
            (before, *bytes) = (integer, number.to_ne_bytes());
            *class = (raw_bits(number) << CLASS_BITS) as u8 + (number >> raw_bits(number)) as u8;
        }
    });
    out.put_byte(is_delta.into());
    nested::write(coder, classes, Content::Symbols, out);
    vectorized!(kernel, || {
        BitWriter::write_to(
            out,
            integers.len() * WORD_BITS,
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

/// Fills `casing` with the bodies that `form` makes of the integers.
pub(super) fn read(
    coder: &mut Decoding,
    source: &mut Source,
    casing: Casing,
    classes: &mut Vec<u8>,
    pool: &mut Pool,
    form: impl Numeric,
) -> Result<(), Refusal> {
    let is_delta = match source.byte()? {
        number @ 2.. => return Err(Refusal::Unknown { feature: "order of differences", number }),
        order => order == 1,
    };
    let classes = scratch_of(classes, casing.regular);
    nested::read(coder, source, classes)?;
    let (mut classes, mut bits, mut integer) = (classes.iter(), BitReader::new(source.0), 0i64);
    let most = casing.regular * form.longest();
    vectorized!(coder.kernel, || {
        casing.fill(
            pool,
            most,
            #[inline(always)]
            |out, at| {
                let class = classes.next().map_or(0, |&class| u64::from(class));
                let count = (class >> CLASS_BITS).saturating_sub(1);
                Fault::Size.unless(count + u64::from(CLASS_BITS) < WORD_BITS as u64)?;
                let number = (class - (count << CLASS_BITS)) << count | bits.take(count as usize);

                integer = if is_delta { integer + unzigzag(number) } else { number as i64 };
                Fault::Size.unless(integer.unsigned_abs() < LIMIT)?;
                Ok(at + form.print(integer, chunk_at_mut(out, at).ok_or(Fault::Columns)?))
            },
        )
    })?;
    *source = bits.finish()?;
    Ok(())
}
