//! Encodes and decodes a short message with the code being explained.

use std::collections::BTreeMap;

use bitvec::prelude::{BitSlice, BitVec};

use super::error::{Error, Problem};
use super::explanation::Explanation;
use super::names;
use super::readings::readings;
use super::symbol::{Symbol, digits, visible};
use super::weights::LONGEST_LABEL;

/// What books print between codewords, besides white space.
const BIT_SEPARATORS: [char; 7] = ['.', '·', ',', '|', '/', '-', '_'];
const READINGS_SHOWN: usize = 4;

impl Explanation {
    /// Spells `text` in `0`s and `1`s.
    ///
    /// Where labels overlap, it takes the longest that leaves the rest readable. Among single
    /// characters, a label such as `space` or `newline` stands for the character that it names.
    /// Otherwise, if some label has several characters and none has a space, spaces may separate
    /// the symbols.
    ///
    /// # Errors
    ///
    /// If `text` cannot be put together from symbols that have codewords.
    pub fn encode(&self, text: &[u8]) -> Result<String, Error> {
        let symbols = Script::of(&self.alphabet).read(text).or_else(|error| {
            // A text may also list the labels themselves, as in `a space b`.
            let labelled = |word: &[u8]| {
                let index = self.alphabet.binary_search_by(|symbol| symbol.label().cmp(word));
                Some(&self.alphabet[index.ok()?]).filter(|symbol| !symbol.codeword.is_empty())
            };
            let listed = text.split(|&byte| byte == b' ').map(labelled);
            let has_word = |symbols: &Vec<&Symbol>| {
                symbols.iter().any(|symbol| !names::is_character(&symbol.label))
            };
            listed.collect::<Option<Vec<&Symbol>>>().filter(has_word).ok_or(error)
        })?;
        Ok(symbols.into_iter().map(Symbol::codeword).collect())
    }

    /// Reads `0`s and `1`s back into text that [`encode`](Self::encode) accepts. It ignores white
    /// space and marks such as `.` between the bits, and puts spaces between the symbols wherever
    /// `encode` allows them.
    ///
    /// # Errors
    ///
    /// If the bits are not a run of whole codewords, or the code is not prefix-free. The error
    /// then shows how the bits can be read.
    pub fn decode(&self, bits: &str) -> Result<Vec<u8>, Error> {
        let bits = parse_bits(bits)?;
        let root = self.whole_tree().map_err(|error| {
            let readings = self.describe_readings(&bits);
            Error(Problem::Undecodable { not_prefix_free: Box::new(error), readings })
        })?;
        let mut symbols = Vec::new();
        let (mut node, mut start) = (&root, 0);
        for (index, bit) in bits.iter().by_vals().enumerate() {
            node = node.children[usize::from(bit)].as_deref().ok_or_else(|| {
                let bits = digits(&bits[start..=index]);
                Error(Problem::NoSuchCodeword { bits, position: start + 1 })
            })?;
            if let Some(symbol) = node.symbol {
                symbols.push(symbol);
                (node, start) = (&root, index + 1);
            }
        }
        if start < bits.len() {
            let bits = digits(&bits[start..]);
            return Err(Error(Problem::Unfinished { bits, position: start + 1 }));
        }
        Ok(Script::of(&self.alphabet).write(&symbols))
    }

    fn describe_readings(&self, bits: &BitSlice) -> String {
        let script = Script::of(&self.alphabet);
        let found = readings(&self.alphabet, &digits(bits), READINGS_SHOWN + 1);
        let quote = |symbols: &Vec<&Symbol>| format!("'{}'", visible(&script.write(symbols)));
        let mut shown: Vec<String> = found.iter().take(READINGS_SHOWN).map(quote).collect();
        shown.extend((found.len() > READINGS_SHOWN).then(|| "in other ways".to_owned()));
        match &shown[..] {
            [] => "these bits have no reading".to_owned(),
            [only] => format!("these bits read only as {only}"),
            [others @ .., last] => format!("these bits read as {} or {last}", others.join(", ")),
        }
    }
}

/// How the symbols of an alphabet are written in a text.
struct Script<'a> {
    /// The symbols that have codewords, by what a text has for them.
    coded: BTreeMap<&'a [u8], &'a Symbol>,
    spell: fn(&[u8]) -> &[u8],
    spaces_separate: bool,
}

impl<'a> Script<'a> {
    fn of(alphabet: &'a [Symbol]) -> Self {
        let labels: Vec<&[u8]> = alphabet.iter().map(Symbol::label).collect();
        let spell: fn(&[u8]) -> &[u8] =
            if names::are_characters(&labels) { names::meaning } else { |label| label };
        let spellings = || labels.iter().map(|label| spell(label));
        let spaces_separate = !spellings().all(names::is_character)
            && !spellings().any(|spelling| spelling.contains(&b' '));
        let mut coded: BTreeMap<&[u8], &Symbol> = spellings().zip(alphabet).collect();
        coded.retain(|_, symbol| !symbol.codeword.is_empty());
        Self { coded, spell, spaces_separate }
    }

    fn write(&self, symbols: &[&Symbol]) -> Vec<u8> {
        let parts: Vec<&[u8]> = symbols.iter().map(|symbol| (self.spell)(&symbol.label)).collect();
        if self.spaces_separate { parts.join(&b' ') } else { parts.concat() }
    }

    fn read(&self, text: &[u8]) -> Result<Vec<&'a Symbol>, Error> {
        let (mut symbols, mut offset) = (Vec::new(), 0);
        for word in text.split(|&byte| self.spaces_separate && byte == b' ') {
            symbols.extend(self.split(word).map_err(|read| unknown_symbol(text, offset + read))?);
            offset += word.len() + 1;
        }
        Ok(symbols)
    }

    /// Cuts `text` into symbols, or gives the length of its longest start that can be cut.
    fn split(&self, text: &[u8]) -> Result<Vec<&'a Symbol>, usize> {
        let mut symbols = Vec::new();
        let mut dead_ends = vec![false; text.len()];
        let (mut offset, mut furthest) = (0, 0);
        let length = |symbol: &Symbol| (self.spell)(&symbol.label).len();
        while offset < text.len() {
            let ends = (offset + 1..=text.len().min(offset + LONGEST_LABEL)).rev();
            let mut open_ends = ends.filter(|&end| dead_ends.get(end) != Some(&true));
            if let Some(&symbol) = open_ends.find_map(|end| self.coded.get(&text[offset..end])) {
                symbols.push(symbol);
                offset += length(symbol);
                furthest = furthest.max(offset);
            } else {
                dead_ends[offset] = true;
                offset -= length(symbols.pop().ok_or(furthest)?);
            }
        }
        Ok(symbols)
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
    let separates = |mark: &char| mark.is_whitespace() || BIT_SEPARATORS.contains(mark);
    let marks = digits.chars().zip(1..).filter(|(mark, _)| !separates(mark));
    let bit = |(mark, position): (char, usize)| match mark {
        '0' | '1' => Ok(mark == '1'),
        _ => {
            let found = visible(mark.to_string().as_bytes());
            Err(Error(Problem::NotABit { found, position }))
        }
    };
    marks.map(bit).collect()
}
