//! "Model 3: repeats".

use super::input::Input;
use super::sequences::{Dialect, Sequences};
use super::stream::decode_stream;
use super::{Lengths, Verdict, must};

pub const DIALECT: Dialect = Dialect { shortest_match: 3, long_number: |input| input.varint() };

/// `earlier` is what comes before this part in its block.
pub fn decode_repeats(
    input: &mut Input,
    size: usize,
    earlier: &[u8],
    table: Option<&Lengths>,
) -> Verdict<Vec<u8>> {
    let counts = read_counts(input, size)?;
    let literals = decode_stream(input, counts[0], table)?;
    let mut literals = Input::new(&literals);
    let sequences = Sequences::read(input, counts, table)?;
    sequences.carry_out(input, &DIALECT, |_| literals.u8(), earlier, size)
}

/// *L*, *S*, *A*, *B* and *C*.
pub fn read_counts(input: &mut Input, size: usize) -> Verdict<[usize; 5]> {
    let (l, s) = (input.varint()?, input.varint()?);
    let (a, b, c) = (input.varint()?, input.varint()?, input.varint()?);
    must(l + 3 * s <= size, "L + 3S is at most the part's size")?;
    must(a <= s && b <= s, "A and B are at most S")?;
    must(c <= 3 * (a + b), "C is at most 3(A + B)")?;
    Ok([l, s, a, b, c])
}
