//! The kind of a word, which is the context of a literal after it. A word with no space at its end
//! comes before punctuation, for one, and a full stop before a capital.

pub(super) const KINDS: usize = 8;

/// `word` must not be empty.
#[inline(always)]
pub(super) fn kind_of(word: &[u8]) -> u8 {
    let is_letter = |byte: u8| byte.is_ascii_alphanumeric() || byte >= 0x80;
    let ending = match word[word.len() - 1] {
        b' ' => 0,
        b'\n' => 1,
        last if is_letter(last) => 2,
        _ => 3,
    };
    4 * u8::from(is_letter(word[0])) + ending
}
