//! Zigzag coding, which keeps a small signed number small: 0, -1, 1, -2 become 0, 1, 2, 3.
//!
//! Narrower integers go through the same two functions, and are truncated afterwards.

#[inline(always)]
pub(crate) fn zigzag(signed: i64) -> u64 {
    (signed << 1 ^ signed >> 63) as u64
}

#[inline(always)]
pub(crate) fn unzigzag(coded: u64) -> i64 {
    (coded >> 1 ^ (coded & 1).wrapping_neg()) as i64
}
