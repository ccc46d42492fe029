//! The bytes that a code uses. A short stream has few, and visiting all 256 would be most of its time.

use crate::kernel::lanes::places_of;

/// Lists the places where `values` is not 0 at the front of `list`, in order, and gives those.
#[inline(always)]
pub(super) fn bytes<'a>(values: &[u8; 256], list: &'a mut [u8; 256]) -> &'a [u8] {
    let mut count = 0;
    for (quarter, values) in values.as_chunks::<64>().0.iter().enumerate() {
        let mut bits = !places_of(0, values);
        while bits != 0 {
            list[count % 256] = 64 * quarter as u8 + bits.trailing_zeros() as u8;
            (count, bits) = (count + 1, bits & (bits - 1));
        }
    }
    &list[..count]
}
