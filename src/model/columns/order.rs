//! The order of a column's dictionary. It is sorted by value where neighbouring rows are close, so
//! that the deltas between indices are small. Otherwise the commonest values come first.

use super::forms::sort_keys;
use super::indices::{take_deltas, zigzag_delta};
use super::numbering::MAX_DISTINCT;
use crate::huffman::counts::Histogram;
use crate::huffman::entropy::{entropy, log2};
use crate::kernel::{Kernel, vectorized};
use crate::model::columns::values::{Values, common_length};

/// The sample has this many windows, of this many rows each.
const WINDOWS: usize = 8;
const WINDOW: usize = 256;

/// Values are sorted by this many bytes at most, which is about as far as front coding reaches.
const SORTED_BYTES: usize = 256;

/// Deltas take time to decode, so their estimated size is multiplied by this.
const HANDICAP: f32 = 1.02;

/// Gives the numbers of the `distinct` values in their new order, and whether the indices into
/// that are better sent as deltas. Rewrites `indices` as they are to be sent.
pub(super) fn arrange(kernel: Kernel, distinct: Values, indices: &mut [u16]) -> (Vec<u16>, bool) {
    let mut keyed = sort_keys(distinct);
    keyed.iter_mut().zip(0..).for_each(|(key, value)| *key = *key >> 16 << 16 | value);
    sort(&mut keyed, distinct, 0);
    let mut order: Vec<u16> = keyed.into_iter().map(|key| key as u16).collect();
    let mut ranks = inverse(&order);

    let [mut plain, stepped] = vectorized!(kernel, || sampled_bits(indices, &ranks));
    let mut counts = vec![0u32; ranks.len()];
    if order.len() > 256 {
        let mask = counts.len() - 1;
        indices.iter().for_each(|&index| counts[usize::from(index) & mask] += 1);
        let rows = indices.len() as f32;
        let known: f32 =
            counts[..order.len()].iter().map(|&count| count as f32 * log2(count as f32)).sum();
        // A dictionary that is out of order costs some bits more for each value.
        plain = log2(rows) + (4.0 * order.len() as f32 - known) / rows;
    }
    // A zigzag delta needs one bit more than an index.
    let is_delta = order.len() <= MAX_DISTINCT / 2 && stepped * HANDICAP < plain;
    if !is_delta && order.len() > 256 {
        // Values that are about as common cost about the same, so they may stay in order.
        let mut by_magnitude = [const { Vec::new() }; u32::BITS as usize];
        for &value in &order {
            by_magnitude[counts[usize::from(value)].leading_zeros() as usize].push(value);
        }
        order = by_magnitude.concat();
        ranks = inverse(&order);
    }
    let mask = ranks.len().checked_sub(1).expect("a power of two is not 0");
    indices.iter_mut().for_each(|index| *index = ranks[usize::from(*index) & mask]);
    if is_delta {
        vectorized!(kernel, || take_deltas(indices));
    }
    (order, is_delta)
}

/// Sorts 48-bit keys, each with the number of a value below it. Equal keys are put in the order of
/// the values' bytes from `depth` on.
fn sort(keyed: &mut [u64], values: Values, depth: usize) {
    keyed.sort_unstable();
    let span = |key: u64| values.span((key as u16).into());
    for alike in keyed.chunk_by_mut(|a, b| a >> 16 == b >> 16).filter(|alike| alike.len() > 1) {
        let front =
            |key: u64, depth: usize| values.front(span(key).start + depth..span(key).end) >> 16;
        let first = span(alike[0]);
        let shared = |&key: &u64| {
            let span = span(key);
            let limit = span.len().min(first.len()).saturating_sub(depth);
            common_length(values.bytes, first.start + depth, span.start + depth, limit)
        };
        let depth = depth + alike[1..].iter().map(shared).min().unwrap_or(0);
        if depth < SORTED_BYTES {
            alike.iter_mut().for_each(|key| *key = front(*key, depth) << 16 | *key & 0xffff);
            sort(alike, values, depth + 6);
        }
    }
}

fn inverse(order: &[u16]) -> Vec<u16> {
    // With a power of two, a mask can stand in for a bounds check.
    let mut ranks = vec![0; order.len().next_power_of_two()];
    order.iter().zip(0..).for_each(|(&value, rank)| ranks[usize::from(value)] = rank);
    ranks
}

/// The bits for a row's rank, if that is under 256, and for its delta from the last.
#[inline(always)]
fn sampled_bits(indices: &[u16], ranks: &[u16]) -> [f32; 2] {
    let (mut plain, mut stepped, mut beyond) = (Histogram::EMPTY, Histogram::EMPTY, 0);
    for rows in indices.chunks(indices.len().div_ceil(WINDOWS).max(WINDOW)) {
        for pair in rows.windows(2).take(WINDOW) {
            let (before, rank) = (ranks[usize::from(pair[0])], ranks[usize::from(pair[1])]);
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
