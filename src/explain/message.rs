//! Encodes and decodes a short message with the code being explained.

use super::error::Error;
use super::explanation::Explanation;
use super::names;
use super::readings::Dictionary;
use super::symbol::{Symbol, visible};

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
        let symbols = Script::of(&self.alphabet).read(&self.alphabet, text)?;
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
        let (bits, script) = (parse_bits(bits)?, Script::of(&self.alphabet));
        let codewords = Dictionary::new(&self.alphabet, |symbol| symbol.codeword().into());
        let readings = codewords.readings(bits.as_bytes(), READINGS_SHOWN + 1);
        if let Err(clash) = self.check_prefix_free() {
            let readings = script.describe(&readings.unwrap_or_default());
            return Err(Error(format!("{clash}; these bits {readings}")));
        }
        readings.map(|readings| script.write(&readings[0])).map_err(|start| {
            let (rest, position) = (&bits[start..], start + 1);
            let shared = |it: &Symbol| {
                it.codeword().bytes().zip(rest.bytes()).take_while(|(a, b)| a == b).count()
            };
            Error(match rest.get(..=self.alphabet.iter().map(shared).max().unwrap_or(0)) {
                Some(bits) => format!("no codeword starts with {bits}, found at bit {position}"),
                None => format!(
                    "the bits end inside a codeword: {rest}, from bit {position}, is unfinished"
                ),
            })
        })
    }
}

/// How the symbols of an alphabet are written in a text.
struct Script {
    spell: fn(&[u8]) -> &[u8],
    spaces_separate: bool,
}

impl Script {
    fn of(alphabet: &[Symbol]) -> Self {
        let labels: Vec<&[u8]> = alphabet.iter().map(Symbol::label).collect();
        let spell: fn(&[u8]) -> &[u8] =
            if names::are_characters(&labels) { names::meaning } else { |label| label };
        let spellings = || labels.iter().map(|label| spell(label));
        let spaces_separate = !spellings().all(names::is_character)
            && !spellings().any(|spelling| spelling.contains(&b' '));
        Self { spell, spaces_separate }
    }

    fn write(&self, symbols: &[&Symbol]) -> Vec<u8> {
        let parts: Vec<&[u8]> = symbols.iter().map(|symbol| (self.spell)(&symbol.label)).collect();
        if self.spaces_separate { parts.join(&b' ') } else { parts.concat() }
    }

    fn read<'a>(&self, alphabet: &'a [Symbol], text: &[u8]) -> Result<Vec<&'a Symbol>, Error> {
        let mut labels = Dictionary::new(alphabet, |symbol| (self.spell)(&symbol.label).into());
        labels.lengths.reverse();
        let (mut symbols, mut offset) = (Vec::new(), 0);
        for word in text.split(|&byte| self.spaces_separate && byte == b' ') {
            let readings = labels.readings(word, 1);
            symbols.extend(&readings.map_err(|read| unknown_symbol(text, offset + read))?[0]);
            offset += word.len() + 1;
        }
        Ok(symbols)
    }

    /// Completes "these bits ...".
    fn describe(&self, readings: &[Vec<&Symbol>]) -> String {
        let quote = |symbols: &Vec<&Symbol>| format!("'{}'", visible(&self.write(symbols)));
        let mut shown: Vec<String> = readings.iter().take(READINGS_SHOWN).map(quote).collect();
        shown.extend((readings.len() > READINGS_SHOWN).then(|| "in other ways".to_owned()));
        match &shown[..] {
            [] => "have no reading".to_owned(),
            [only] => format!("read only as {only}"),
            [others @ .., last] => format!("read as {} or {last}", others.join(", ")),
        }
    }
}

/// Names the whole character that holds the byte at `offset`.
fn unknown_symbol(text: &[u8], offset: usize) -> Error {
    let characters = text.utf8_chunks().flat_map(|chunk| {
        let valid = chunk.valid().split_inclusive(|_| true).map(str::as_bytes);
        valid.chain(chunk.invalid().chunks(1))
    });
    let mut end = 0;
    let holder = characters.zip(1..).find(|(character, _)| {
        end += character.len();
        end > offset
    });
    let (found, position) = holder.map_or_else(Default::default, |(it, at)| (visible(it), at));
    Error(format!("the code has no codeword for '{found}', character {position} of the text"))
}

fn parse_bits(digits: &str) -> Result<String, Error> {
    let separates = |mark: &char| mark.is_whitespace() || BIT_SEPARATORS.contains(mark);
    let marks = digits.chars().zip(1..).filter(|(mark, _)| !separates(mark));
    let bit = |(mark, position): (char, usize)| {
        let name = || visible(mark.to_string().as_bytes());
        let no_bit = || Error(format!("character {position} is '{}', not 0 or 1", name()));
        mark.is_digit(2).then_some(mark).ok_or_else(no_bit)
    };
    marks.map(bit).collect()
}
