//! The canonical code: codewords fixed by their lengths alone.
//!
//! Shorter codewords come first, and those of one length count up in symbol order.

/// The first codeword of each length from 1 on, given how many codewords have each.
///
/// A codeword's first bit is its highest. The lengths must be those of a prefix code, and under
/// 128; a tree of 64-bit weights above zero is never that deep.
#[inline(always)]
pub(crate) fn first_codewords(counts: impl Iterator<Item = usize>) -> impl Iterator<Item = u128> {
    counts.scan(0, |next, count| Some(std::mem::replace(next, (*next + count as u128) << 1)))
}
