//! Encodes and decodes a short message with the code being explained.

use bitvec::prelude::BitVec;

use super::error::{Error, Problem};
use super::explanation::Explanation;
use super::symbol::{Symbol, digits, visible};
use super::weights::LONGEST_LABEL;

impl Explanation {
    /// Spells `text` in `0`s and `1`s.
    ///
    /// Where labels overlap, it takes the longest that leaves the rest readable. If some label has
    /// several characters and none has a space, spaces may separate the symbols.
    ///
    /// # Errors
    ///
    /// If `text` cannot be put together from symbols that have codewords.
    pub fn encode(&self, text: &[u8]) -> Result<String, Error> {
        let spaces_separate = self.spaces_separate();
        let mut bits: BitVec = BitVec::new();
        let mut offset = 0;
        for word in text.split(|&byte| spaces_separate && byte == b' ') {
            let symbols = self.split(word).map_err(|read| unknown_symbol(text, offset + read))?;
            for symbol in symbols {
                bits.extend_from_bitslice(&symbol.codeword);
            }
            offset += word.len() + 1;
        }
        Ok(digits(&bits))
    }

    /// Reads `0`s and `1`s, ignoring white space, back into text that [`encode`](Self::encode)
    /// accepts. It puts spaces between the symbols wherever that allows them.
    ///
    /// # Errors
    ///
    /// If the code is not prefix-free, or the bits are not a run of whole codewords.
    pub fn decode(&self, bits: &str) -> Result<Vec<u8>, Error> {
        let root = self.whole_tree()?;
        let bits = parse_bits(bits)?;
        let mut labels = Vec::new();
        let (mut node, mut start) = (&root, 0);
        for (index, bit) in bits.iter().by_vals().enumerate() {
            node = node.children[usize::from(bit)].as_deref().ok_or_else(|| {
                let bits = digits(&bits[start..=index]);
                Error(Problem::NoSuchCodeword { bits, position: start + 1 })
            })?;
            if let Some(symbol) = node.symbol {
                labels.push(symbol.label());
                (node, start) = (&root, index + 1);
            }
        }
        if start < bits.len() {
            let bits = digits(&bits[start..]);
            return Err(Error(Problem::Unfinished { bits, position: start + 1 }));
        }
        Ok(if self.spaces_separate() { labels.join(&b' ') } else { labels.concat() })
    }

    fn spaces_separate(&self) -> bool {
        let labels = || self.alphabet.iter().map(|symbol| String::from_utf8_lossy(&symbol.label));
        labels().any(|label| label.chars().count() > 1) && !labels().any(|l| l.contains(' '))
    }

    /// Cuts `text` into symbols, or gives the length of its longest start that can be cut.
    fn split(&self, text: &[u8]) -> Result<Vec<&Symbol>, usize> {
        let mut symbols = Vec::new();
        let mut dead_ends = vec![false; text.len()];
        let (mut offset, mut furthest) = (0, 0);
        while offset < text.len() {
            let ends = (offset + 1..=text.len().min(offset + LONGEST_LABEL)).rev();
            let mut open_ends = ends.filter(|&end| dead_ends.get(end) != Some(&true));
            if let Some(symbol) = open_ends.find_map(|end| self.coded(&text[offset..end])) {
                symbols.push(symbol);
                offset += symbol.label.len();
                furthest = furthest.max(offset);
            } else {
                dead_ends[offset] = true;
                offset -= symbols.pop().ok_or(furthest)?.label.len();
            }
        }
        Ok(symbols)
    }

    fn coded(&self, label: &[u8]) -> Option<&Symbol> {
        let index = self.alphabet.binary_search_by(|symbol| symbol.label().cmp(label)).ok()?;
        Some(&self.alphabet[index]).filter(|symbol| !symbol.codeword.is_empty())
    }
}

/// Names the whole character that holds the byte at `offset`.
fn unknown_symbol(text: &[u8], offset: usize) -> Error {
    let characters = text.utf8_chunks().flat_map(|chunk| {
        let valid = chunk.valid().split_inclusive(|_| true).map(str::as_bytes);
        valid.chain(chunk.invalid().chunks(1))
    });
    let (mut end, mut position, mut found) = (0, 0, &text[..0]);
    for character in characters {
        (end, position, found) = (end + character.len(), position + 1, character);
        if end > offset {
            break;
        }
    }
    Error(Problem::UnknownSymbol { found: visible(found), position })
}

fn parse_bits(digits: &str) -> Result<BitVec, Error> {
    let marks = digits.chars().zip(1..).filter(|(mark, _)| !mark.is_whitespace());
    let bit = |(mark, position): (char, usize)| match mark {
        '0' | '1' => Ok(mark == '1'),
        _ => {
            let found = visible(mark.to_string().as_bytes());
            Err(Error(Problem::NotABit { found, position }))
        }
    };
    marks.map(bit).collect()
}
