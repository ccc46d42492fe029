//! What the routines in `generic.rs` need of an instruction set. The habit is from `memchr`.

/// Bytes in rows of sixteen, which is as far as a shuffle reaches.
///
/// Every method needs a CPU that has the instructions. Wider lanes are little-endian.
pub(super) trait Vector: Copy {
    /// The number of bytes: 16 or 32.
    const LEN: usize;

    /// A vector of one row.
    type Row: Row;

    /// Needs `LEN` bytes at `from`.
    unsafe fn load(from: *const u8) -> Self;

    /// Needs `LEN` bytes at `to`.
    unsafe fn store(self, to: *mut u8);

    /// Loads rows that start `stride` bytes apart.
    #[inline(always)]
    unsafe fn load_rows(from: *const u8, _stride: usize) -> Self {
        // SAFETY: this is for vectors of one row.
        unsafe { Self::load(from) }
    }

    /// Stores the rows in order, `stride` bytes apart.
    #[inline(always)]
    unsafe fn store_rows(self, to: *mut u8, _stride: usize) {
        // SAFETY: this is for vectors of one row.
        unsafe { self.store(to) }
    }

    /// The first sixteen of `bytes` in every row.
    #[inline(always)]
    unsafe fn row(bytes: &[u8]) -> Self {
        // SAFETY: the slice is checked to hold a row.
        unsafe { Self::load_rows(bytes[..16].as_ptr(), 0) }
    }

    unsafe fn splat(byte: u8) -> Self;
    unsafe fn and(self, other: Self) -> Self;
    unsafe fn or(self, other: Self) -> Self;
    unsafe fn xor(self, other: Self) -> Self;
    unsafe fn add(self, other: Self) -> Self;
    unsafe fn sub(self, other: Self) -> Self;
    unsafe fn multiply_16(self, other: Self) -> Self;
    unsafe fn multiply_32(self, other: Self) -> Self;
    unsafe fn shift_down_16<const BITS: i32>(self) -> Self;

    /// Whether this has a 1 wherever `other` has.
    unsafe fn covers(self, other: Self) -> bool;

    /// Takes bytes from the two in turn, row by row: the first halves, and then the second.
    unsafe fn zip_8(self, other: Self) -> [Self; 2];
    unsafe fn zip_16(self, other: Self) -> [Self; 2];

    /// The byte of its row that each index under 16 names, and 0 for an index from 128 up.
    unsafe fn shuffle(self, indexes: Self) -> Self;

    /// Closes up each eight bytes, all under `1 << width`, into fields of `width` bits.
    unsafe fn close_up(self, width: usize) -> Self;

    /// Prepares the first `16 * ROWS` bytes of `table` for [`Vector::look_up`].
    ///
    /// This is x86's way, where a shuffle heeds only the low four bits and the sign. Each row is
    /// XORed with the one before, so XORing the shuffles by `i`, `i - 16`, ... leaves entry `i`.
    #[inline(always)]
    unsafe fn table<const ROWS: usize>(table: &[u8]) -> [Self; ROWS] {
        // SAFETY: the CPU has the instructions.
        unsafe {
            let mut rows = [Self::row(table); ROWS];
            for row in 1..ROWS {
                rows[row] = Self::row(&table[16 * row..]).xor(Self::row(&table[16 * row - 16..]));
            }
            rows
        }
    }

    /// The entry that each byte names in a table of 1, 2, 4 or 8 rows.
    #[inline(always)]
    unsafe fn look_up<const ROWS: usize>(mut self, table: &[Self; ROWS]) -> Self {
        // SAFETY: the CPU has the instructions.
        unsafe {
            let mut found = table[0].shuffle(self);
            for row in &table[1..] {
                self = self.sub(Self::splat(16));
                found = found.xor(row.shuffle(self));
            }
            found
        }
    }

    /// The bytes of `high` where this has a byte from 128 up, and elsewhere those of `low`.
    unsafe fn choose(self, low: Self, high: Self) -> Self;
}

/// A vector of sixteen bytes.
pub(super) trait Row: Vector {
    /// Which bytes of each row are `threshold` or more.
    unsafe fn at_least(rows: [Self; 4], threshold: u8) -> [Mask; 4];
}

/// A bit for each byte of a row. ARM counts the 1s best while they are still in a vector.
#[derive(Clone, Copy, Default)]
pub(super) struct Mask {
    pub bits: usize,
    pub ones: usize,
    /// Those among the first eight bits.
    pub low_ones: usize,
}

/// Compiles methods with the features of an instruction set, which Rust cannot give a whole `impl`.
macro_rules! with_features {
    ($features:literal: $($method:item)*) => {
        $(#[inline] #[target_feature(enable = $features)] $method)*
    };
}

/// Defines the methods of [`Vector`] that are one intrinsic of two vectors.
macro_rules! operations {
    ($features:literal: $($method:ident = $intrinsic:ident),*) => {
        with_features! { $features:
            $(unsafe fn $method(self, other: Self) -> Self { $intrinsic(self, other) })*
        }
    };
}
pub(super) use {operations, with_features};
