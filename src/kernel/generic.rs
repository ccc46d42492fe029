//! The primitives from byte shuffles, written once for SSE4, AVX2 and NEON.
//!
//! Each needs a CPU that has its [`Vector`], and the lengths that the entry of the same name in
//! `mod.rs` checks. Closures would not inherit the instruction set, hence the plain loops.

use super::lanes::prefetch_to;
use super::shuffles::{
    LAST_OF_CHANNEL, MERGE, PACK, SHIFT_UP, SORT_HIGH, SORT_LOW, UNPACK_FACTORS, UNPACK_PAIRS,
};
use super::vector::{Row, Vector};
use super::{MARGIN, STEP};
use std::sync::atomic::{Ordering, compiler_fence};

/// Defines every routine of a kernel, for its vector and compiled for its features.
macro_rules! routines {
    ($features:literal, $vector:ty) => {
        #[target_feature(enable = $features)]
        pub(super) fn count_ones(bits: &[u8]) -> usize {
            super::portable::count_ones(bits)
        }

        routines! { $features, $vector:
            map(table: &[u8; 256], input: &[u8], out: &mut [u8]);
            steps_inside(set: &[u8; 32], bytes: &[u8]) -> usize;
            partition<KEEP_LEFT>(ranks: &mut [u8], at: u8, right: &mut [u8], bits: &mut [u8]) -> usize;
            merge(bits: &[u8], left: &[u8], right: &[u8], out: &mut [u8], soon: *const u8);
            merge_symbol(bits: &[u8], symbol: u8, right: &[u8], out: &mut [u8]);
            pack(ranks: &[u8], first: u8, width: usize, out: &mut [u8]);
            unpack(packed: &[u8], width: usize, symbols: &[u8; 128], out: &mut [u8]);
            running_sum(bytes: &mut [u8], lag: usize);
        }
    };
    ($features:literal, $vector:ty:
        $($name:ident $(<$flag:ident>)? ($($argument:ident: $type:ty),*) $(-> $result:ty)?;)*
    ) => {$(
        #[target_feature(enable = $features)]
        pub(super) unsafe fn $name$(<const $flag: bool>)?($($argument: $type),*) $(-> $result)? {
            // SAFETY: the features are those of the vector, and the caller's lengths are passed on.
            unsafe { super::generic::$name::<$vector $(, $flag)?>($($argument),*) }
        }
    )*};
}
pub(super) use routines;

#[inline(always)]
pub(super) unsafe fn map<V: Vector>(table: &[u8; 256], input: &[u8], out: &mut [u8]) {
    // SAFETY: each step holds whole vectors.
    unsafe {
        let (low, high) = (V::table::<8>(table), V::table::<8>(&table[128..]));
        for (input, out) in input.as_chunks::<STEP>().0.iter().zip(out.as_chunks_mut::<STEP>().0) {
            let (input, out, mut any) = (input.as_ptr(), out.as_mut_ptr(), V::splat(0));
            for at in (0..STEP).step_by(V::LEN) {
                any = any.or(V::load(input.add(at)));
            }
            // Text rarely needs the upper half of the table.
            if V::splat(127).covers(any) {
                for at in (0..STEP).step_by(V::LEN) {
                    V::load(input.add(at)).look_up(&low).store(out.add(at));
                }
                continue;
            }
            for at in (0..STEP).step_by(V::LEN) {
                let bytes = V::load(input.add(at));
                let indexes = bytes.and(V::splat(127));
                bytes.choose(indexes.look_up(&low), indexes.look_up(&high)).store(out.add(at));
            }
        }
    }
}

