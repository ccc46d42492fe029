//! The words of a part, and the number of each of its tokens.

use super::word_table::WordTable;
use super::{MAX_TOKENS, MAX_WORDS, NUMBER, Word};
use crate::kernel::Kernel;

/// A part ends at one token for each 2 bytes or one word for each 16, which bounds the memory.
/// Text stays well under both. A short part is allowed this many more of each.
const BYTES_PER_TOKEN: usize = 2;
const BYTES_PER_WORD: usize = 16;
const ALLOWANCE: usize = 16 << 10;

#[derive(Debug, Default)]
pub(super) struct Vocabulary {
    table: WordTable,
    numbers: Vec<[u8; NUMBER]>,
    tokens: usize,
}

impl Vocabulary {
    /// Numbers the tokens at the front of `text`, as many as one part may have. Gives their size.
    pub fn number(&mut self, kernel: Kernel, text: &[u8]) -> usize {
        let most_tokens = (text.len() / BYTES_PER_TOKEN + ALLOWANCE).min(MAX_TOKENS);
        let most_words = (text.len() / BYTES_PER_WORD + ALLOWANCE).min(MAX_WORDS);
        let size;
        (self.tokens, size) =
            self.table.number(kernel, text, [most_tokens, most_words], &mut self.numbers);
        size
    }

    /// The number of each token, little-endian.
    pub fn numbers(&self) -> &[u8] {
        self.numbers[..self.tokens].as_flattened()
    }

    /// The words, from number 1 on.
    pub fn words(&self) -> impl ExactSizeIterator<Item = Word> {
        self.table.words()
    }
}
