//! Decoding a part in any model that holds no other parts.

use crate::error::{Fault, Refusal};
use crate::huffman::segment::StreamReader;
use crate::huffman::table::Table;
use crate::kernel::Kernel;
use crate::model::part::Kind;
use crate::model::{planes, repeats};
use crate::wire::Source;

#[derive(Debug)]
pub(in crate::model) struct PartReader {
    pub kernel: Kernel,
    streams: StreamReader,
    scratch: Vec<u8>,
}

impl PartReader {
    pub fn new(kernel: Kernel, table: Option<Table>) -> PartReader {
        PartReader { kernel, streams: StreamReader::new(kernel, table), scratch: Vec::new() }
    }

    /// Fills `block` from `start` on with the part whose content is `source`, and shows those
    /// bytes to `visit` as they are done.
    pub fn read(
        &mut self,
        kind: Kind,
        mut source: Source,
        (block, start): (&mut [u8], usize),
        visit: &mut dyn FnMut(&[u8]),
    ) -> Result<(), Refusal> {
        let PartReader { kernel, streams, scratch } = self;
        let (source, out) = (&mut source, &mut block[start..]);
        match kind {
            Kind::Bytes => streams.read_each(source, out, visit)?,
            Kind::Planes => planes::read(*kernel, streams, source, scratch, out)?,
            Kind::FirstRepeats => repeats::first::read(*kernel, streams, source, scratch, out)?,
            Kind::Repeats => repeats::read(*kernel, streams, source, scratch, (block, start))?,
            Kind::Fields | Kind::Utf16 => return Err(Fault::Nesting.into()),
        }
        if kind != Kind::Bytes {
            visit(&block[start..]);
        }
        Ok(source.expect_end()?)
    }
}
