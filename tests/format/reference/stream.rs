//! "Streams and segments".

use super::code::{SerialCode, read_lengths};
use super::input::{Input, crc};
use super::pivot::decode_pivot;
use super::{Lengths, Refusal, Verdict, must, supported};
use crate::specification::ENGLISH;

pub fn decode_stream(input: &mut Input, size: usize, table: Option<&Lengths>) -> Verdict<Vec<u8>> {
    let mut symbols = Vec::new();
    let mut previous_code = None;
    while symbols.len() < size {
        let (bits, is_last) = input.flagged()?;
        let (kind, is_pivot) = (bits & 0x3F, bits & 0x40 != 0);
        supported(if is_pivot { (2..=5).contains(&kind) } else { kind <= 5 })?;
        let left = size - symbols.len();
        let count = if is_last { left } else { input.count()? };
        must(is_last || (1..left).contains(&count), "a segment has symbols and leaves some")?;
        symbols.extend(match kind {
            0 => input.take(count)?.iter().map(|byte| byte.wrapping_sub(1)).collect(),
            1 => vec![input.u8()?; count],
            _ => {
                let lengths = find_code(input, kind, &mut previous_code, table)?;
                if is_pivot {
                    decode_pivot(input, &lengths, count)?
                } else {
                    let code = SerialCode::new(&lengths);
                    input.bit_string(|bits| (0..count).map(|_| code.read(bits)).collect())?
                }
            }
        });
    }
    Ok(symbols)
}

fn find_code(
    input: &mut Input,
    kind: u8,
    previous: &mut Option<Lengths>,
    table: Option<&Lengths>,
) -> Verdict<Lengths> {
    match kind {
        2 => Ok(*previous.insert(input.bit_string(read_lengths)?)),
        3 => previous.ok_or(Refusal::Rejected("the stream has a previous code")),
        4 => Ok(*ENGLISH),
        _ => {
            let id = input.u32()?;
            table.copied().filter(|lengths| crc(lengths) == id).ok_or(Refusal::NeedsTable(id))
        }
    }
}
