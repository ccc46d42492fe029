//! Decoding a body that has just been written, to see that it gives its block back.

use crate::archive::Options;
use crate::archive::read::BlockDecoder;
use crate::far::{self, Found, List, Reach, Reference, Wanted};
use crate::version::Version;
use crate::wire::scratch_of;
use std::sync::Arc;

#[derive(Debug)]
pub(super) struct Verifier {
    decoder: BlockDecoder,
    decoded: Vec<u8>,
}

impl Verifier {
    pub fn new(options: &Options) -> Verifier {
        Verifier { decoder: BlockDecoder::new(options), decoded: Vec::new() }
    }

    /// The bytes are compared, since a short block has no checksum and a faulty encoder may have
    /// summed the wrong bytes.
    pub fn accepts(&mut self, body: &[u8], block: &[u8]) -> bool {
        let decoded = scratch_of(&mut self.decoded, block.len());
        self.decoder.bodies.read(body, Version::LATEST, decoded).is_ok() && decoded == block
    }

    /// Whether the list in `body` makes `block` of the own bytes and the sources that were `found`.
    pub fn accepts_copies(&mut self, body: &[u8], found: &Found, block: &[u8]) -> bool {
        let Ok(split) = far::split(body, Version::LATEST, block.len()) else { return false };
        let Ok(list) = List::read(&split, self.decoder.options.kernel) else { return false };
        let source = |it: &Reference| {
            let own = found.sources.iter().find(|(distance, _)| *distance == it.distance);
            Ok(own.filter(|(_, own)| own.checksum() == it.checksum).map(|(_, own)| Arc::clone(own)))
        };
        let out = scratch_of(&mut self.decoded, block.len());
        let wanted = Wanted { position: 0, start: 0, out };
        let base = self.decoder.options.base.as_ref().and_then(|base| base.contents().ok());
        split.own_size == found.own.len()
            && split.notice.reach == Some(found.reach)
            && match (found.reach, base) {
                (Reach::Base(_), Some(base)) => list.assemble_from_base(&found.own, wanted, base),
                _ => list.assemble(&found.own, wanted, None, source),
            }
            .is_ok()
            && out == block
    }
}
