//! "Model 3: repeats".

use super::first_repeats::find_offset;
use super::input::Input;
use super::stream::decode_stream;
use super::{Lengths, Verdict, must};

/// `earlier` is what the block's earlier parts have given.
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
    let tokens = decode_stream(input, sequences, table)?;
    let classes = decode_stream(input, sequences, table)?;
    let runs = decode_stream(input, a, table)?;
    let lengths = decode_stream(input, b, table)?;
    let long_numbers = decode_stream(input, c, table)?;

    let [mut literals, mut runs, mut lengths, mut long_numbers] =
        [&literals, &runs, &lengths, &long_numbers].map(|stream| Input::new(stream));
    let mut recent = [1, 2];
    let mut output = earlier.to_vec();
    let end = earlier.len() + size;
    input.bit_string(|raw| {
        for (token, class) in tokens.into_iter().zip(classes) {
            let mut run = usize::from(token % 8);
            if run == 7 {
                run = replacement(&mut runs, &mut long_numbers)?;
            }
            let mut length = 3 + usize::from(token / 8);
            if length == 34 {
                length = replacement(&mut lengths, &mut long_numbers)?;
            }
            output.extend(literals.take(run)?);
            must(class <= 169, "a class is at most 169")?;
            let offset = find_offset(usize::from(class), &mut recent, raw)?;
            must(offset <= output.len(), "a match starts inside its block")?;
            must(output.len() + length <= end, "a match ends inside its part")?;
            for _ in 0..length {
                output.push(output[output.len() - offset]);
            }
        }
        Ok(())
    })?;
    output.extend(literals.take(literals.left())?);
    must(output.len() == end, "the output has the part's size")?;
    must(runs.left() == 0 && lengths.left() == 0, "the runs and lengths are used up")?;
    must(long_numbers.left() == 0, "the long numbers are used up")?;
    Ok(output.split_off(earlier.len()))
}

/// The number that takes the place of a token's largest run or length.
fn replacement(bytes: &mut Input, long_numbers: &mut Input) -> Verdict<usize> {
    match bytes.u8()? {
        255 => long_numbers.varint(),
        byte => Ok(usize::from(byte)),
    }
}
