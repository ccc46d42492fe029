//! "Model 2: first repeats".

use super::input::{Bits, Input};
use super::stream::decode_stream;
use super::{Lengths, Verdict, must};

pub fn decode_first_repeats(
    input: &mut Input,
    size: usize,
    table: Option<&Lengths>,
) -> Verdict<Vec<u8>> {
    let (literal_count, sequences) = (input.varint()?, input.varint()?);
    must(literal_count + 3 * sequences <= size, "L + 3S is at most the part's size")?;
    let (a, b) = (input.varint()?, input.varint()?);
    must(a <= 3 * sequences && b <= 3 * sequences, "A and B are at most 3S")?;
    let literals = decode_stream(input, literal_count, table)?;
    let tokens = decode_stream(input, sequences, table)?;
    let classes = decode_stream(input, sequences, table)?;
    let literal_extras = decode_stream(input, a, table)?;
    let length_extras = decode_stream(input, b, table)?;

    let mut literals = Input::new(&literals);
    let mut literal_extras = Input::new(&literal_extras);
    let mut length_extras = Input::new(&length_extras);
    let mut recent = [1, 2];
    let mut output = Vec::new();
    input.bit_string(|raw| {
        for (token, class) in tokens.into_iter().zip(classes) {
            let mut run = usize::from(token % 8);
            if run == 7 {
                run += literal_extras.varint()?;
            }
            output.extend(literals.take(run)?);
            let mut length = 3 + usize::from(token / 8);
            if length == 34 {
                length += length_extras.varint()?;
            }
            must(class <= 145, "a class is at most 145")?;
            let offset = find_offset(usize::from(class), &mut recent, raw)?;
            must(offset <= output.len(), "a match starts inside its part")?;
            must(output.len() + length <= size, "a match ends inside its part")?;
            for _ in 0..length {
                output.push(output[output.len() - offset]);
            }
        }
        Ok(())
    })?;
    output.extend(literals.take(literals.left())?);
    must(output.len() == size, "the output has the part's size")?;
    must(literal_extras.left() == 0 && length_extras.left() == 0, "the extras are used up")?;
    Ok(output)
}

pub fn find_offset(class: usize, recent: &mut [usize; 2], raw: &mut Bits) -> Verdict<usize> {
    match class {
        0 => {}
        1 => recent.swap(0, 1),
        _ => {
            let n = (class - 2) / 8;
            *recent = [8 * ((1 << n) + raw.field(n)?) + (class - 2) % 8 - 7, recent[0]];
        }
    }
    Ok(recent[0])
}