#[inline(always)]
pub(super) unsafe fn steps_inside<V: Vector>(set: &[u8; 32], bytes: &[u8]) -> usize {
    // SAFETY: each step holds whole vectors.
    unsafe {
        let outside = set.map(|members| !members);
        let (outside, bits) = (V::table::<2>(&outside), [1, 2, 4, 8, 16, 32, 64, 128]);
        let bits = V::row([bits; 2].as_flattened());
        for (inside, step) in bytes.as_chunks::<STEP>().0.iter().enumerate() {
            let mut strangers = V::splat(0);
            for at in (0..STEP).step_by(V::LEN) {
                let bytes = V::load(step.as_ptr().add(at));
                let eight = bytes.shift_down_16::<3>().and(V::splat(31)).look_up(&outside);
                strangers = strangers.or(eight.and(bits.shuffle(bytes.and(V::splat(7)))));
            }
            if !V::splat(0).covers(strangers) {
                return inside;
            }
        }
        bytes.len() / STEP
    }
}

/// One shuffle sorts a row: the left ranks from the front, and the right ones from the back.
#[inline(always)]
pub(super) unsafe fn partition<V: Vector, const KEEP_LEFT: bool>(
    ranks: &mut [u8],
    threshold: u8,
    right: &mut [u8],
    bits: &mut [u8],
) -> usize {
    let (mut next, first_right) = (ranks.as_mut_ptr(), right.as_mut_ptr());
    let (mut left, mut right) = (next, first_right);
    // SAFETY: `ranks` and `right` hold a row for each 16 bits, and none of the three places moves
    // on by more. A row of `SORT_HIGH` is read from at most 8 bytes in, and another follows it.
    unsafe {
        let backwards = V::Row::row(&[15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0]);
        for bits in bits.as_chunks_mut::<8>().0 {
            let mut rows = [backwards; 4];
            for row in &mut rows {
                *row = V::Row::load(next);
                next = next.add(16);
            }
            let masks = V::Row::at_least(rows, threshold);
            for ((row, mask), bits) in rows.iter_mut().zip(masks).zip(bits.as_chunks_mut().0) {
                *bits = (mask.bits as u16).to_le_bytes();
                let high = SORT_HIGH.0.as_ptr().cast::<u8>().add(mask.bits / 256 * 16);
                let low = V::Row::row(&SORT_LOW.0[mask.bits % 256]);
                *row = row.shuffle(low.or(V::Row::load(high.add(mask.low_ones))));
            }
            if KEEP_LEFT {
                for (row, mask) in rows.iter().zip(masks) {
                    row.store(left);
                    left = left.add(16).sub(mask.ones);
                }
            }
            // Stores that take turns between the sides are slower by a third.
            compiler_fence(Ordering::SeqCst);
            for (row, mask) in rows.iter().zip(masks) {
                row.shuffle(backwards).store(right);
                right = right.add(mask.ones);
            }
        }
        right.offset_from_unsigned(first_right)
    }
}

#[inline(always)]
pub(super) unsafe fn merge<V: Vector>(
    bits: &[u8],
    left: &[u8],
    right: &[u8],
    out: &mut [u8],
    soon: *const u8,
) {
    // SAFETY: the caller's lengths are passed on.
    unsafe {
        let (left, right) = (left.as_ptr().add(MARGIN), right.as_ptr().add(MARGIN));
        Merge::<false> { left, right, symbol: 0, soon }.fill::<V>(bits, out);
    }
}

#[inline(always)]
pub(super) unsafe fn merge_symbol<V: Vector>(
    bits: &[u8],
    symbol: u8,
    right: &[u8],
    out: &mut [u8],
) {
    // SAFETY: the caller's lengths are passed on.
    unsafe {
        let right = right.as_ptr().add(MARGIN);
        Merge::<true> { left: right, right, symbol, soon: right }.fill::<V>(bits, out);
    }
}

/// A merge under way. With `IS_LONE` the left side is `symbol` over and over.
struct Merge<const IS_LONE: bool> {
    left: *const u8,
    right: *const u8,
    symbol: u8,
    soon: *const u8,
}

