//! Turning a piece of the input into the bodies of blocks, and catching any that the encoder got wrong.

#[cfg(any(test, all(debug_assertions, feature = "cli")))]
use super::injected_faults;
use super::prepass::PieceInfo;
use super::verifier::Verifier;
use crate::archive::Options;
use crate::container::record::{Body, HEADER};
use crate::error::{Error, Result};
use crate::far::{Found, Notice};
use crate::model::{BodyWriter, Piece, uses_base};
use crate::version::Version;
use crate::wire::Sink;

#[derive(Debug)]
pub(super) struct BlockEncoder {
    options: Options,
    bodies: BodyWriter,
    verifier: Option<Verifier>,
}

/// The bodies of a piece, each with its place in the buffer and room for a header before it.
#[derive(Debug)]
pub(super) struct EncodedPiece {
    pub bodies: Vec<(usize, Body)>,
    pub used_base: bool,
    pub is_last: bool,
}

impl BlockEncoder {
    pub fn new(options: &Options) -> BlockEncoder {
        let verifier = options.verifies().then(|| Verifier::new(options));
        BlockEncoder { options: options.clone(), bodies: options.body_writer(), verifier }
    }

    /// Adds the bodies for `bytes` to `out`, the first of them after `headroom` bytes.
    pub fn encode(
        &mut self,
        bytes: &[u8],
        info: &PieceInfo,
        mut headroom: usize,
        out: &mut Sink,
    ) -> Result<EncodedPiece> {
        self.options.check_cancelled()?;
        let own = info.found.as_ref().map_or(bytes, |found| &found.own.bytes);
        let mut piece = Piece::new(own, info.offset, self.options.may_divide_pieces());
        let mut encoded =
            EncodedPiece { bodies: Vec::new(), used_base: false, is_last: info.is_last };
        while encoded.bodies.is_empty() || !piece.is_done() {
            out.append(std::mem::replace(&mut headroom, HEADER));
            let (start, used_base) = (out.len(), &mut encoded.used_base);
            let size = match &info.found {
                None => self.write_own(&mut piece, used_base, out)?,
                Some(found) => {
                    let mut list = Sink::default();
                    found.list(bytes).write(self.options.chosen_kernel(), &mut list);
                    let copied = bytes.len() - own.len();
                    Notice { window: found.window, copied, list_size: list.len() }.write(out);
                    self.write_own(&mut piece, used_base, out)?;
                    out.put(list.bytes());
                    self.check_copies(
                        found,
                        bytes,
                        &out.bytes()[start..],
                        list.take_broke_limit(),
                    )?;
                    bytes.len()
                }
            };
            encoded.bodies.push((start, Body::describing(&out.bytes()[start..], size)));
        }
        Ok(encoded)
    }

    /// Takes a block from `piece` through the models, and gives its size.
    fn write_own(
        &mut self,
        piece: &mut Piece,
        used_base: &mut bool,
        out: &mut Sink,
    ) -> Result<usize> {
        let (rest, start) = (piece.rest(), out.len());
        let block = &rest[..self.bodies.write(piece, out)?];
        #[cfg(any(test, all(debug_assertions, feature = "cli")))]
        injected_faults::spoil_first_try(block, start, out);
        if !block.is_empty() && !self.is_sound(block, start, out) {
            self.rewrite(block, start, out)?;
        }
        *used_base |= self.options.has_base()
            && uses_base(&out.bytes()[start..], Version::LATEST, block.len());
        Ok(block.len())
    }

    /// Later blocks already count on these own bytes, so a faulty list cannot be written again.
    fn check_copies(
        &mut self,
        found: &Found,
        block: &[u8],
        body: &[u8],
        broke_limit: bool,
    ) -> Result<()> {
        let is_sound = !broke_limit
            && body.len() <= Version::LATEST.max_body()
            && self
                .verifier
                .as_mut()
                .is_none_or(|verifier| verifier.accepts_copies(body, found, block));
        if is_sound { Ok(()) } else { Err(Error::Unverified) }
    }

    /// Whether the body of `block`, which `out` has from `start` on, passes the checks in force.
    fn is_sound(&mut self, block: &[u8], start: usize, out: &mut Sink) -> bool {
        let broke_limit = out.take_broke_limit();
        let body = &out.bytes()[start..];
        !broke_limit
            && body.len() <= Version::LATEST.max_body()
            && self.verifier.as_mut().is_none_or(|verifier| verifier.accepts(body, block))
    }

    /// Replaces a faulty body. The new one is verified whatever the options say, and by a new
    /// reader, since nothing that was at work during the fault can be trusted.
    #[cold]
    fn rewrite(&self, block: &[u8], start: usize, out: &mut Sink) -> Result<()> {
        out.truncate(start);
        self.options.plain_body_writer().write(&mut Piece::new(block, 0, false), out)?;
        #[cfg(any(test, all(debug_assertions, feature = "cli")))]
        injected_faults::spoil_second_try(block, out);
        let broke_limit = out.take_broke_limit();
        if broke_limit || !Verifier::new(&self.options).accepts(&out.bytes()[start..], block) {
            return Err(Error::Unverified);
        }
        self.options.report_rewrite();
        Ok(())
    }
}
