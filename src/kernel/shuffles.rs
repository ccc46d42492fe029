//! Byte-shuffle tables that the vector kernels share, made at compile time.

use super::Aligned;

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
        $crate::kernel::Aligned(table)
    }};
}
#[cfg(target_arch = "x86_64")]
pub(super) use table;

/// A shuffle index that selects zero.
pub(super) const ZERO: usize = 0x80;

/// The place of the 1 in `bits` that has `skip` others below it.
const fn nth_one(bits: usize, skip: usize) -> usize {
    if skip == 0 { bits.trailing_zeros() as usize } else { nth_one(bits & (bits - 1), skip - 1) }
}

/// By the low byte of a row's mask: gathers the bytes under its 0s to the front, and those under
/// its 1s to the back, last first. That leaves a gap of eight lanes.
pub(super) static SORT_LOW: Aligned<[[u8; 16]; 256]> = table!(256, 16, |bits, lane| {
    let ones = bits.count_ones() as usize;
    match lane {
        _ if lane < 8 - ones => nth_one(!bits, lane),
        _ if 15 - lane < ones => nth_one(bits, 15 - lane),
        _ => 0,
    }
});

/// By the high byte: eight zeros, and the same order for the other eight bytes. Read from as many
/// lanes in as the low byte has 1s, it fills the gap. The last row only ends the one before.
pub(super) static SORT_HIGH: Aligned<[[u8; 16]; 257]> = table!(257, 16, |bits, lane| {
    match lane {
        ..8 => 0,
        _ if 15 - lane < (bits % 256).count_ones() as usize => 8 + nth_one(bits, 15 - lane),
        _ => 8 + nth_one(!(bits % 256), lane - 8),
    }
});

/// What a merge works out its shuffles from. Most have two rows. The first is for a row that takes
/// the end of what was loaded, and the second for one that takes the start.
pub(super) struct MergeTables {
    /// Widens the bitmap's bytes to 16 bits, for vectors of one row and of two.
    pub spread_one: [u8; 32],
    pub spread_two: [u8; 32],
    /// By nibble: its 1s.
    pub ones: [u8; 16],
    /// Fills each 32-bit lane of the first row with its last byte.
    pub first_row_totals: [u8; 32],
    /// By bit and nibble: from the 1s up to the nibble's end to the source of that bit.
    pub steps_back: [[u8; 32]; 4],
    /// This less a source on the right side is the source on the left.
    pub places: [u8; 32],
}

pub(super) static MERGE: Aligned<MergeTables> = {
    const fn bias(lane: usize) -> usize {
        if lane < 16 { 16 } else { 0 }
    }
    macro_rules! rows {
        ($lanes:expr, |$lane:ident| $value:expr) => {
            table!(1, $lanes, |_row, $lane| $value).0[0]
        };
    }
    Aligned(MergeTables {
        spread_one: rows!(32, |lane| if lane % 2 == 1 { ZERO } else { lane % 16 / 2 }),
        spread_two: rows!(32, |lane| {
            if lane % 2 == 1 { ZERO } else { (lane & 12) + lane / 16 * 2 + lane % 4 / 2 }
        }),
        ones: rows!(16, |nibble| nibble.count_ones()),
        first_row_totals: rows!(32, |lane| if lane < 16 { lane | 3 } else { ZERO }),
        steps_back: table!(4, 32, |bit, lane| {
            let rest = (lane % 16) >> bit;
            256 + bias(lane) + (1 - rest % 2) * ZERO - rest.count_ones() as usize
        })
        .0,
        places: rows!(32, |lane| ZERO + bias(lane) + lane % 16),
    })
};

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
