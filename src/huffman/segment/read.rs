//! Reading the segments of a stream.

use super::{
    DISGUISE, ENGLISH, LAST, OWN_CODE, PIVOT, PREVIOUS_CODE, RUN, SHARED_TABLE, STORED,
    copy_shifted,
};
use crate::error::{Fault, Refusal};
use crate::huffman::bits::BitReader;
use crate::huffman::code::Code;
use crate::huffman::table::Table;
use crate::huffman::{english, lengths, pivot};
use crate::kernel::Kernel;
use crate::wire::Source;

#[derive(Debug)]
pub(crate) struct StreamReader {
    kernel: Kernel,
    table: Option<Table>,
    scratch: Vec<u8>,
}

impl StreamReader {
    pub fn new(kernel: Kernel, table: Option<Table>) -> StreamReader {
        StreamReader { kernel, table, scratch: Vec::new() }
    }

    /// Reads segments until `out` is full.
    pub fn read(&mut self, source: &mut Source, out: &mut [u8]) -> Result<(), Refusal> {
        self.read_each(source, out, &mut |_| {})
    }

    /// As [`StreamReader::read`], and shows each segment to `visit` as soon as it is decoded.
    pub fn read_each(
        &mut self,
        source: &mut Source,
        mut out: &mut [u8],
        visit: &mut dyn FnMut(&[u8]),
    ) -> Result<(), Refusal> {
        let mut own = None;
        while !out.is_empty() {
            let header = source.byte()?;
            let kind = header & !(LAST | PIVOT);
            if kind > SHARED_TABLE || kind < OWN_CODE && header & PIVOT != 0 {
                return Err(Refusal::Unknown { feature: "segment kind", number: header & !LAST });
            }
            let count = if header & LAST != 0 { out.len() } else { source.count()? };
            Fault::Size.unless(header & LAST != 0 || (1..out.len()).contains(&count))?;
            match kind {
                STORED => {
                    copy_shifted(self.kernel, source.take(count)?, DISGUISE.wrapping_neg(), out)
                }
                RUN => out[..count].fill(source.byte()?),
                _ => {
                    let code = match kind {
                        OWN_CODE => own.insert(Code::new(lengths::read(source)?)),
                        PREVIOUS_CODE => own.as_ref().ok_or(Fault::CodeTable)?,
                        ENGLISH => english::code(),
                        _ => named_table(self.table.as_ref(), source.int(4)? as u32)?,
                    };
                    if header & PIVOT != 0 {
                        let scratch = &mut self.scratch;
                        pivot::decode(self.kernel, code.tree(), source, count, scratch, out)?;
                    } else {
                        let mut bits = BitReader::new(source.0);
                        code.lookup().read(&mut bits, &mut out[..count]);
                        *source = bits.finish()?;
                    }
                }
            }
            visit(&out[..count]);
            out = &mut out[count..];
        }
        Ok(())
    }
}

fn named_table(given: Option<&Table>, needed: u32) -> Result<&Code, Refusal> {
    match given {
        Some(table) if table.id() == needed => Ok(table.code()),
        _ => Err(Refusal::Table { needed, given: given.map(Table::id) }),
    }
}
