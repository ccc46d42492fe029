//! Parts of models 2 and 3, and the sequences of models 6 and 11.

use std::ops::Range;

use super::fields::{bit_string, field, varint};
use super::part::Part;
use super::segment::stored_stream;

#[derive(Clone, Default)]
pub struct Repeats {
    pub original: Vec<u8>,
    pub literals: Vec<u8>,
    pub tokens: Vec<u8>,
    pub classes: Vec<u8>,
    /// In model 3, the runs.
    pub literal_extras: Vec<u8>,
    /// In model 3, the lengths.
    pub length_extras: Vec<u8>,
    pub long_numbers: Vec<u8>,
    pub raw_bits: String,
    /// Where each run of literals is in the original, and *r0* at that point.
    pub runs: Vec<(Range<usize>, usize)>,
    pub earlier: Vec<u8>,
    model: u8,
    least_escapes: usize,
    recent: [usize; 2],
}

impl Repeats {
    /// A part of model 2.
    pub fn new() -> Repeats {
        Repeats { model: 2, recent: [1, 2], ..Repeats::default() }
    }

    /// A part of model 3 that follows `earlier` in its block.
    pub fn after(earlier: &[Part]) -> Repeats {
        let earlier = earlier.iter().flat_map(|part| part.original.clone()).collect();
        Repeats { model: 3, earlier, ..Repeats::new() }
    }

    /// The sequences of model 6, in which each byte stands for a token.
    pub fn of_tokens() -> Repeats {
        Repeats { model: 6, ..Repeats::new() }
    }

    /// From here on, model 3 escapes each run and length at least this often, needed or not.
    pub fn escaping(self, least_escapes: usize) -> Repeats {
        Repeats { least_escapes, ..self }
    }

    /// Adds literals alone, as only the end of a part may.
    pub fn literals(mut self, literals: &[u8]) -> Repeats {
        let start = self.original.len();
        self.runs.push((start..start + literals.len(), self.recent[0]));
        self.literals.extend(literals);
        self.original.extend(literals);
        self
    }

    pub fn sequence(mut self, literals: &[u8], length: usize, offset: usize) -> Repeats {
        self = self.literals(literals);
        let (run_bits, run_extra) = self.spell(literals.len(), 0..7);
        let lengths_in_token = if self.model == 6 { 1..32 } else { 3..34 };
        let (length_bits, length_extra) = self.spell(length, lengths_in_token);
        self.tokens.push((run_bits + 8 * length_bits) as u8);
        self.literal_extras.extend(run_extra);
        self.length_extras.extend(length_extra);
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
            // An offset out of reach gives zeros, as a careless decoder might.
            let mut behind = self.earlier.iter().chain(&self.original);
            self.original.push(behind.nth_back(offset - 1).copied().unwrap_or(0));
        }
        self
    }

    /// A number's bits in the token, and its extra bytes. Any long number is added here.
    fn spell(&mut self, number: usize, in_token: Range<usize>) -> (usize, Vec<u8>) {
        if in_token.contains(&number) && self.least_escapes == 0 {
            return (number - in_token.start, Vec::new());
        }
        let extra = if self.model == 2 {
            varint(number - in_token.end)
        } else if number < 255 && self.least_escapes < 2 {
            vec![number as u8]
        } else {
            self.long_numbers.extend(varint(number));
            vec![255]
        };
        (in_token.len(), extra)
    }

    pub fn part(&self) -> Part {
        self.part_around(&stored_stream(&self.literals))
    }

    /// The part, with `coded_literals` in place of the stream of literals.
    pub fn part_around(&self, coded_literals: &[u8]) -> Part {
        let Repeats { literals, tokens, classes, literal_extras, length_extras, .. } = self;
        let mut streams = vec![literals, tokens, literal_extras, length_extras];
        streams.extend((self.model == 3).then_some(&self.long_numbers));
        let mut content: Vec<u8> = streams.iter().flat_map(|s| varint(s.len())).collect();
        streams.insert(2, classes);
        content.extend(coded_literals);
        content.extend(streams[1..].iter().flat_map(|s| stored_stream(s)));
        content.extend(bit_string(&self.raw_bits));
        Part { model: self.model, original: self.original.clone(), content }
    }
}
