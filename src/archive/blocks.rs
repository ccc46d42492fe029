//! Turning a piece of the input into framed blocks, and catching any that the encoder got wrong.

use super::Options;
use super::Totals;
use super::briefing::Brief;
#[cfg(any(test, all(debug_assertions, feature = "cli")))]
use super::injected_faults;
use super::verifier::Verifier;
use crate::container::framer::Framer;
use crate::container::record::{Body, HEADER};
use crate::error::{Error, Result};
use crate::model::{BodyWriter, Piece};
use crate::model::{Place, uses_base};
use crate::wire::Sink;

#[derive(Debug)]
pub(super) struct BlockWriter {
    options: Options,
    bodies: BodyWriter,
    verifier: Option<Verifier>,
}

/// The bodies of a piece, each with its place in the buffer and room for a header before it.
pub(super) struct Unframed {
    bodies: Vec<(usize, Body)>,
    used_base: bool,
}

impl BlockWriter {
    pub fn new(options: &Options) -> BlockWriter {
        let verifier = options.verifies().then(|| Verifier::new(options));
        BlockWriter { options: options.clone(), bodies: options.body_writer(), verifier }
    }

    /// Adds the bodies for `bytes` to `out`, the first of them after `headroom` bytes.
    pub fn write(
        &mut self,
        bytes: &[u8],
        brief: &Brief,
        mut headroom: usize,
        out: &mut Sink,
    ) -> Result<Unframed> {
        let mut piece = Piece::new(bytes, brief.place, self.options.may_divide_pieces());
        let (mut bodies, mut done, mut used_base) = (Vec::new(), 0, false);
        while bodies.is_empty() || !piece.is_done() {
            out.append(std::mem::replace(&mut headroom, HEADER));
            let start = out.len();
            let block = &bytes[done..][..self.bodies.write(&mut piece, out)?];
            #[cfg(any(test, all(debug_assertions, feature = "cli")))]
            injected_faults::spoil_first_try(block, start, out);
            if !self.is_sound(block, start, out) {
                self.rewrite(block, start, out)?;
            }
            used_base |= self.options.has_base()
                && uses_base(&out.bytes()[start..], self.options.version(), block.len());
            bodies.push((start, Body::describing(&out.bytes()[start..], block.len())));
            done += block.len();
        }
        Ok(Unframed { bodies, used_base })
    }

    /// Whether the body of `block`, which `out` has from `start` on, passes the checks in force.
    fn is_sound(&mut self, block: &[u8], start: usize, out: &mut Sink) -> bool {
        let broke_limit = out.take_broke_limit();
        let body = &out.bytes()[start..];
        !broke_limit
            && body.len() <= self.options.version().max_body()
            && self.verifier.as_mut().is_none_or(|verifier| verifier.accepts(body, block))
    }

    /// Replaces a faulty body. The new one is verified whatever the options say, and by a new
    /// reader, since nothing that was at work during the fault can be trusted.
    #[cold]
    fn rewrite(&self, block: &[u8], start: usize, out: &mut Sink) -> Result<()> {
        out.truncate(start);
        self.options
            .plain_body_writer()
            .write(&mut Piece::new(block, Place::default(), false), out)?;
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

impl Unframed {
    /// Puts in the headers, and the end record if this is the last piece. Gives where in `out` the
    /// first header starts.
    pub fn frame(
        &self,
        framer: &mut Framer,
        is_last: bool,
        totals: &mut Totals,
        out: &mut Sink,
    ) -> usize {
        let mut first = usize::MAX;
        for &(start, body) in &self.bodies {
            let header = framer.before(body, is_last && self.bodies.len() == 1);
            out.bytes_mut()[start - header.len()..start].copy_from_slice(header);
            first = first.min(start - header.len());
            totals.original_size += body.original_size as u64;
        }
        if is_last {
            out.put(framer.after_all());
        }
        totals.compressed_size += (out.len() - first) as u64;
        totals.used_base |= self.used_base;
        first
    }
}
