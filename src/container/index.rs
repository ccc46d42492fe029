//! Building a frame's end record and its index from the blocks.
//!
//! The writer and the reader both do so, and the reader compares the end record with its own.

use super::record::{BlockHeader, Body, EndHeader, FOOTER, HEADER, Header, INDEX_ENTRY};
use crate::wire::Sink;

/// The index thins out to stay within this, so that memory does not grow with the input.
pub(super) const MAX_ENTRIES: u64 = 4096;

/// Where a block starts: in the frame's original bytes, and in the frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Entry {
    pub offset: u64,
    pub position: u64,
}

#[derive(Debug, Default)]
pub(super) struct IndexBuilder {
    pub totals: EndHeader,
    index: Vec<Entry>,
    /// Where the last piece of the catalogue starts in the frame, or 0.
    pub last_piece: u64,
}

/// The index lists every Nth block, but not the first.
fn stride(blocks: u64) -> u64 {
    (blocks.saturating_sub(1) / (MAX_ENTRIES + 1) + 1).next_power_of_two().max(2)
}

impl EndHeader {
    pub(super) fn entries(&self) -> usize {
        (self.blocks.saturating_sub(1) / stride(self.blocks)) as usize
    }

    /// The size of the whole end record.
    pub fn record_size(&self) -> usize {
        HEADER + self.entries() * INDEX_ENTRY + FOOTER
    }
}

impl IndexBuilder {
    pub fn is_empty(&self) -> bool {
        self.totals.blocks == 0
    }

    /// The header that the next block must have.
    pub fn header_for(&self, body: Body) -> BlockHeader {
        let frame_id = if self.is_empty() { body.checksum } else { self.totals.frame_id };
        BlockHeader { frame_id, offset: self.totals.original_size, body }
    }

    /// Enters the next block, which starts at `position` in the frame.
    pub fn add(&mut self, body: Body, position: u64) {
        let BlockHeader { frame_id, offset, .. } = self.header_for(body);
        let EndHeader { blocks, digest, .. } = self.totals;
        if stride(blocks + 1) > stride(blocks) {
            self.index = self.index.iter().copied().skip(1).step_by(2).collect();
        }
        if blocks > 0 && blocks.is_multiple_of(stride(blocks + 1)) {
            self.index.push(Entry { offset, position });
        }

        self.totals = EndHeader {
            frame_id,
            original_size: offset + body.original_size as u64,
            blocks: blocks + 1,
            digest: body.added_to(digest),
        };
    }

    /// The record starts at `position` in the frame.
    pub fn write_end_record(&self, position: u64, out: &mut Sink) {
        let start = out.len();
        Header::End(self.totals).write(out);
        for entry in &self.index {
            out.put_int(entry.offset, 8);
            out.put_int(entry.position, 8);
        }
        out.put_int(self.index.len() as u64, 2);
        out.put_int(position + self.totals.record_size() as u64, 8);
        // The header has its own checksum, and one that took it in would not depend on it.
        out.put_checksum_from(start + HEADER);
    }
}
