//! Putting headers, an end record and any parity around bodies.

use super::index::IndexBuilder;
use super::record::{
    self, BlockHeader, Body, COMPACT_LIMITS, FOOTER, FRAME_HEADER, HEADER, Header, INDEX_ENTRY,
};
use crate::error::{Error, Result};
use crate::parity::{self, LABEL, Label, MAX_GROUP, Turn};
use crate::version::Version;
use crate::wire::Sink;

/// The most bytes of headers before a body.
pub(crate) const HEADROOM: usize = FRAME_HEADER + LABEL + HEADER;

/// A group of parity ends with the first piece that brings it to this size. A larger one would
/// survive more damage in one place, and take more memory.
const FULL_GROUP: usize = 32 << 20;

/// A lone block shorter than this gets the compact form. A longer one hardly notices the full
/// form, which is quicker to find from the end of a file and easier to recover.
const COMPACT_BELOW: usize = 64 << 10;

/// Frames one input.
#[derive(Debug, Default)]
pub(crate) struct FrameWriter {
    index: IndexBuilder,
    /// The length of the frame so far.
    position: u64,
    bytes: Sink,
    /// The percentage of parity, and the bytes that it has yet to cover.
    parity: Option<(u8, Vec<u8>)>,
    /// Whether each record of parity is tried out before it is written.
    verifies: bool,
}

impl FrameWriter {
    pub fn new(parity: Option<u8>, verifies: bool) -> FrameWriter {
        let parity = parity.map(|percent| (percent, Vec::new()));
        FrameWriter { parity, verifies, ..FrameWriter::default() }
    }

    /// The most bytes in a frame of `size` original bytes in so many `blocks`.
    pub fn max_size(size: usize, blocks: usize, parity: Option<u8>) -> usize {
        let body_growth = Version::LATEST.max_body() - Version::LATEST.max_block();
        let plain = size as u128
            + blocks as u128 * (HEADER + body_growth + INDEX_ENTRY) as u128
            + (FRAME_HEADER + HEADER + FOOTER) as u128;
        let added =
            parity.map_or(0, |percent| plain * (10 * u128::from(percent) + 3) / 1000 + 1024);
        (plain + added).try_into().unwrap_or(usize::MAX)
    }

    /// Room for what goes before the next body. It is exact unless the frame is compact.
    pub fn headroom(&self) -> usize {
        match (self.position, &self.parity) {
            (0, Some(_)) => HEADROOM,
            (0, None) => FRAME_HEADER + HEADER,
            _ => HEADER,
        }
    }

    /// What goes before the next body. `is_last` says that the input is known to end with it.
    pub fn before(&mut self, body: Body, is_last: bool) -> &[u8] {
        self.bytes.truncate(0);
        let is_first = self.index.is_empty();
        // No input may grow by more than 0.01% and 32 bytes.
        let full_size = FRAME_HEADER + HEADER + body.size + HEADER + FOOTER;
        let grows = full_size > body.original_size + body.original_size / 10_000 + 32;
        let may_be_compact =
            self.parity.is_none() && is_first && is_last && body.within(COMPACT_LIMITS).is_ok();
        if may_be_compact && (body.original_size < COMPACT_BELOW || grows) {
            body.write_compact(Version::LATEST, &mut self.bytes);
            return self.bytes.bytes();
        }
        if is_first && (body.original_size > 0 || is_last) {
            self.bytes.put(&record::frame_header(Version::LATEST));
            if let Some((percent, _)) = self.parity {
                Label::announcement(percent).write(&mut self.bytes);
            }
        }
        if body.original_size > 0 {
            let position = self.position + self.bytes.len() as u64;
            Header::Block(self.index.header_for(body)).write(&mut self.bytes);
            self.index.add(body, position);
        }
        self.position += (self.bytes.len() + body.size) as u64;
        self.bytes.bytes()
    }

    /// Adds a piece of the catalogue that decodes to `size` bytes. With no `body`, it closes the catalogue.
    pub fn add_catalogue(&mut self, body: &[u8], size: usize, out: &mut Sink) {
        let previous = std::mem::replace(&mut self.index.last_piece, self.position);
        let (frame_id, described) = (self.index.totals.frame_id, Body::describing(body, size));
        Header::Catalogue(BlockHeader { frame_id, offset: previous, body: described }).write(out);
        out.put(body);
        self.position += (HEADER + body.len()) as u64;
    }

    /// Adds what follows the records of a piece, which `out` has from `first` on: the end record if
    /// it is the last, and any parity that is due.
    pub fn after(&mut self, first: usize, is_last: bool, out: &mut Sink) -> Result<()> {
        let end = out.len();
        if is_last && self.position > 0 {
            self.index.write_end_record(self.position, out);
        }
        if let Some((percent, group)) = &mut self.parity {
            let bytes = &out.bytes()[first..];
            // Growing by doubling would take twice the memory at the end.
            if !is_last && group.len() + bytes.len() > FULL_GROUP / 32 {
                group.reserve_exact(MAX_GROUP - group.len());
            }
            group.extend_from_slice(bytes);
            if is_last || group.len() >= FULL_GROUP {
                let is_first = group.len() as u64 == self.position + (out.len() - end) as u64;
                let start = out.len();
                parity::write_record(group, *percent, Turn::of(is_first, is_last), out);
                if self.verifies && !parity::can_restore(group, &out.bytes()[start..]) {
                    return Err(Error::Unverified);
                }
                group.clear();
            }
        }
        self.position += (out.len() - end) as u64;
        Ok(())
    }
}
