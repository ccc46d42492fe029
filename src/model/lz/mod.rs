//! LZ77 over symbols of `W` bytes each: 1 for bytes, 4 for the numbers that stand for words.
//!
//! A *sequence* is a run of literals and then a match. Places, lengths and offsets count symbols.

mod compare;
pub(crate) mod contexts;
mod greedy;
mod history;
mod lazy;
mod matcher;
mod optimal;
mod prices;
pub(crate) mod read;
pub(crate) mod sequence;
mod tail;
#[cfg(test)]
mod tests;
mod write;

pub(crate) use matcher::{Alphabet, Dictionary, Matcher};
pub(crate) use read::{Literals, Padded, Sizes};
pub(crate) use write::Sequences;
