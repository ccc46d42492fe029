//! Turning a piece of the input into framed blocks.

use super::Options;
use crate::container::framer::Framer;
use crate::container::record::{Body, HEADER};
use crate::model::{BodyWriter, Piece};
use crate::wire::Sink;

#[derive(Debug)]
pub(super) struct BlockWriter {
    bodies: BodyWriter,
    may_divide: bool,
}

/// The bodies of a piece, each with its place in the buffer and room for a header before it.
pub(super) struct Unframed(Vec<(usize, Body)>);

impl BlockWriter {
    pub fn new(options: &Options) -> BlockWriter {
        BlockWriter { bodies: options.body_writer(), may_divide: options.may_divide_pieces() }
    }

    /// Adds the bodies for `bytes` to `out`, the first of them after `headroom` bytes.
    pub fn write(&mut self, bytes: &[u8], mut headroom: usize, out: &mut Sink) -> Unframed {
        let (mut piece, mut bodies) = (Piece::new(bytes, self.may_divide), Vec::new());
        while bodies.is_empty() || !piece.is_done() {
            out.append(std::mem::replace(&mut headroom, HEADER));
            let start = out.len();
            let original_size = self.bodies.write(&mut piece, out);
            bodies.push((start, Body::describing(&out.bytes()[start..], original_size)));
        }
        Unframed(bodies)
    }
}

impl Unframed {
    pub fn original_size(&self) -> usize {
        self.0.iter().map(|(_, body)| body.original_size).sum()
    }

    /// Puts in the headers, and the end record if this is the last piece. Gives where in `out` the
    /// first header starts.
    pub fn frame(&self, framer: &mut Framer, is_last: bool, out: &mut Sink) -> usize {
        let mut first = usize::MAX;
        for &(start, body) in &self.0 {
            let header = framer.before(body, is_last && self.0.len() == 1);
            out.bytes_mut()[start - header.len()..start].copy_from_slice(header);
            first = first.min(start - header.len());
        }
        if is_last {
            out.put(framer.after_all());
        }
        first
    }
}