impl<const IS_LONE: bool> Merge<IS_LONE> {
    #[inline(always)]
    unsafe fn fill<V: Vector>(mut self, mut bits: &[u8], out: &mut [u8]) {
        let mut out = out.as_mut_ptr();
        // SAFETY: `out` and both sides hold a byte for each bit, and `bits` has whole steps.
        unsafe {
            while let Some(four) = bits.split_off(..V::LEN / 2) {
                self.four::<V>(four, out);
                out = out.add(4 * V::LEN);
            }
            if !bits.is_empty() {
                self.four::<V::Row>(&bits[..STEP / 8], out);
            }
        }
    }

    /// Merges four vectors.
    ///
    /// A side is loaded so that its vector's last row starts with what the output's last row
    /// takes. If there is a row before, that one then ends with what it needs. So two rows cost
    /// one load, which may begin in the margin.
    #[inline(always)]
    unsafe fn four<V: Vector>(&mut self, bits: &[u8], out: *mut u8) {
        let lead = V::LEN - 16;
        // SAFETY: each side moves on by at most a byte for each bit, so a vector starts at most a
        // row before its side and ends no later than the output does.
        unsafe {
            let (places, symbols) = (last_rows::<V>(&MERGE.0.places), V::splat(self.symbol));
            self.pass(&bits[..lead / 8]);
            for (vector, sources) in sources::<V>(bits).into_iter().enumerate() {
                let rights = V::load(self.right.sub(lead));
                let merged = if IS_LONE {
                    rights.xor(symbols).shuffle(sources).xor(symbols)
                } else {
                    let lefts = V::load(self.left.sub(lead));
                    rights.shuffle(sources).or(lefts.shuffle(places.sub(sources)))
                };
                merged.store(out.add(vector * V::LEN));
                let passed = &bits[(vector * V::LEN + lead) / 8..];
                self.pass(&passed[..passed.len().min(V::LEN / 8)]);
                if !IS_LONE && (vector * V::LEN).is_multiple_of(STEP) {
                    prefetch_to::<2>(self.soon);
                    self.soon = self.soon.wrapping_add(STEP);
                }
            }
        }
    }

    /// Moves both sides past what up to 32 bits take.
    #[inline(always)]
    fn pass(&mut self, bits: &[u8]) {
        let mut word = [0; 4];
        word[..bits.len()].copy_from_slice(bits);
        let ones = u32::from_le_bytes(word).count_ones() as usize;
        self.left = self.left.wrapping_add(8 * bits.len()).wrapping_sub(ones);
        self.right = self.right.wrapping_add(ones);
    }
}

/// For each bit of four vectors' worth, how far the right side has come in its row, plus 128 if
/// the bit is 0. Sums by nibble serve all four vectors, which beats a table by bitmap byte.
#[inline(always)]
unsafe fn sources<V: Vector>(bits: &[u8]) -> [V; 4] {
    let (tables, mut row) = (&MERGE.0, [0; 16]);
    row[..bits.len()].copy_from_slice(bits);
    // SAFETY: the CPU has the instructions.
    unsafe {
        // A 32-bit lane gets the four nibbles of one row of the output.
        let spread = if V::LEN == 16 { &tables.spread_one } else { &tables.spread_two };
        let bytes = V::row(&row).shuffle(last_rows(spread));
        let raised = bytes.multiply_16(V::row([[16, 0]; 8].as_flattened()));
        let nibbles = bytes.or(raised).and(V::splat(15));
        let mut sums = V::row(&tables.ones).shuffle(nibbles).multiply_32(V::splat(1));
        if V::LEN > 16 {
            sums = sums.sub(sums.shuffle(last_rows(&tables.first_row_totals)));
        }
        let mut by_bit = [sums; 4];
        for (sources, steps_back) in by_bit.iter_mut().zip(&tables.steps_back) {
            *sources = sums.add(last_rows::<V>(steps_back).shuffle(nibbles));
        }
        let (low, high) = (by_bit[0].zip_8(by_bit[1]), by_bit[2].zip_8(by_bit[3]));
        let ([a, b], [c, d]) = (low[0].zip_16(high[0]), low[1].zip_16(high[1]));
        [a, b, c, d]
    }
}

