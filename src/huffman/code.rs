//! A code for bytes, from counts to the tables that each layout needs.

use super::counts::Histogram;
use super::tree::{Merge, Node};
use super::{Lengths, MAX_LENGTH, limit, pivot, serial, tree};
use std::sync::OnceLock;

/// A complete prefix code for two or more bytes. Each table is built when first used.
#[derive(Debug)]
pub(super) struct Code {
    pub lengths: Lengths,
    codewords: OnceLock<serial::Codewords>,
    lookup: OnceLock<serial::Lookup>,
    tree: OnceLock<pivot::Tree>,
}

impl Code {
    pub fn new(lengths: Lengths) -> Code {
        debug_assert!(is_complete(&lengths));
        Code { lengths, codewords: OnceLock::new(), lookup: OnceLock::new(), tree: OnceLock::new() }
    }

    pub fn codewords(&self) -> &serial::Codewords {
        self.codewords.get_or_init(|| serial::Codewords::new(&self.lengths))
    }

    pub fn lookup(&self) -> &serial::Lookup {
        self.lookup.get_or_init(|| serial::Lookup::new(&self.lengths))
    }

    pub fn tree(&self) -> &pivot::Tree {
        self.tree.get_or_init(|| pivot::Tree::new(&self.lengths))
    }
}

/// The best lengths within the limit. At least two bytes must have a weight, and all the weights
/// together must be under 2^55.
pub(super) fn best_lengths(weight_of: impl Fn(u8) -> u64) -> Lengths {
    let (mut bytes, mut weights, mut used) = ([0; 256], [0; 256], 0);
    for byte in 0..=u8::MAX {
        (bytes[used], weights[used]) = (byte, weight_of(byte));
        used += usize::from(weight_of(byte) > 0);
    }
    let (mut merges, mut depths) = ([Merge::default(); 255], [0; 511]);
    tree::build(&weights[..used], &mut [u64::NONE; 512], &mut merges[..used - 1]);
    tree::fill_depths(&merges[..used - 1], &mut depths);
    // The first merge takes the rarest byte, which has the longest codeword.
    if depths[merges[0].lighter] > MAX_LENGTH {
        depths[..used].copy_from_slice(&limit::lengths(&weights[..used], MAX_LENGTH));
    }
    let mut lengths = [0; 256];
    for (&byte, depth) in bytes[..used].iter().zip(depths) {
        lengths[usize::from(byte)] = depth;
    }
    lengths
}

/// The bytes that the codewords of everything in `histogram` fill.
pub(super) fn cost(lengths: &Lengths, histogram: &Histogram) -> usize {
    let bits = lengths.iter().zip(&histogram.0).map(|(&length, count)| u32::from(length) * count);
    bits.sum::<u32>().div_ceil(8) as usize
}

/// All bit strings together, in units of the share that a longest codeword takes.
pub(super) const CODE_SPACE: u32 = 1 << MAX_LENGTH;

/// Whether the codewords take up the code space exactly (Kraft's equality).
pub(super) fn is_complete(lengths: &Lengths) -> bool {
    let used = lengths.iter().filter(|&&length| length > 0);
    lengths.iter().all(|&length| length <= MAX_LENGTH)
        && used.map(|&length| CODE_SPACE >> length).sum::<u32>() == CODE_SPACE
}
