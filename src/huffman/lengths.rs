//! Sending a code as its lengths.
//!
//! Bytes with codewords come in runs, and neighbours have similar lengths. So runs and gaps go as
//! Elias gamma codes, and each length as a Rice code of its difference from the one before.

use super::bits::{BitReader, BitWriter};
use super::code::CODE_SPACE;
use super::{Lengths, MAX_LENGTH};
use crate::error::Fault;
use crate::kernel::{Kernel, with_bit_instructions};
use crate::wire::{Sink, Source};
use crate::zigzag::{unzigzag, zigzag};
use std::hint::select_unpredictable;

/// What the first length is compared with.
const START: u8 = 8;

/// The bits that give the Rice parameter.
const PARAMETER_BITS: usize = 2;

/// `bytes` are those with a codeword, in order.
pub(super) fn write(kernel: Kernel, bytes: &[u8], lengths: &Lengths, out: &mut Sink) {
    let (steps, mut previous) = (&mut [0u8; 256][..bytes.len()], START);
    for (step, &byte) in steps.iter_mut().zip(bytes) {
        let length = lengths[usize::from(byte)];
        (*step, previous) = (zigzag(i64::from(length) - i64::from(previous)) as u8, length);
    }
    let cost = |low_bits: usize| {
        let high_bits: u16 = steps.iter().map(|&step| u16::from(step >> low_bits)).sum();
        usize::from(high_bits) + steps.len() * low_bits
    };
    let low_bits = (0..1 << PARAMETER_BITS).min_by_key(|&low_bits| cost(low_bits)).unwrap_or(0);

    // For each byte, the bytes from it to the end of its run.
    let (runs, mut run, mut next) = (&mut [0; 256][..bytes.len()], 0, 0);
    for (slot, &byte) in runs.iter_mut().zip(bytes).rev() {
        run = 1 + select_unpredictable(u16::from(byte) + 1 == next, run, 0u16);
        (*slot, next) = (run, byte.into());
    }

    with_bit_instructions!(kernel, || BitWriter::write_to(
        out,
        256 * 16,
        #[inline(always)]
        |bits| {
            bits.put(low_bits as u64, PARAMETER_BITS);
            let mut end = 0;
            for ((&byte, &run), &step) in bytes.iter().zip(&*runs).zip(&*steps) {
                // Only the first gap can be empty, so it alone is sent one too large.
                let gap = usize::from(byte) - end + usize::from(end == 0);
                end = usize::from(byte) + 1;
                // Within a run this puts no bits, which is quicker than a branch.
                let [(gap_code, gap_bits), (run_code, run_bits)] =
                    [gap.max(1), run.into()].map(gamma);
                let opening = (gap_code | run_code << gap_bits, gap_bits + run_bits);
                let (code, count) = select_unpredictable(gap > 0, opening, (0, 0));
                bits.put(code, count);
                let (code, count) = split(usize::from(step >> low_bits), step.into(), low_bits);
                bits.put(code, count);
            }
        }
    ));
}

/// `zeros` 0s, a 1, and the low `low_bits` bits of `value`, with the number of all those.
#[inline(always)]
fn split(zeros: usize, value: usize, low_bits: usize) -> (u64, usize) {
    let low = value as u64 & ((1 << low_bits) - 1);
    ((low << 1 | 1) << zeros, zeros + 1 + low_bits)
}

#[inline(always)]
fn gamma(value: usize) -> (u64, usize) {
    let magnitude = value.ilog2() as usize;
    split(magnitude, value, magnitude)
}

/// Reads lengths until they make a complete code.
pub(super) fn read(source: &mut Source) -> Result<Lengths, Fault> {
    let mut bits = BitReader::new(source.0);
    let low_bits = bits.take(PARAMETER_BITS) as usize;
    let mut lengths = [0; 256];
    let (mut next, mut previous, mut space) = (0, u32::from(START), 0);
    while space < CODE_SPACE {
        let start = next + take_gamma(&mut bits)? - usize::from(space == 0);
        next = start + take_gamma(&mut bits)?;
        for length in lengths.get_mut(start..next).ok_or(Fault::CodeTable)? {
            let word = bits.peek();
            let zeros = (word | 1 << 32).trailing_zeros();
            let step = zeros << low_bits | (word >> (zeros + 1)) as u32 & ((1 << low_bits) - 1);
            bits.skip(zeros as usize + 1 + low_bits);
            previous = previous.wrapping_add(unzigzag(step.into()) as u32);
            Fault::CodeTable.unless((1..=u32::from(MAX_LENGTH)).contains(&previous))?;
            *length = previous as u8;
            space += CODE_SPACE >> previous;
        }
    }
    Fault::CodeTable.unless(space == CODE_SPACE)?;
    *source = bits.finish()?;
    Ok(lengths)
}

fn take_gamma(bits: &mut BitReader) -> Result<usize, Fault> {
    let magnitude = bits.peek().trailing_zeros() as usize;
    Fault::CodeTable.unless(magnitude <= 8)?;
    bits.skip(magnitude + 1);
    Ok(1 << magnitude | bits.take(magnitude) as usize)
}
