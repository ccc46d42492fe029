//! A code for bytes, from counts to the tables that each layout needs.

use super::counts::Histogram;
use super::tree::{Merge, Node};
use super::{Lengths, MAX_LENGTH, limit, pivot, serial, tree};
use std::sync::OnceLock;

/// A complete prefix code for two or more bytes. Each table is built when first used.
#[derive(Debug)]
pub(super) struct Code {
    pub lengths: Lengths,
    codewords: OnceLock<Box<serial::Codewords>>,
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

/// The best lengths within the limit, for two or more `bytes` in order. Their weights must be above 0,
/// and together under 2^55.
pub(super) fn best_lengths(bytes: &[u8], weight_of: impl Fn(u8) -> u64) -> Lengths {
    // Clearing the room for 256 bytes would take longer than building a small tree.
    if bytes.len() <= 64 {
        lengths_with_room::<64>(bytes, weight_of)
    } else {
        lengths_with_room::<256>(bytes, weight_of)
    }
}

fn lengths_with_room<const ROOM: usize>(bytes: &[u8], weight_of: impl Fn(u8) -> u64) -> Lengths {
    let weights = &mut [0; ROOM][..bytes.len()];
    weights.iter_mut().zip(bytes).for_each(|(weight, &byte)| *weight = weight_of(byte));
    let merges = &mut [Merge::default(); ROOM][..bytes.len() - 1];
    let (mut heap, mut depths) = ([[u64::NONE; ROOM]; 4], [[0; ROOM]; 2]);
    let depths = depths.as_flattened_mut();
    tree::build(weights, heap.as_flattened_mut(), merges);
    tree::fill_depths(merges, depths);
    // The first merge takes the rarest byte, which has the longest codeword.
    if depths[merges[0].lighter] > MAX_LENGTH {
        depths[..bytes.len()].copy_from_slice(&limit::lengths(weights, MAX_LENGTH));
    }
    let mut lengths = [0; 256];
    for (&byte, &depth) in bytes.iter().zip(&*depths) {
        lengths[usize::from(byte)] = depth;
    }
    lengths
}

/// The bytes that the codewords of everything in `histogram` fill.
#[inline(always)]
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
