//! The canonical code: codewords fixed by their lengths alone.

/// Calls `assign(symbol, codeword)` for each symbol whose length is not 0.
///
/// Shorter codewords come first, and those of one length count up in symbol order. A codeword's
/// first bit is the highest of its `length` bits. The lengths must be those of a prefix code, and
/// under 128; a tree of 64-bit weights above zero is never that deep.
pub(crate) fn assign(lengths: &[u8], mut assign: impl FnMut(usize, u128)) {
    let mut next = [0u128; 128];
    let mut longest = 0;
    for &length in lengths {
        next[usize::from(length)] += 1;
        longest = longest.max(usize::from(length));
    }
    let mut first = 0;
    for slot in &mut next[1..=longest] {
        let count = std::mem::replace(slot, first);
        first = (first + count) << 1;
    }
    for (symbol, &length) in lengths.iter().enumerate() {
        if length > 0 {
            assign(symbol, next[usize::from(length)]);
            next[usize::from(length)] += 1;
        }
    }
}
