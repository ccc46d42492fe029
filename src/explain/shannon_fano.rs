//! The Shannon-Fano code: sort the symbols, and split them most evenly, again and again.

use std::cmp::Reverse;
use std::ops::Range;

use bitvec::prelude::BitVec;

/// The symbols that get a 0 and those that get a 1, as places in the sorted order.
pub(super) type Split = [Range<usize>; 2];

pub(super) struct ShannonFano {
    /// The numbers of the symbols, heaviest first.
    pub order: Vec<usize>,
    /// Each comes before those of its 0 side, and those before the ones of its 1 side.
    pub splits: Vec<Split>,
}

impl ShannonFano {
    /// Of two equally even splits, the first is taken.
    pub fn of(weights: &[u64]) -> Self {
        let mut order: Vec<usize> = (0..weights.len()).collect();
        order.sort_by_key(|&symbol| Reverse(weights[symbol]));
        let mut splits = Vec::new();
        let mut pending = Vec::from_iter(Some(0..order.len()));
        while let Some(Range { start, end }) = pending.pop() {
            let total: u64 = order[start..end].iter().map(|&symbol| weights[symbol]).sum();
            let mut before = 0;
            let most_even = (start + 1..end).min_by_key(|&middle| {
                before += weights[order[middle - 1]];
                before.abs_diff(total - before)
            });
            if let Some(middle) = most_even {
                splits.push([start..middle, middle..end]);
                pending.extend([middle..end, start..middle]);
            }
        }
        Self { order, splits }
    }

    /// In the order of the weights. Each split adds one bit to every symbol in it.
    pub fn codewords(&self) -> Vec<BitVec> {
        let mut codewords = vec![BitVec::new(); self.order.len()];
        for split in &self.splits {
            for (side, bit) in split.iter().zip([false, true]) {
                self.order[side.clone()].iter().for_each(|&symbol| codewords[symbol].push(bit));
            }
        }
        codewords
    }
}
