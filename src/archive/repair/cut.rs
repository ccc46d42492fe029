//! Telling a record that was cut short from one that is damaged. Another archive may have been joined
//! after the cut, and must not be overwritten as damage, even if its own start is damaged.

use crate::container::candidate::{Candidate, candidate, next_candidate};
use crate::container::record::{FRAME_HEADER, HEADER, MAGIC};
use crate::parity::{LABEL, Label, Shape};

/// The bytes after a record that may show a frame to start inside it.
pub(super) const LOOKAHEAD: usize = FRAME_HEADER + LABEL + HEADER;

/// How much of the record at the front of `bytes` is there.
pub(super) fn length_of_record(bytes: &[u8], shape: Shape) -> usize {
    let size = shape.record_size().min(bytes.len());
    let is_closed = bytes.get(shape.closing()..).is_some_and(|last| {
        Label::read(last).is_ok_and(|label| label.shape == shape && label.number == shape.packets())
    });
    // The magic number may by chance complete a closing label. The parity of a lone shard is a copy
    // of it, and so may start like a frame.
    let mut at =
        if is_closed || shape.shards() == 1 { size.saturating_sub(MAGIC.len()) } else { 0 };
    let mut length = size;
    while let Some(skipped) = next_candidate(&bytes[at..], bytes.len()) {
        at += skipped;
        length = length.min(start_of_stranger(bytes, at, shape).unwrap_or(size));
        at += 1;
    }
    length
}

/// Where the frame starts that the header at `at` belongs to, unless that is the record's own.
fn start_of_stranger(bytes: &[u8], at: usize, shape: Shape) -> Option<usize> {
    let before = match candidate(&bytes[at..])? {
        Candidate::FrameHeader => candidate(&bytes[at + FRAME_HEADER..]).map(|_| 0)?,
        Candidate::Parity(label) if label.shape == shape && label.place() == at => return None,
        Candidate::Parity(label) if label.shape.size == 0 => FRAME_HEADER,
        Candidate::Parity(label) => label.place() + label.shape.size,
        Candidate::Block { header: Some(header), .. }
            if shape.ends_frame() && header.offset == 0 =>
        {
            let announced = at
                .checked_sub(FRAME_HEADER + LABEL)
                .filter(|&start| bytes[start..].starts_with(&MAGIC));
            announced.map_or(FRAME_HEADER, |start| at - start)
        }
        Candidate::Block { .. } | Candidate::End(_) => 0,
    };
    at.checked_sub(before)
}
