//! A symbol with its weight and codeword, and how both are spelled for people.

use bitvec::prelude::{BitSlice, BitVec};

/// One row of an [`Explanation`](super::Explanation).
#[derive(Clone, Debug)]
pub struct Symbol {
    pub(super) label: Vec<u8>,
    pub(super) weight: u64,
    /// Empty if the symbol has none.
    pub(super) codeword: BitVec,
}

impl Symbol {
    /// What the symbol stands for: one byte of an input, or the label it was given.
    pub fn label(&self) -> &[u8] {
        &self.label
    }

    /// Its weight, before any [division](super::Weights::divided_by).
    pub fn weight(&self) -> u64 {
        self.weight
    }

    /// Its codeword in `0`s and `1`s. Huffman's algorithm leaves it empty for a weight of 0.
    pub fn codeword(&self) -> String {
        digits(&self.codeword)
    }

    pub(super) fn name(&self) -> String {
        visible(&self.label)
    }
}

pub(super) fn digits(bits: &BitSlice) -> String {
    bits.iter().by_vals().map(|bit| if bit { '1' } else { '0' }).collect()
}

/// Spells a label so that all of it can be seen, and none of it acts on a terminal.
pub(super) fn visible(label: &[u8]) -> String {
    let mut name = String::new();
    for chunk in label.utf8_chunks() {
        let text = chunk.valid();
        for (offset, character) in text.char_indices() {
            let at_an_end = offset == 0 || offset + 1 == text.len();
            match character {
                ' ' if at_an_end => name.push('␣'),
                '␣' => name.extend(character.escape_unicode()),
                '\'' | '"' => name.push(character),
                '\n' | '\r' | '\t' | '\\' => name.extend(character.escape_default()),
                _ if character.is_ascii_control() => name += &hex_escape(character as u8),
                _ if offset > 0 && prints_after_a_letter(character) => name.push(character),
                _ => name.extend(character.escape_debug()),
            }
        }
        name.extend(chunk.invalid().iter().copied().map(hex_escape));
    }
    name
}

fn hex_escape(byte: u8) -> String {
    format!("\\x{byte:02X}")
}

/// Unlike `char::escape_debug`, the method of `str` leaves an accent on the letter before it.
fn prints_after_a_letter(character: char) -> bool {
    format!("a{character}").escape_debug().count() == 2
}
