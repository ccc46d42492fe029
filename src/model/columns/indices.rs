//! Numbers of 16 bits, for a coder of bytes.
//!
//! A small number is a symbol of its own. Each of the highest symbols stands for 256 numbers, and
//! a byte in a second stream says which.

use crate::error::Refusal;
use crate::kernel::{MARGIN, STEP, vectorized};
use crate::model::interface::{Content, Decoding, Encoding, nested};
use crate::wire::{Sink, Source, scratch_of};
use crate::zigzag::{unzigzag, zigzag};

pub(super) fn write(numbers: &[u16], scratch: &mut Vec<u8>, coder: &mut Encoding, out: &mut Sink) {
    let (symbols, lows) = scratch_of(scratch, 2 * numbers.len()).split_at_mut(numbers.len());
    let (escapes, low_count) = vectorized!(coder.settings.kernel, || {
        let largest = numbers.iter().fold(0, |largest, &number| number.max(largest));
        let escapes = largest.saturating_sub(255).div_ceil(255);
        let (direct, mut low_count) = (256 - escapes, 0);
        for (symbol, &number) in symbols.iter_mut().zip(numbers) {
            *symbol = (number.min(direct) + (number.saturating_sub(direct) >> 8)) as u8;
        }
        if escapes > 0 {
            for &number in numbers {
                lows[low_count] = number.wrapping_sub(direct) as u8;
                low_count += usize::from(number >= direct);
            }
        }
        (escapes, low_count)
    });
    out.put_int(escapes.into(), 1);
    nested::write(coder, symbols, Content::Symbols, out);
    nested::write(coder, &lows[..low_count], Content::Symbols, out);
}

pub(super) fn read(
    coder: &mut Decoding,
    source: &mut Source,
    scratch: &mut Vec<u8>,
    numbers: &mut [u16],
) -> Result<(), Refusal> {
    let (kernel, last_direct, padded) =
        (coder.kernel, !source.byte()?, numbers.len().next_multiple_of(STEP));
    let (symbols, rest) =
        scratch_of(scratch, 3 * padded + padded / 8 + MARGIN).split_at_mut(padded);
    let (lows, rest) = rest.split_at_mut(MARGIN + padded);
    let (spread, bits) = rest.split_at_mut(padded);
    nested::read(coder, source, &mut symbols[..numbers.len()])?;
    symbols[numbers.len()..].fill(0);
    if last_direct < u8::MAX {
        // The symbols stay as they are; only the bits are wanted.
        let low_count = kernel.partition(symbols, last_direct + 1, false, spread, bits);
        nested::read(coder, source, &mut lows[MARGIN..][..low_count])?;
        kernel.merge_symbol(bits, 0, lows, spread);
    } else {
        spread.fill(0);
    }
    vectorized!(kernel, || {
        for ((number, &symbol), &low) in numbers.iter_mut().zip(&*symbols).zip(&*spread) {
            let beyond = u16::from(symbol).saturating_sub(u16::from(last_direct) + 1);
            *number = u16::from(symbol) + beyond * 255 + u16::from(low);
        }
    });
    Ok(())
}

#[inline(always)]
pub(super) fn zigzag_delta(before: u16, index: u16) -> u16 {
    zigzag((index.wrapping_sub(before) as i16).into()) as u16
}

#[inline(always)]
pub(super) fn take_deltas(indices: &mut [u16]) {
    let mut before = 0;
    for index in indices {
        (*index, before) = (zigzag_delta(before, *index), *index);
    }
}

#[inline(always)]
pub(super) fn sum_deltas(steps: &mut [u16]) {
    steps.iter_mut().for_each(|step| *step = unzigzag((*step).into()) as u16);
    let mut sum = 0u16;
    for step in steps {
        sum = sum.wrapping_add(*step);
        *step = sum;
    }
}
