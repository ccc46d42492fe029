//! The last step of compressing: putting the container around the encoded pieces, in their order.

use super::block::EncodedPiece;
use crate::archive::{Options, Totals};
use crate::container::frame_writer::FrameWriter;
use crate::container::record::HEADER;
use crate::error::Result;
use crate::wire::Sink;

/// The catalogue may take what the blocks have saved, and this many bytes for each. So no archive
/// passes [`compress_bound`](crate::compress_bound).
const ROOM_PER_BLOCK: usize = 48;

#[derive(Debug)]
pub(super) struct Framer {
    pub frame: FrameWriter,
    pub totals: Totals,
    /// The bytes that the catalogue may still take. `None` once a piece of it has been left out.
    catalogue_room: Option<u64>,
}

impl Framer {
    pub fn new(options: &Options) -> Framer {
        let frame = FrameWriter::new(options.parity, options.verifies());
        Framer { frame, totals: Totals::default(), catalogue_room: Some(0) }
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
            let saved = (body.original_size + ROOM_PER_BLOCK).saturating_sub(body.size);
            self.catalogue_room = self.catalogue_room.map(|room| room + saved as u64);
        }
        let mut start = first;
        for &(ref body, size) in &piece.catalogue {
            self.catalogue_room =
                self.catalogue_room.and_then(|it| it.checked_sub((HEADER + body.len()) as u64));
            if self.catalogue_room.is_none() {
                break;
            } else if size > 0 {
                // Any parity that is due comes first, so that its group stays within the limit.
                self.frame.after(start, false, out)?;
                start = out.len();
            }
            self.frame.add_catalogue(body, size, out);
        }
        self.frame.after(start, piece.is_last, out)?;
        self.totals.compressed_size += (out.len() - first) as u64;
        self.totals.used_base |= piece.used_base;
        Ok(first)
    }
}
