//! Telling machine code from other data, by the opcodes that all compiled programs are full of.
//!
//! One opcode is not enough, since the fill value in an array of numbers can look like any.

/// Whether `window` has enough 64-bit moves: a REX.W prefix and the opcode of MOV or LEA.
pub(crate) fn is_x86(window: &[u8]) -> bool {
    let count = |opcode: u8| {
        let pairs = window.iter().zip(window.iter().skip(1));
        pairs.map(|(&prefix, &next)| u16::from((prefix & 0xfa == 0x48) & (next == opcode))).sum()
    };
    is_varied(&[0x89, 0x8b, 0x8d].map(count), 1, window.len() / 100)
}

/// The place in `window`, under 4, from which it reads as ARM64 instructions.
pub(crate) fn arm64_phase(window: &[u8]) -> Option<usize> {
    // The top bytes of a call, a 64-bit load or store, a pair of those, an addition and a move.
    const COMMON: [u8; 6] = [0x94, 0x97, 0xf9, 0xa9, 0x91, 0xaa];
    let is_common = |byte: u8| COMMON.iter().fold(false, |any, &top| any | (byte == top));
    let mut counts = [0u8; 32];
    for step in window.as_chunks::<32>().0.iter().take(u8::MAX.into()) {
        counts = std::array::from_fn(|lane| counts[lane] + u8::from(is_common(step[lane])));
    }
    let least = window.len() / 4 / 5;
    let at = |top: usize| counts[top..].iter().step_by(4).map(|&it| usize::from(it)).sum::<usize>();
    let top = (0..4).find(|&top| at(top) > least)?;
    let words = window.as_chunks::<4>().0.iter().map(|&word| u32::from_le_bytes(word));
    let tops = words.map(|word| word >> (8 * top) & 0xff);
    let count =
        |opcode: u8| tops.clone().map(|it| u32::from(it == opcode.into())).sum::<u32>() as u16;
    is_varied(&COMMON.map(count), 6, least).then_some((top + 1) % 4)
}

/// Whether the opcodes occur over `least` times together, and `others` times apart from the commonest.
fn is_varied(counts: &[u16], others: u16, least: usize) -> bool {
    let total: u16 = counts.iter().sum();
    usize::from(total) > least && counts.iter().all(|&count| total - count >= others)
}
