//! The fastest search: one earlier place for each hash, and the first match found is taken.

use super::compare::{WORD, common_length, empty_table, extend_back, hash, word_at};
use super::sequence::Sequence;

const HASHED: usize = 6;
const TABLE_BITS: u32 = 15;

/// After `1 << SKIP_BITS` literals the search takes two bytes at a step, and so on.
const SKIP_BITS: usize = 6;
const LONGEST_SKIP: usize = 32;

#[inline(always)]
pub(super) fn parse(bytes: &[u8], table: &mut Vec<u32>, sequences: &mut Vec<Sequence>) {
    let (table, bits) = empty_table(table, bytes.len(), TABLE_BITS);
    let (mut anchor, mut at, mut recent) = (0, 1, 1);
    while at + WORD < bytes.len() {
        let word = word_at(bytes, at);
        let from = std::mem::replace(&mut table[hash(word, HASHED, bits)], at as u32) as usize;
        let (found, offset) = if (word ^ word_at(bytes, at - recent)) << 24 >> 32 == 0 {
            (at + 1, recent)
        } else if word as u32 == word_at(bytes, from) as u32 {
            (at, at - from)
        } else {
            at += match (at - anchor) >> SKIP_BITS {
                skip @ ..LONGEST_SKIP => 1 + skip,
                // Steps that depend on the bytes fall into the same track in a copy of them.
                _ => 1 + hash(word, HASHED, LONGEST_SKIP.ilog2() + 1),
            };
            continue;
        };
        let end = found + common_length(bytes, found - offset, found);
        let start = extend_back(bytes, anchor, found, offset);
        sequences.push(Sequence::new(start - anchor, end - start, offset));
        if end + WORD < bytes.len() {
            for inside in [at + 2, end - 2] {
                table[hash(word_at(bytes, inside), HASHED, bits)] = inside as u32;
            }
        }
        (anchor, at, recent) = (end, end, offset);
    }
}
