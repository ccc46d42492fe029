//! A quick look for long copies that a short sample cannot show, such as a tensor stored twice.

use super::compare::{empty_table, hash, word_at};

/// Places are noted at one distance and looked up at another. The two have no common factor, so
/// they meet once in every `NOTED * SOUGHT` bytes of a copy.
const NOTED: usize = 64;
const SOUGHT: usize = 61;

/// The bytes that must agree.
const COMPARED: usize = 48;

/// Copies matter if they make up one part in so many.
const SHARE: usize = 32;

pub(super) fn sees_copies(bytes: &[u8], table: &mut Vec<u32>) -> bool {
    let (table, bits) = empty_table(table, bytes.len() / NOTED, 16);
    let slot =
        |at: usize| hash(word_at(bytes, at) ^ word_at(bytes, at + 8).rotate_left(3), 8, bits);
    let (mut noted, mut meetings) = (0, 0);
    for at in (SOUGHT..bytes.len().saturating_sub(COMPARED)).step_by(SOUGHT) {
        while noted < at {
            table[slot(noted)] = noted as u32;
            noted += NOTED;
        }
        let from = table[slot(at)] as usize;
        // Silence is a copy of itself, but costs little without any search.
        let is_copy = word_at(bytes, from) == word_at(bytes, at)
            && word_at(bytes, at) != word_at(bytes, at + 24)
            && bytes[from..from + COMPARED] == bytes[at..at + COMPARED];
        meetings += usize::from(is_copy);
    }
    meetings * NOTED * SOUGHT * SHARE >= bytes.len()
}
