//! The bytes that a code uses. A short stream has few, and visiting all 256 would be most of its time.

use super::{Lengths, MAX_LENGTH, canonical};
use crate::kernel::lanes::places_of;

/// Calls `visit` with each place where `values` is not 0, in order.
#[inline(always)]
pub(super) fn for_each(values: &[u8; 256], mut visit: impl FnMut(u8)) {
    for (quarter, values) in values.as_chunks::<64>().0.iter().enumerate() {
        let mut bits = !places_of(0, values);
        while bits != 0 {
            visit(64 * quarter as u8 + bits.trailing_zeros() as u8);
            bits &= bits - 1;
        }
    }
}

pub(super) const LENGTHS: usize = MAX_LENGTH as usize + 1;

/// The bytes with a codeword, in a row for each length.
pub(super) struct ByLength {
    rows: [[u8; 256]; LENGTHS],
    counts: [usize; LENGTHS],
}

impl ByLength {
    /// Sorts the bytes and passes them to `then`. They take 4 KiB, which a return would copy.
    #[inline(always)]
    pub fn with<R>(lengths: &Lengths, then: impl FnOnce(&ByLength) -> R) -> R {
        let mut sorted = ByLength { rows: [[0; 256]; LENGTHS], counts: [0; LENGTHS] };
        for_each(lengths, |byte| {
            let length = usize::from(lengths[usize::from(byte)]) % LENGTHS;
            sorted.rows[length][sorted.counts[length] % 256] = byte;
            sorted.counts[length] += 1;
        });
        then(&sorted)
    }

    #[inline(always)]
    pub fn row(&self, length: usize) -> &[u8] {
        &self.rows[length][..self.counts[length]]
    }

    /// Each length up to the longest, with its first codeword and its bytes.
    #[inline(always)]
    pub fn codewords(&self) -> impl Iterator<Item = (u8, u16, &[u8])> {
        let longest = self.counts.iter().rposition(|&count| count > 0).unwrap_or(0);
        let firsts = canonical::first_codewords(self.counts[1..longest + 1].iter().copied());
        (1..).zip(firsts).map(|(length, first)| (length, first as u16, self.row(length.into())))
    }
}
