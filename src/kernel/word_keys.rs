//! Tokens as the keys of a hash table, and looking many of them up at once.

use super::lanes::chunk_at;
use super::tokens::LONGEST_TOKEN;

/// A word as two integers: its bytes, zeros, and its length in the last byte. Unlike an array, a
/// pair is passed in registers.
pub(crate) type Key = (u64, u64);

/// By a token's length: the bits of a key that its bytes fill, and the length in its place.
static MASKS: [[u64; LONGEST_TOKEN + 1]; 3] = {
    let (mut masks, mut length) = ([[0; LONGEST_TOKEN + 1]; 3], 0);
    while length <= LONGEST_TOKEN {
        let mask = (1u128 << (8 * length)) - 1;
        (masks[0][length], masks[1][length]) = (mask as u64, (mask >> 64) as u64);
        masks[2][length] = (length as u64) << 56;
        length += 1;
    }
    masks
};

#[inline(always)]
fn key_of(word: [u8; 16], length: u32) -> Key {
    let (word, length) = (u128::from_le_bytes(word), length as usize % (LONGEST_TOKEN + 1));
    (word as u64 & MASKS[0][length], (word >> 64) as u64 & MASKS[1][length] | MASKS[2][length])
}

#[inline(always)]
pub(crate) fn key_at(text: &[u8], start: u32, end: u32) -> Key {
    let word = chunk_at(text, start as usize).copied().unwrap_or_else(|| last_word(text, start));
    key_of(word, end - start)
}

#[cold]
fn last_word(text: &[u8], start: u32) -> [u8; 16] {
    std::array::from_fn(|place| text.get(start as usize + place).copied().unwrap_or(0))
}

/// A key's first slot, before it is cut to the size of the table.
#[inline(always)]
pub(crate) fn slot_of((low, high): Key) -> usize {
    let sum = low.wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ high.wrapping_mul(0xc2b2_ae3d_27d4_eb4f);
    // The last bytes of a word reach only the top bits of a product, so those must be the lowest.
    sum.swap_bytes() as usize
}

/// Token `n` runs from `edges[n]` to `edges[n + 1]`. Gives each the number in its first slot. Lists
/// the tokens for which that is not the number of their key, and gives how many those are.
#[inline(always)]
pub(crate) fn look_up_words(
    text: &[u8],
    edges: &[u32],
    slots: &[u32],
    keys: &[Key],
    numbers: &mut [[u8; 4]],
    missed: &mut [u16],
) -> usize {
    let (mask, ends, mut count) = (slots.len() - 1, &edges[1..=numbers.len()], 0);
    assert!(missed.len() >= numbers.len() && !slots.is_empty());
    let mut start = edges[0];
    for (token, (number, &end)) in numbers.iter_mut().zip(ends).enumerate() {
        let (low, high) = key_at(text, std::mem::replace(&mut start, end), end);
        let found = slots[slot_of((low, high)) & mask];
        let known = keys[found as usize];
        *number = found.to_le_bytes();
        // SAFETY: `count` is at most `token`, and `missed` has a place for every token.
        unsafe { *missed.get_unchecked_mut(count) = token as u16 };
        count += usize::from((known.0 ^ low) | (known.1 ^ high) != 0);
    }
    count
}
