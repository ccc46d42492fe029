//! "Table files", and bare messages.

use bitvec::{order::Lsb0, view::BitView};

use super::code::{COMPLETE, SerialCode, code_space};
use super::input::{Bits, Input, crc};
use super::{Lengths, Refusal, Verdict, must, supported};

pub fn read_table(file: &[u8]) -> Verdict<Lengths> {
    let mut input = Input::new(file);
    must(input.take(4)? == [0x89, 0x48, 0x54, 0x0A], "a table starts with the magic number")?;
    supported(input.u8()? == 1)?;
    let mut lengths = [0; 256];
    input.bit_string(|bits| {
        for length in &mut lengths {
            *length = bits.field(4)? as u8;
        }
        Ok(())
    })?;
    must(!lengths.contains(&0), "no length in a table is 0")?;
    must(code_space(&lengths) == COMPLETE, "a code is complete")?;
    let expected = crc(input.since(0));
    must(input.u32()? == expected, "a table matches its CRC")?;
    must(input.left() == 0, "a table has 137 bytes")?;
    Ok(lengths)
}

pub fn decode_message(coded: &[u8], table: &Lengths) -> Verdict<Vec<u8>> {
    let all = coded.view_bits::<Lsb0>();
    let stop = all.last_one().ok_or(Refusal::Rejected("a message has a stop bit"))?;
    must(all.len() - stop <= 8, "the stop bit is in the last byte")?;
    let code = SerialCode::new(table);
    let mut bits = Bits::new(&all[..stop]);
    let mut message = Vec::new();
    while bits.left() > 0 {
        message.push(code.read(&mut bits)?);
    }
    Ok(message)
}
