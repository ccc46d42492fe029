//! The words model: LZ77 over whole words, and a Huffman code whose symbols are words.
//!
//! The kernel cuts text into tokens, and the [`vocabulary`] gives equal tokens one number. The LZ77
//! parsers work on those numbers. A literal is then a word's first use, or a codeword for its
//! [`groups`] and a few raw bits. Joining is concatenation, so any bytes come back.

mod detect;
mod groups;
mod kinds;
mod literals;
mod read;
#[cfg(test)]
mod tests;
mod tokens;
mod vocabulary;
mod write;

pub(crate) use detect::detect;
pub(crate) use read::read;

/// The format's limits on the tokens and the distinct words of a part.
const MAX_TOKENS: usize = 1 << 22;
const MAX_WORDS: usize = 1 << 20;

/// The bytes in a token's number.
const NUMBER: usize = 4;

/// A word in one vector: its bytes, then zeros, and its length in the last byte.
type Word = [u8; 16];
const LENGTH: usize = 15;

/// Added to a word's length if it ends with a space, which its spelling then leaves out.
const SPACED: u8 = 16;

/// How the literals' symbols are laid out: in one stream, or in one for each kind of token before them.
const ONE_STREAM: u8 = 0;
const BY_KIND: u8 = 1;
