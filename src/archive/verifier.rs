//! Decoding a body that has just been written, to see that it gives its block back.

use super::Options;
use crate::far::{self, Found, List, Own, Reference};
use crate::kernel::Kernel;
use crate::model::BodyReader;
use crate::version::Version;
use crate::wire::scratch_of;
use std::sync::Arc;

#[derive(Debug)]
pub(super) struct Verifier {
    reader: BodyReader,
    version: Version,
    kernel: Kernel,
    decoded: Vec<u8>,
}

impl Verifier {
    pub fn new(options: &Options) -> Verifier {
        Verifier {
            reader: options.body_reader(),
            version: options.version(),
            kernel: options.chosen_kernel(),
            decoded: Vec::new(),
        }
    }

    /// The bytes are compared, since a short block has no checksum and a faulty encoder may have
    /// summed the wrong bytes.
    pub fn accepts(&mut self, body: &[u8], block: &[u8]) -> bool {
        let decoded = scratch_of(&mut self.decoded, block.len());
        self.reader.read(body, self.version, decoded).is_ok() && decoded == block
    }

    /// Whether the list in `body` makes `block` of the own bytes and the sources that were `found`.
    pub fn accepts_copies(&mut self, body: &[u8], found: &Found, block: &[u8]) -> bool {
        let Ok(split) = far::split(body, self.version, block.len()) else { return false };
        let Ok(list) = List::read(&split, self.kernel) else { return false };
        let source = |(it, (distance, own)): (&Reference, &(u64, Arc<Own>))| {
            (it.distance == *distance && it.checksum == own.checksum()).then(|| Arc::clone(own))
        };
        let sources = Vec::from_iter(list.references.iter().zip(&found.sources).map(source));
        let decoded = scratch_of(&mut self.decoded, block.len());
        sources.len() == list.references.len()
            && split.own_size == found.own.bytes.len()
            && list
                .assemble(&found.own.bytes, &sources, decoded)
                .is_ok_and(|missing| missing.is_empty())
            && decoded == block
    }
}
