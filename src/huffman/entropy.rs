//! What a Huffman code would cost, without building it.
//!
//! The encoder's choices rest on these figures, so they must be the same on every machine. They
//! use only IEEE addition and multiplication, in a fixed order.

use super::counts::Histogram;
use crate::kernel::{Kernel, vectorized};

/// The logarithm to within 0.001, from a cubic in the mantissa.
#[inline(always)]
pub(crate) fn log2(value: f32) -> f32 {
    let exponent = (value.to_bits() >> 23) as i32 - 127;
    let fraction = f32::from_bits(value.to_bits() & 0x007f_ffff | 0x3f80_0000) - 1.0;
    exponent as f32 + fraction * (1.422_865 + fraction * (-0.582_085 + fraction * 0.159_22))
}

pub(crate) fn bits_per_byte(kernel: Kernel, bytes: &[u8]) -> f32 {
    let histogram = Histogram::of(kernel, bytes);
    vectorized!(kernel, || entropy(&histogram).bits_per_byte)
}

/// About the size of `bytes` as a stream, with half a byte for each length in its code.
pub(crate) fn coded_size(kernel: Kernel, bytes: &[u8]) -> usize {
    if bytes.len() < 16 {
        return bytes.len();
    }
    let histogram = Histogram::of(kernel, bytes);
    let Entropy { bits_per_byte, symbols } = vectorized!(kernel, || entropy(&histogram));
    bytes.len().min(2 + (bits_per_byte * bytes.len() as f32) as usize / 8 + symbols as usize / 2)
}

/// The cost of coding what a histogram counts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entropy {
    /// From 1 to 8, or 0 for one byte repeated.
    pub bits_per_byte: f32,
    /// The number of different bytes.
    pub symbols: u32,
}

/// The entropy, except that no codeword is shorter than a bit.
///
/// A small sample looks more orderly than its source. Grassberger's estimator ("Entropy estimates
/// from insufficient samplings", 2003) corrects that: in effect, it rounds counts down to even.
#[inline(always)]
pub(crate) fn entropy(histogram: &Histogram) -> Entropy {
    let total = histogram.total().max(1) as f32;
    let log_total = log2(total);
    let mut costs = [0.0; 256];
    for (cost, &count) in costs.iter_mut().zip(&histogram.0) {
        let corrected = if count < 2 { 0.28 } else { (count & !1) as i32 as f32 };
        let length = log_total - log2(corrected);
        *cost = count as i32 as f32 * if length > 1.0 { length } else { 1.0 };
    }
    let mut lanes = [0.0f32; 16];
    for costs in costs.as_chunks::<16>().0 {
        lanes = std::array::from_fn(|lane| lanes[lane] + costs[lane]);
    }
    let symbols = histogram.0.iter().map(|&count| u32::from(count > 0)).sum();
    let bits = if symbols > 1 { lanes.iter().sum::<f32>() / total } else { 0.0 };
    Entropy { bits_per_byte: bits.min(8.0), symbols }
}
