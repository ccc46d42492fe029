//! The order of a column's dictionary. It is sorted by value where neighbouring rows are close, so
//! that the deltas between indices are small. Otherwise the commonest values come first.

use super::forms::sort_keys;
use super::indices::{take_deltas, zigzag_delta};
use super::numbering::MOST_DISTINCT;
use crate::huffman::counts::Histogram;
use crate::kernel::{Kernel, vectorized};
use crate::model::columns::values::Values;
use crate::model::probe::entropy::{entropy, log2};
use std::cmp::Reverse;

/// The sample has this many windows, of this many rows each.
const WINDOWS: usize = 8;
const WINDOW: usize = 256;

/// Deltas take time to decode, so their estimated size is multiplied by this.
const HANDICAP: f32 = 1.02;

/// Gives the numbers of the `distinct` values in their new order, and whether the indices into
/// that are better sent as deltas. Rewrites `indices` as they are to be sent.
pub(super) fn arrange(kernel: Kernel, distinct: Values, indices: &mut [u16]) -> (Vec<u16>, bool) {
    let mut keyed: Vec<(u64, u16)> = sort_keys(distinct).into_iter().zip(0..).collect();
    keyed.sort_unstable_by_key(|&(key, _)| key);
    for alike in keyed.chunk_by_mut(|a, b| a.0 == b.0) {
        alike.sort_unstable_by_key(|&(_, value)| distinct.get(value.into()));
    }
    let mut order: Vec<u16> = keyed.into_iter().map(|(_, value)| value).collect();
    let mut ranks = inverse(&order);

    let [mut plain, stepped] = sampled_bits(indices, &ranks);
    let mut counts = vec![0u32; order.len()];
    if order.len() > 256 {
        indices.iter().for_each(|&index| counts[usize::from(index)] += 1);
        let rows = indices.len() as f32;
        let known: f32 = counts.iter().map(|&count| count as f32 * log2(count as f32)).sum();
        // A dictionary that is out of order costs some bits more for each value.
        plain = log2(rows) + (4.0 * order.len() as f32 - known) / rows;
    }
    // A zigzag delta needs one bit more than an index.
    let is_delta = order.len() <= MOST_DISTINCT / 2 && stepped * HANDICAP < plain;
    if !is_delta && order.len() > 256 {
        // Values that are about as common cost about the same, so they may stay in order.
        order.sort_by_key(|&value| Reverse(counts[usize::from(value)].ilog2()));
        ranks = inverse(&order);
    }
    indices.iter_mut().for_each(|index| *index = ranks[usize::from(*index)]);
    if is_delta {
        vectorized!(kernel, || take_deltas(indices));
    }
    (order, is_delta)
}

fn inverse(order: &[u16]) -> Vec<u16> {
    let mut ranks = vec![0; order.len()];
    order.iter().zip(0..).for_each(|(&value, rank)| ranks[usize::from(value)] = rank);
    ranks
}

/// The bits for a row's rank, if that is under 256, and for its delta from the last.
fn sampled_bits(indices: &[u16], ranks: &[u16]) -> [f32; 2] {
    let (mut plain, mut stepped, mut beyond) = (Histogram::EMPTY, Histogram::EMPTY, 0);
    for rows in indices.chunks(indices.len().div_ceil(WINDOWS).max(WINDOW)) {
        for pair in rows.windows(2).take(WINDOW) {
            let [before, rank] = [0, 1].map(|row| ranks[usize::from(pair[row])]);
            let step = usize::from(zigzag_delta(before, rank));
            plain.0[usize::from(rank) % 256] += 1;
            if step < 128 {
                stepped.0[step] += 1;
            } else {
                stepped.0[128 + (step >> 7).min(127)] += 1;
                beyond += 7;
            }
        }
    }
    let beyond = beyond as f32 / stepped.total().max(1) as f32;
    [entropy(&plain).bits_per_byte, entropy(&stepped).bits_per_byte + beyond]
}
