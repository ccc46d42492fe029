//! Decoding the body of a block.

use super::part::{self, Model};
use super::{planes, repeats};
use crate::error::{Fault, Refusal};
use crate::huffman::segment::StreamReader;
use crate::huffman::table::Table;
use crate::kernel::Kernel;
use crate::wire::RunningChecksum;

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
        // Each piece is summed while it is in the cache, which a whole block may overflow.
        let (mut done, mut sum) = (0, RunningChecksum::new());
        let expected = part::for_each(body, out.len(), |model, size, mut source| {
            let out = &mut out[done..done + size];
            done += size;
            match model {
                Model::Bytes => streams.read_each(&mut source, out, &mut |piece| sum.add(piece))?,
                Model::Planes => planes::read(*kernel, streams, &mut source, scratch, out)?,
                Model::Repeats => repeats::read(*kernel, streams, &mut source, scratch, out)?,
            }
            if model != Model::Bytes {
                sum.add(out);
            }
            Ok(source.expect_end()?)
        })?;
        let is_intact = expected.is_none_or(|expected| expected == sum.value());
        Ok(Fault::ContentChecksum.unless(is_intact)?)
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
