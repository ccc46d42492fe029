//! Turning a piece of the input into the bodies of blocks, and catching any that the encoder got wrong.

#[cfg(any(test, all(debug_assertions, feature = "cli")))]
use super::injected_faults;
use super::prepass::PieceInfo;
use super::verifier::Verifier;
use crate::archive::Options;
use crate::base::Base;
use crate::container::record::{Body, HEADER};
use crate::error::{Error, Result};
use crate::far::{Found, Notice, find_in_base};
use crate::model::{BodyWriter, Piece, uses_base};
use crate::tar::catalogue;
use crate::version::Version;
use crate::wire::Sink;

#[derive(Debug)]
pub(super) struct BlockEncoder {
    options: Options,
    bodies: BodyWriter,
    verifier: Option<Verifier>,
}

/// The bodies of a piece, each with its place in the buffer and room for a header before it.
#[derive(Debug, Default)]
pub(super) struct EncodedPiece {
    pub bodies: Vec<(usize, Body)>,
    pub used_base: bool,
    pub is_last: bool,
    /// The bodies of the catalogue's pieces that follow, each with its original size.
    pub catalogue: Vec<(Vec<u8>, usize)>,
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
        let in_base = self.find_in_base(bytes, info)?;
        let found = info.found.as_ref().or(in_base.as_ref());
        let own = found.map_or(bytes, |found| &found.own.bytes);
        let offset = info.offset + in_base.as_ref().map_or(0, Found::leading_copy);
        let mut piece =
            Piece::new(own, offset, found.is_none() && self.options.block_size.is_none());
        piece.size = bytes.len();
        let catalogue = self.encode_catalogue(info)?;
        let (is_last, used_base) = (info.is_last, in_base.is_some());
        let mut encoded = EncodedPiece { bodies: Vec::new(), used_base, is_last, catalogue };
        while encoded.bodies.is_empty() || !piece.is_done() {
            out.append(std::mem::replace(&mut headroom, HEADER));
            let (start, mut list) = (out.len(), Sink::default());
            let base_identity =
                self.options.base.as_ref().and_then(Base::identity).filter(|_| !bytes.is_empty());
            found.inspect(|it| it.list(bytes).write(self.options.kernel, &mut list));
            let (reach, copied) = (found.map(|it| it.reach), bytes.len() - own.len());
            Notice { base_identity, reach, copied, list_size: list.len() }.write(out);
            let size = self.write_own(&mut piece, &mut encoded.used_base, out)? + copied;
            out.put(list.bytes());
            let body = &out.bytes()[start..];
            // Later blocks already count on these own bytes, so a faulty list cannot be written again.
            if let Some(found) = found
                && !self.is_sound(body, list.take_broke_limit(), |it| {
                    it.accepts_copies(body, found, bytes)
                })
            {
                return Err(Error::Unverified);
            }
            encoded.bodies.push((start, Body::describing(body, size)));
        }
        Ok(encoded)
    }

    /// A block has far copies from a window or from the base, and never both.
    fn find_in_base(&self, bytes: &[u8], info: &PieceInfo) -> Result<Option<Found>> {
        let is_free = info.found.is_none() && !bytes.is_empty();
        let Some(base) = self.options.base.as_ref().filter(|_| is_free) else { return Ok(None) };
        let base = (base.for_input()?, self.options.thread_count());
        Ok(find_in_base(self.options.kernel, base, bytes, info.offset)?)
    }

    fn encode_catalogue(&self, info: &PieceInfo) -> Result<Vec<(Vec<u8>, usize)>> {
        let encode = |piece: &catalogue::Piece| {
            let (options, mut body) =
                (self.options.for_catalogue(info.catalogue_base.clone()), Sink::default());
            if let entries @ [_, ..] = piece.entries.bytes() {
                body.put_position(piece.start);
                BlockEncoder::new(&options).encode(entries, &PieceInfo::default(), 0, &mut body)?;
            }
            Ok((body.into_vec(), piece.entries.len()))
        };
        info.catalogue.iter().map(encode).collect()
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
        let (broke_limit, body) = (out.take_broke_limit(), &out.bytes()[start..]);
        if !block.is_empty() && !self.is_sound(body, broke_limit, |it| it.accepts(body, block)) {
            self.rewrite(block, start, out)?;
        }
        *used_base |= self.options.base.is_some()
            && uses_base(&out.bytes()[start..], Version::LATEST, block.len());
        Ok(block.len())
    }

    /// Whether `body` passes the checks in force.
    fn is_sound(
        &mut self,
        body: &[u8],
        broke_limit: bool,
        verify: impl FnOnce(&mut Verifier) -> bool,
    ) -> bool {
        !broke_limit
            && body.len() <= Version::LATEST.max_body()
            && self.verifier.as_mut().is_none_or(verify)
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
        self.options.on_rewrite.iter().for_each(|notify| notify.0());
        Ok(())
    }
}
