//! The fastest search: one earlier place for each hash, and the first match found is taken.

use super::compare::{PLACE_BITS, TAG_BITS, WORD, common_length, extend_back, hash, word_at};
use super::sequence::{MIN_MATCH, Sequence};

const HASHED: usize = 6;
const TABLE_BITS: u32 = 14;

/// After `1 << SKIP_BITS` literals the search takes two bytes at a step, and so on.
const SKIP_BITS: usize = 6;
const LONGEST_SKIP: usize = 32;

/// Enters `place`, and gives the last place with the same hash and tag.
#[inline(always)]
fn swap_in(table: &mut [u32; 1 << TABLE_BITS], word: u64, place: usize) -> Option<usize> {
    let hash = hash(word, HASHED, TABLE_BITS + TAG_BITS);
    let tag = (hash as u32) << PLACE_BITS;
    let earlier = std::mem::replace(&mut table[hash >> TAG_BITS], tag | place as u32) ^ tag;
    (earlier < 1 << PLACE_BITS).then_some(earlier as usize)
}

#[inline(always)]
pub(super) fn parse(bytes: &[u8], table: &mut Vec<u32>, sequences: &mut Vec<Sequence>) {
    table.clear();
    table.resize(1 << TABLE_BITS, 0);
    let table = table.first_chunk_mut().expect("the table was just given that size");
    let (mut anchor, mut at, mut recent, limit) = (0, 1, 1, bytes.len().saturating_sub(WORD));
    while at < limit {
        let word = word_at(bytes, at);
        let earlier = swap_in(table, word, at);
        let (found, offset) = if (word ^ word_at(bytes, at - recent)) << 24 >> 32 == 0 {
            (at + 1, recent)
        } else if let Some(from) = earlier {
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
        if end - found < MIN_MATCH {
            at += 1;
            continue;
        }
        let start = extend_back(bytes, anchor, found, offset);
        sequences.push(Sequence::new(start - anchor, end - start, offset));
        if end < limit {
            for inside in [at + 2, end - 2] {
                swap_in(table, word_at(bytes, inside), inside);
            }
        }
        (anchor, at, recent) = (end, end, offset);
    }
}
