//! The forms that a series of values can take.
//!
//! Binary values may be sent as they are. In every other form, the [`casing`] takes away what most
//! values start and end with, and sets aside the odd ones. What is left of each is its body, which
//! is [`text`], or a number that was written in [`digits`], in a [`pattern`] or as one of the
//! [`floats`].

mod casing;
mod digits;
mod floats;
mod integers;
mod pattern;
mod text;

pub(crate) use floats::decimal_bits;

use crate::error::{Fault, Refusal};
use crate::kernel::vectorized;
use crate::model::columns::values::{Pool, Values, WIDE, copy};
use crate::model::interface::{Content, Decoding, Encoding, nested};
use crate::version::Version;
use crate::wire::{Sink, Source, scratch_of};
use casing::{Affixes, Odd};
use digits::Notation;
use floats::Float;
use integers::{MAX_DIGITS, Numeric};
use pattern::Pattern;
use std::ops::Range;

const FIXED: u8 = 0;
const TEXT: u8 = 1;
const DIGITS: u8 = 2;
const FLOATS: u8 = 3;
/// From format 3 on.
const PATTERN: u8 = 4;

/// The values that are sampled to choose a form.
const SAMPLE: usize = 32;

#[derive(Debug, Default)]
pub(super) struct FormWriter {
    odd: Odd,
    bytes: Vec<u8>,
    symbols: Vec<u8>,
}

impl FormWriter {
    pub fn write(&mut self, values: Values, coder: &mut Encoding, out: &mut Sink) {
        let affixes = Affixes::of(values);
        let sample = values.picks(SAMPLE).map(|row| affixes.body_of(values, row));
        let sample: Vec<&[u8]> = sample.flatten().collect();
        if let Some(width) = values.width {
            let Some((_, float)) = Float::of(&sample) else {
                return self.write_fixed(values, width, coder, out);
            };
            out.put(&[FLOATS, width as u8, float.decimals]);
            self.write_numbers(values, &affixes, float, coder, out);
        } else if coder.settings.effort.tries_patterns
            && let Some(pattern) = Pattern::of(&sample)
        {
            out.put_byte(PATTERN);
            pattern.write(out);
            self.write_numbers(values, &affixes, pattern, coder, out);
        } else if let Some(notation) = Notation::of(&sample) {
            out.put(&[DIGITS, notation.fewest, notation.decimals]);
            self.write_numbers(values, &affixes, notation, coder, out);
        } else {
            out.put_byte(TEXT);
            let (FormWriter { odd, bytes, symbols }, kernel) = (self, coder.settings.kernel);
            let (shared, rests) =
                vectorized!(kernel, || text::gather(values, &affixes, odd, symbols, bytes));
            odd.write(&affixes, coder, out);
            nested::write(coder, shared, Content::Symbols, out);
            out.put_count(rests.len());
            nested::write(coder, rests, Content::NoNumbers, out);
        }
    }

    fn write_fixed(&mut self, values: Values, width: usize, coder: &mut Encoding, out: &mut Sink) {
        let bytes = scratch_of(&mut self.bytes, values.len() * width + WIDE);
        let size = values.spans().fold(0, |at, span| copy(values.bytes, span, bytes, at));
        out.put_byte(FIXED);
        out.put_count(width);
        nested::write(coder, &bytes[..size], Content::Unknown, out);
    }

    fn write_numbers(
        &mut self,
        values: Values,
        affixes: &Affixes,
        form: impl Numeric,
        coder: &mut Encoding,
        out: &mut Sink,
    ) {
        let (FormWriter { odd, bytes, symbols }, kernel) = (self, coder.settings.kernel);
        let (integers, mut count) = (scratch_of(bytes, 8 * values.len()).as_chunks_mut().0, 0);
        vectorized!(kernel, || {
            odd.sift(
                values,
                affixes,
                #[inline(always)]
                |body| {
                    let Some(integer) = form.to_integer_in(values.bytes, body) else {
                        return false;
                    };
                    (integers[count], count) = (integer.to_ne_bytes(), count + 1);
                    true
                },
            )
        });
        odd.write(affixes, coder, out);
        integers::write(&mut integers[..count], symbols, coder, out);
    }
}

#[derive(Debug, Default)]
pub(super) struct FormReader {
    casing: Vec<u8>,
    symbols: Vec<u8>,
    rests: Vec<u8>,
    ends: Vec<u32>,
}

impl FormReader {
    /// Adds `count` values to `pool`.
    pub fn read(
        &mut self,
        coder: &mut Decoding,
        source: &mut Source,
        count: usize,
        pool: &mut Pool,
    ) -> Result<(), Refusal> {
        match source.byte()? {
            FIXED => {
                let (width, start) = (source.count()?, pool.end());
                Fault::Size.unless((1..=pool.room() / count).contains(&width))?;
                pool.grow(count * width);
                pool.edges
                    .extend((1..count as u32 + 1).map(|value| start as u32 + value * width as u32));
                nested::read(coder, source, &mut pool.bytes[start..][..count * width])
            }
            TEXT => text::read(coder, source, count, pool, self),
            DIGITS => integers::read(Notation::read(source)?, coder, source, count, pool, self),
            FLOATS => integers::read(Float::read(source)?, coder, source, count, pool, self),
            PATTERN if coder.version >= Version::Third => {
                integers::read(Pattern::read(source)?, coder, source, count, pool, self)
            }
            number => Err(Refusal::Unknown { feature: "form of values", number }),
        }
    }
}

/// For each value, a number that puts numbers in their order, and text roughly in its own.
pub(super) fn sort_keys(values: Values) -> Vec<u64> {
    const SIGN: u64 = 1 << 63;
    let as_float = |bits: u64| if bits & SIGN == 0 { bits | SIGN } else { !bits };
    let affixes = Affixes::of(values);
    let key = |span: Range<usize>| match values.width {
        Some(width @ ..=8) => as_float(values.front(span).swap_bytes() << (64 - 8 * width)),
        Some(_) => values.front(span),
        None => match affixes.body_in(values.bytes, span) {
            Some(body) => match digits::value_of(
                values.bytes,
                body.start..body.end.min(body.start + MAX_DIGITS),
            ) {
                Some(number) => as_float(number.to_bits()) >> 1,
                None => SIGN | values.front(body) >> 1,
            },
            None => u64::MAX,
        },
    };
    values.spans().map(key).collect()
}
