//! LZ77 over symbols of `W` bytes each: 1 for bytes, 4 for the numbers that stand for words.
//!
//! A *sequence* is a run of literals and then a match. Places, lengths and offsets count symbols.

pub(in crate::model) mod compare;
pub(in crate::model) mod contexts;
mod greedy;
mod history;
mod lazy;
mod matcher;
mod optimal;
mod prices;
pub(in crate::model) mod read;
pub(in crate::model) mod sequence;
#[cfg(test)]
mod tests;
mod write;

pub(in crate::model) use matcher::{Alphabet, Matcher};
pub(in crate::model) use read::{Literals, Padded, SLACK, Sizes};
pub(in crate::model) use write::Sequences;
