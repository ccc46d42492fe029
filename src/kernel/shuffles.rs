//! Byte-shuffle tables that the vector kernels share, made at compile time.

/// Builds a table of `$rows` rows of `$lanes` bytes from an expression of the row and the lane.
macro_rules! table {
    ($rows:expr, $lanes:expr, |$row:ident, $lane:ident| $value:expr) => {{
        let mut table = [[0u8; $lanes]; $rows];
        let mut entry = 0;
        while entry < $rows * $lanes {
            let ($row, $lane): (usize, usize) = (entry / $lanes, entry % $lanes);
            table[$row][$lane] = $value as u8;
            entry += 1;
        }
        $crate::kernel::shuffles::Aligned(table)
    }};
}
#[cfg(target_arch = "x86_64")]
pub(super) use table;

/// Keeps each row of a table inside one cache line.
#[repr(align(64))]
pub(super) struct Aligned<T>(pub T);

/// A shuffle index that selects zero.
pub(super) const ZERO: usize = 0x80;

/// The place of the 1 in `bits` that has `skip` others below it, or [`ZERO`].
const fn nth_one(mut bits: usize, mut skip: usize) -> usize {
    while skip > 0 && bits != 0 {
        bits &= bits - 1;
        skip -= 1;
    }
    if bits == 0 { ZERO } else { bits.trailing_zeros() as usize }
}

/// By bitmap byte: gathers the bytes under its 0s into lanes 0..8, those under its 1s into 8..16.
pub(super) static PARTITION: Aligned<[[u8; 16]; 256]> = table!(256, 16, |bits, lane| {
    if lane < 8 { nth_one(!bits & 0xff, lane) } else { nth_one(bits, lane - 8) }
});

/// Where `lane` of a merge comes from: `i` for byte `i` of the right side, `!i` for the left.
const fn merge_source(bits: usize, lane: usize) -> usize {
    let ones_before = (bits & ((1 << lane) - 1)).count_ones() as usize;
    if bits >> lane & 1 == 1 { ones_before } else { !(lane - ones_before) }
}

/// A row of this by the low byte of 16 bits, plus a row of [`MERGE_HIGH`] by the high byte, gives
/// the [`merge_source`] of sixteen lanes. Both kinds of source grow by one with each earlier 1,
/// which is why a sum serves.
pub(super) static MERGE_LOW: Aligned<[[u8; 16]; 256]> = table!(256, 16, |bits, lane| {
    if lane < 8 { merge_source(bits, lane) } else { bits.count_ones() as usize }
});

pub(super) static MERGE_HIGH: Aligned<[[u8; 16]; 256]> =
    table!(256, 16, |bits, lane| if lane < 8 { 0 } else { merge_source(bits << 8, lane) });

/// By width: gathers the low `width` bytes of each 64-bit lane to the front.
pub(super) static PACK: Aligned<[[u8; 64]; 8]> = table!(8, 64, |width, lane| {
    if lane < 8 * width { lane / width * 8 + lane % width } else { ZERO }
});

/// By width: for symbol `i` of sixteen, the two bytes that hold its index, as 16-bit lane `i / 2`
/// of the first vector if `i` is even and of the second if it is odd.
pub(super) static UNPACK_PAIRS: Aligned<[[u8; 32]; 8]> =
    table!(8, 32, |width, lane| paired_symbol(lane) * width / 8 + lane % 2);

/// By width: the 16-bit factors that move those indexes to the high byte of their lanes.
pub(super) static UNPACK_FACTORS: Aligned<[[u8; 32]; 8]> =
    table!(8, 32, |width, lane| 0x100 >> (paired_symbol(lane) * width % 8) >> (lane % 2 * 8));

const fn paired_symbol(lane: usize) -> usize {
    lane % 16 / 2 * 2 + lane / 16
}

/// Row `n` moves every byte up by `n` lanes.
pub(super) static SHIFT_UP: Aligned<[[u8; 64]; 65]> =
    table!(65, 64, |by, lane| if lane < by { ZERO } else { lane - by });

/// By lag less one: the last lane of a 16-byte vector in the channel of each lane of the next.
pub(super) static LAST_OF_CHANNEL: Aligned<[[u8; 16]; 8]> =
    table!(8, 16, |row, lane| 15 - row + lane % (row + 1));
