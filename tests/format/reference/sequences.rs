//! The sequences of models 3 and 11, which copy bytes, and of model 6, which copy tokens.

use super::first_repeats::find_offset;
use super::input::Input;
use super::stream::decode_stream;
use super::{Lengths, Verdict, must};

/// What sets the sequences of bytes and of tokens apart.
pub struct Dialect {
    pub shortest_match: usize,
    pub long_number: fn(&mut Input) -> Verdict<usize>,
}

/// Where a literal is due.
pub struct Place<'a, T> {
    /// All of the block that comes before the literal.
    pub output: &'a [T],
    pub r0: usize,
    /// Whether the literal is the first of its sequence, or of those that remain at the end.
    pub is_first: bool,
}

pub struct Sequences {
    literal_count: usize,
    tokens: Vec<u8>,
    classes: Vec<u8>,
    runs: Vec<u8>,
    lengths: Vec<u8>,
    long_numbers: Vec<u8>,
}

impl Sequences {
    /// Reads the five streams.
    pub fn read(
        input: &mut Input,
        [l, s, a, b, c]: [usize; 5],
        table: Option<&Lengths>,
    ) -> Verdict<Sequences> {
        Ok(Sequences {
            literal_count: l,
            tokens: decode_stream(input, s, table)?,
            classes: decode_stream(input, s, table)?,
            runs: decode_stream(input, a, table)?,
            lengths: decode_stream(input, b, table)?,
            long_numbers: decode_stream(input, c, table)?,
        })
    }

    /// Reads the raw offset bits, and gives the `size` items that follow `earlier`.
    pub fn carry_out<T: Copy>(
        &self,
        input: &mut Input,
        dialect: &Dialect,
        mut literal: impl FnMut(Place<T>) -> Verdict<T>,
        earlier: &[T],
        size: usize,
    ) -> Verdict<Vec<T>> {
        let [mut runs, mut lengths, mut long_numbers] =
            [&self.runs, &self.lengths, &self.long_numbers].map(|stream| Input::new(stream));
        let mut replacement = |bytes: &mut Input| match bytes.u8()? {
            255 => (dialect.long_number)(&mut long_numbers),
            byte => Ok(usize::from(byte)),
        };
        let mut copy_literals = |output: &mut Vec<T>, run: usize, r0: usize| {
            for number in 0..run {
                let next = literal(Place { output, r0, is_first: number == 0 })?;
                output.push(next);
            }
            Ok(())
        };
        let mut literals_left = self.literal_count;
        let mut recent = [1, 2];
        let mut output = earlier.to_vec();
        let end = earlier.len() + size;
        input.bit_string(|raw| {
            for (&token, &class) in self.tokens.iter().zip(&self.classes) {
                let run = match token % 8 {
                    7 => replacement(&mut runs)?,
                    run => usize::from(run),
                };
                let length = match token / 8 {
                    31 => replacement(&mut lengths)?,
                    more => dialect.shortest_match + usize::from(more),
                };
                must(run <= literals_left, "the literals of a run are left")?;
                copy_literals(&mut output, run, recent[0])?;
                literals_left -= run;
                must(class <= 169, "a class is at most 169")?;
                let offset = find_offset(usize::from(class), &mut recent, raw)?;
                must(offset <= output.len(), "a match starts inside what it may reach")?;
                must(output.len() + length <= end, "a match ends inside its part")?;
                for _ in 0..length {
                    output.push(output[output.len() - offset]);
                }
            }
            Ok(())
        })?;
        copy_literals(&mut output, literals_left, recent[0])?;
        must(output.len() == end, "the output has its size")?;
        must(runs.left() == 0 && lengths.left() == 0, "the runs and lengths are used up")?;
        must(long_numbers.left() == 0, "the long numbers are used up")?;
        Ok(output.split_off(earlier.len()))
    }
}
