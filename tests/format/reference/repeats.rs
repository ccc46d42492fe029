//! "Model 3: repeats".

use super::input::Input;
use super::sequences::{Dialect, Sequences};
use super::stream::decode_stream;
use super::{Lengths, Verdict, must};

const DIALECT: Dialect = Dialect { shortest_match: 3, long_number: |input| input.varint() };

/// `earlier` is what comes before this part in its block.
pub fn decode_repeats(
    input: &mut Input,
    size: usize,
    earlier: &[u8],
    table: Option<&Lengths>,
) -> Verdict<Vec<u8>> {
    let (literal_count, sequences) = (input.varint()?, input.varint()?);
    let (a, b, c) = (input.varint()?, input.varint()?, input.varint()?);
    must(literal_count + 3 * sequences <= size, "L + 3S is at most the part's size")?;
    must(a <= sequences && b <= sequences, "A and B are at most S")?;
    must(c <= 3 * (a + b), "C is at most 3(A + B)")?;
    let literals = decode_stream(input, literal_count, table)?;
    let sequences = Sequences::read(input, [sequences, a, b, c], table)?;
    sequences.carry_out(input, &DIALECT, &literals, earlier, size)
}
