//! Decoding a body that has just been written, to see that it gives its block back.

use crate::archive::Options;
use crate::far::{self, Found, List, Reference};
use crate::kernel::Kernel;
use crate::model::BodyReader;
use crate::version::Version;
use crate::wire::scratch_of;
use std::sync::Arc;

#[derive(Debug)]
pub(super) struct Verifier {
    reader: BodyReader,
    kernel: Kernel,
    decoded: Vec<u8>,
}

impl Verifier {
    pub fn new(options: &Options) -> Verifier {
        Verifier {
            reader: options.body_reader(),
            kernel: options.chosen_kernel(),
            decoded: Vec::new(),
        }
    }

    /// The bytes are compared, since a short block has no checksum and a faulty encoder may have
    /// summed the wrong bytes.
    pub fn accepts(&mut self, body: &[u8], block: &[u8]) -> bool {
        let decoded = scratch_of(&mut self.decoded, block.len());
        self.reader.read(body, Version::LATEST, decoded).is_ok() && decoded == block
    }

    /// Whether the list in `body` makes `block` of the own bytes and the sources that were `found`.
    pub fn accepts_copies(&mut self, body: &[u8], found: &Found, block: &[u8]) -> bool {
        let Ok(split) = far::split(body, Version::LATEST, block.len()) else { return false };
        let Ok(list) = List::read(&split, self.kernel) else { return false };
        let source = |it: &Reference| {
            let own = found.sources.iter().find(|(distance, _)| *distance == it.distance);
            Ok(own.filter(|(_, own)| own.checksum() == it.checksum).map(|(_, own)| Arc::clone(own)))
        };
        let decoded = scratch_of(&mut self.decoded, block.len());
        split.own_size == found.own.len()
            && list.assemble(&found.own, 0, decoded, None, 0, source).is_ok()
            && decoded == block
    }
}
