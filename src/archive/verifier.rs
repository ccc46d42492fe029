//! Decoding a body that has just been written, to see that it gives its block back.

use super::Options;
use crate::model::BodyReader;
use crate::version::Version;
use crate::wire::scratch_of;

#[derive(Debug)]
pub(super) struct Verifier {
    reader: BodyReader,
    version: Version,
    decoded: Vec<u8>,
}

impl Verifier {
    pub fn new(options: &Options) -> Verifier {
        Verifier { reader: options.body_reader(), version: options.version(), decoded: Vec::new() }
    }

    /// The bytes are compared, since a short block has no checksum and a faulty encoder may have
    /// summed the wrong bytes.
    pub fn accepts(&mut self, body: &[u8], block: &[u8]) -> bool {
        let decoded = scratch_of(&mut self.decoded, block.len());
        self.reader.read(body, self.version, decoded).is_ok() && decoded == block
    }
}