/// As many of two rows as the vector holds.
#[inline(always)]
unsafe fn last_rows<V: Vector>(rows: &[u8; 32]) -> V {
    // SAFETY: the slice holds a vector.
    unsafe { V::load(rows[32 - V::LEN..].as_ptr()) }
}

#[inline(always)]
pub(super) unsafe fn pack<V: Vector>(ranks: &[u8], first: u8, width: usize, out: &mut [u8]) {
    // SAFETY: `out` holds `width` bytes for each 8 ranks, and a step more.
    unsafe {
        let (gather, mut out) = (V::row(&PACK.0[width]), out.as_mut_ptr());
        for ranks in ranks.chunks_exact(V::LEN) {
            let fields = V::load(ranks.as_ptr()).sub(V::splat(first)).close_up(width);
            fields.shuffle(gather).store_rows(out, 2 * width);
            out = out.add(V::LEN / 8 * width);
        }
    }
}

#[inline(always)]
pub(super) unsafe fn unpack<V: Vector>(
    packed: &[u8],
    width: usize,
    symbols: &[u8; 128],
    out: &mut [u8],
) {
    // SAFETY: the caller's lengths are passed on.
    unsafe {
        match width {
            ..=4 => unpack_with::<V, 1>(packed, width, symbols, out),
            5 => unpack_with::<V, 2>(packed, width, symbols, out),
            6 => unpack_with::<V, 4>(packed, width, symbols, out),
            _ => unpack_with::<V, 8>(packed, width, symbols, out),
        }
    }
}

#[inline(always)]
unsafe fn unpack_with<V: Vector, const ROWS: usize>(
    packed: &[u8],
    width: usize,
    symbols: &[u8; 128],
    out: &mut [u8],
) {
    let (pairs, factors) = (&UNPACK_PAIRS.0[width], &UNPACK_FACTORS.0[width]);
    // SAFETY: `packed` holds `width` bytes for each 8 symbols, and a step more.
    unsafe {
        let (symbols, mut packed) = (V::table::<ROWS>(symbols), packed.as_ptr());
        let (even_pairs, odd_pairs) = (V::row(pairs), V::row(&pairs[16..]));
        let (even_factors, odd_factors) = (V::row(factors), V::row(&factors[16..]));
        let (mask, odd_bytes) = (V::splat((1 << width) - 1), V::row([[0, 255]; 8].as_flattened()));
        for out in out.chunks_exact_mut(V::LEN) {
            let bytes = V::load_rows(packed, 2 * width);
            let even = bytes.shuffle(even_pairs).multiply_16(even_factors).shift_down_16::<8>();
            let odd = bytes.shuffle(odd_pairs).multiply_16(odd_factors).and(odd_bytes);
            even.or(odd).and(mask).look_up(&symbols).store(out.as_mut_ptr());
            packed = packed.add(V::LEN / 8 * width);
        }
    }
}

#[inline(always)]
pub(super) unsafe fn running_sum<V: Vector>(bytes: &mut [u8], lag: usize) {
    // SAFETY: each array holds a row.
    unsafe {
        let last_of_channel = V::Row::row(&LAST_OF_CHANNEL.0[lag - 1]);
        let (mut previous, mut shifts) = (V::Row::splat(0), [last_of_channel; 4]);
        for (round, shift) in shifts.iter_mut().enumerate() {
            *shift = V::Row::row(&SHIFT_UP.0[lag << round]);
        }
        for row in bytes.as_chunks_mut::<16>().0 {
            let mut sums = V::Row::row(row);
            for shift in shifts {
                sums = sums.add(sums.shuffle(shift));
            }
            previous = sums.add(previous.shuffle(last_of_channel));
            previous.store(row.as_mut_ptr());
        }
    }
}
