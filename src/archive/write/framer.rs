//! The last step of compressing: putting the container around the encoded pieces, in their order.

use super::block::EncodedPiece;
use crate::archive::{Options, Totals};
use crate::container::frame_writer::FrameWriter;
use crate::error::Result;
use crate::wire::Sink;

#[derive(Debug)]
pub(super) struct Framer {
    pub frame: FrameWriter,
    pub totals: Totals,
}

impl Framer {
    pub fn new(options: &Options) -> Framer {
        Framer { frame: options.frame_writer(), totals: Totals::default() }
    }

    /// Puts in the headers of the bodies in `out`, and adds what follows the piece. Gives where in
    /// `out` the first header starts.
    pub fn add(&mut self, piece: &EncodedPiece, out: &mut Sink) -> Result<usize> {
        let mut first = usize::MAX;
        for &(start, body) in &piece.bodies {
            let header = self.frame.before(body, piece.is_last && piece.bodies.len() == 1);
            out.bytes_mut()[start - header.len()..start].copy_from_slice(header);
            first = first.min(start - header.len());
            self.totals.original_size += body.original_size as u64;
        }
        self.frame.after(first, piece.is_last, out)?;
        self.totals.compressed_size += (out.len() - first) as u64;
        self.totals.used_base |= piece.used_base;
        Ok(first)
    }
}
