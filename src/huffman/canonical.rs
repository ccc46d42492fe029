//! The canonical code: codewords fixed by their lengths alone.

/// Calls `assign(symbol, codeword)` for each of `symbols`, which are in order and have their lengths, above 0.
///
/// Shorter codewords come first, and those of one length count up in symbol order. A codeword's
/// first bit is the highest of its `length` bits. The lengths must be those of a prefix code, and
/// under 128; a tree of 64-bit weights above zero is never that deep.
#[inline(always)]
pub(crate) fn assign(
    symbols: impl Iterator<Item = (usize, u8)> + Clone,
    mut assign: impl FnMut(usize, u128),
) {
    let mut next = [0u128; 128];
    let mut longest = 0;
    for (_, length) in symbols.clone() {
        next[usize::from(length)] += 1;
        longest = longest.max(usize::from(length));
    }
    let mut first = 0;
    for slot in &mut next[1..=longest] {
        let count = std::mem::replace(slot, first);
        first = (first + count) << 1;
    }
    for (symbol, length) in symbols {
        assign(symbol, next[usize::from(length)]);
        next[usize::from(length)] += 1;
    }
}
