//! "Model 11: predicted repeats".

use super::by_context::ByContext;
use super::input::Input;
use super::repeats::{DIALECT, read_counts};
use super::sequences::{Place, Sequences};
use super::{Lengths, Verdict, supported};

/// `earlier` is what comes before this part in its block.
pub fn decode_predicted(
    input: &mut Input,
    size: usize,
    earlier: &[u8],
    table: Option<&Lengths>,
) -> Verdict<Vec<u8>> {
    let counts = read_counts(input, size)?;
    let predictor = input.u8()?;
    supported(predictor <= 1)?;
    let mut symbols = ByContext::read(input, 64, counts[0], table)?;
    let literal = |Place { output, r0, is_first }: Place<u8>| {
        let back = |distance| output.len().checked_sub(distance).map_or(0, |at| output[at]);
        let (g, p) = (back(r0), back(1));
        match predictor {
            0 => symbols.next(8 * (p / 32) + g / 32),
            _ => Ok(symbols.next(g / 32 + 8 * u8::from(is_first))?.wrapping_add(g)),
        }
    };
    Sequences::read(input, counts, table)?.carry_out(input, &DIALECT, literal, earlier, size)
}

/// The predictor of a part with this `content`.
pub fn repeats_predictor(content: &[u8], size: usize) -> Verdict<u8> {
    let mut input = Input::new(content);
    read_counts(&mut input, size)?;
    input.u8()
}
