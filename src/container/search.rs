//! The search for the start of a record in bytes that may be damaged anywhere.

use super::record::{self, BlockHeader, Body, EndHeader, HEADER, Header, MAGIC};
use crate::error::Result;
use crate::input::{Input, PeekReader};
use crate::kernel::STEP;
use crate::kernel::lanes::{chunk_at, places_of};
use crate::parity::Label;

/// Damage is searched this many bytes at a time.
const STRIDE: usize = 64 << 10;

/// What some bytes seem to start.
pub(crate) enum Candidate {
    FrameHeader,
    /// With no `header`, a compact frame.
    Block {
        header: Option<BlockHeader>,
        body: Body,
        header_size: usize,
    },
    Catalogue(Body),
    End(EndHeader),
    Parity(Label),
}

pub(crate) fn candidate(bytes: &[u8]) -> Option<Candidate> {
    if let Some([version, ..]) = bytes.strip_prefix(&MAGIC) {
        if !record::version_and_form(*version).ok()?.1 {
            return Some(Candidate::FrameHeader);
        }
        let (body, header_size) = Body::read_compact(bytes).ok()?;
        return Some(Candidate::Block { header: None, body, header_size });
    }
    if let Ok(label) = Label::read(bytes) {
        return Some(Candidate::Parity(label));
    }
    Some(match Header::read(bytes).ok()? {
        Header::End(header) => Candidate::End(header),
        Header::Catalogue(header) => Candidate::Catalogue(header.body),
        Header::Block(header) => {
            Candidate::Block { header: Some(header), body: header.body, header_size: HEADER }
        }
    })
}

/// The first place before `limit` where a record seems to start. All records start alike.
pub(crate) fn next_candidate(bytes: &[u8], limit: usize) -> Option<usize> {
    let limit = limit.min(bytes.len());
    let mut starts = (0..limit).step_by(STEP).flat_map(|start| {
        let may_hold_one = chunk_at::<{ STEP + 1 }>(bytes, start).is_none_or(|window| {
            let [first, second] = [0, 1].map(|at| {
                places_of(
                    MAGIC[at],
                    window[at..].first_chunk::<STEP>().expect("the window is longer"),
                )
            });
            first & second != 0
        });
        start..if may_hold_one { limit.min(start + STEP) } else { start }
    });
    starts.find(|&at| bytes[at..].starts_with(&MAGIC[..2]) && candidate(&bytes[at..]).is_some())
}

/// Moves `input` from a damaged header to the next intact header of a block or an end record.
pub(super) fn next_header(input: &mut PeekReader<impl Input>) -> Result<Option<Header>> {
    loop {
        let bytes = input.peek(STRIDE + HEADER)?;
        if let Ok(header @ (Header::Block(_) | Header::End(_))) = Header::read(bytes) {
            return Ok(Some(header));
        }
        let Some(rest) = bytes.get(1..) else { return Ok(None) };
        let skipped = next_candidate(rest, STRIDE).unwrap_or(rest.len().min(STRIDE));
        input.consume(1 + skipped);
    }
}
