//! Parts of the repeats model.

use super::fields::{bit_string, field, varint};
use super::part::Part;
use super::segment::stored_stream;

#[derive(Clone, Default)]
pub struct Repeats {
    pub original: Vec<u8>,
    pub literals: Vec<u8>,
    pub tokens: Vec<u8>,
    pub classes: Vec<u8>,
    pub literal_extras: Vec<u8>,
    pub length_extras: Vec<u8>,
    pub raw_bits: String,
    recent: [usize; 2],
}

impl Repeats {
    pub fn new() -> Repeats {
        Repeats { recent: [1, 2], ..Repeats::default() }
    }

    /// Adds literals alone, as only the end of a part may.
    pub fn literals(mut self, literals: &[u8]) -> Repeats {
        self.literals.extend(literals);
        self.original.extend(literals);
        self
    }

    pub fn sequence(mut self, literals: &[u8], length: usize, offset: usize) -> Repeats {
        self = self.literals(literals);
        self.tokens.push((literals.len().min(7) + 8 * (length.min(34) - 3)) as u8);
        self.literal_extras.extend(literals.len().checked_sub(7).map_or(Vec::new(), varint));
        self.length_extras.extend(length.checked_sub(34).map_or(Vec::new(), varint));
        let class = self.recent.iter().position(|&recent| recent == offset).unwrap_or_else(|| {
            let (eighths, rest) = (offset.div_ceil(8), (offset + 7) % 8);
            let n = eighths.ilog2() as usize;
            self.raw_bits += &field(eighths, n);
            2 + 8 * n + rest
        });
        self.classes.push(class as u8);
        if class != 0 {
            self.recent = [offset, self.recent[0]];
        }
        for _ in 0..length {
            // An offset before the part gives zeros, as a careless decoder might.
            let source = self.original.len().checked_sub(offset);
            self.original.push(source.map_or(0, |source| self.original[source]));
        }
        self
    }

    pub fn part(&self) -> Part {
        let Repeats { literals, tokens, classes, literal_extras, length_extras, .. } = self;
        let counts = [literals, tokens, literal_extras, length_extras].map(|s| varint(s.len()));
        let streams =
            [literals, tokens, classes, literal_extras, length_extras].map(|s| stored_stream(s));
        let content = [counts.concat(), streams.concat(), bit_string(&self.raw_bits)].concat();
        Part { model: 2, original: self.original.clone(), content }
    }
}
