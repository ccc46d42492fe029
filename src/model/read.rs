//! Decoding the body of a block.

use super::part::{self, Model};
use super::{planes, repeats};
use crate::error::{Fault, Refusal};
use crate::huffman::segment::StreamReader;
use crate::huffman::table::Table;
use crate::kernel::Kernel;
use crate::wire::checksum;

/// Decodes bodies, keeping its buffers from one to the next.
#[derive(Debug)]
pub(crate) struct BodyReader {
    kernel: Kernel,
    streams: StreamReader,
    scratch: Vec<u8>,
}

impl BodyReader {
    pub fn new(kernel: Kernel, table: Option<Table>) -> BodyReader {
        BodyReader { kernel, streams: StreamReader::new(kernel, table), scratch: Vec::new() }
    }

    /// Fills `out`, which has the size of the original.
    pub fn read(&mut self, body: &[u8], out: &mut [u8]) -> Result<(), Refusal> {
        let BodyReader { kernel, streams, scratch } = self;
        let mut done = 0;
        let expected = part::for_each(body, out.len(), |model, size, mut source| {
            let out = &mut out[done..done + size];
            done += size;
            match model {
                Model::Bytes => streams.read(&mut source, out)?,
                Model::Planes => planes::read(*kernel, streams, &mut source, scratch, out)?,
                Model::Repeats => repeats::read(*kernel, streams, &mut source, scratch, out)?,
            }
            Ok(source.expect_end()?)
        })?;
        Ok(Fault::ContentChecksum.unless(expected.is_none_or(|sum| sum == checksum(out)))?)
    }
}

/// The models that a body uses, in the order of their first use.
pub(crate) fn models_in(body: &[u8], original_size: usize) -> Result<Vec<Model>, Refusal> {
    let mut models = Vec::new();
    part::for_each(body, original_size, |model, _, _| {
        if !models.contains(&model) {
            models.push(model);
        }
        Ok(())
    })?;
    Ok(models)
}
