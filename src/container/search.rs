//! The search for the start of a record in bytes that may be damaged anywhere.

use super::record::{self, Body, HEADER, Header, MAGIC};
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
    /// A compact frame, with the size of its header.
    Compact(Body, usize),
    Header(Header),
    Parity(Label),
}

pub(crate) fn candidate(bytes: &[u8]) -> Option<Candidate> {
    if let Some([version, ..]) = bytes.strip_prefix(&MAGIC) {
        if !record::version_and_form(*version).ok()?.1 {
            return Some(Candidate::FrameHeader);
        }
        let (body, header_size) = Body::read_compact(bytes).ok()?;
        return Some(Candidate::Compact(body, header_size));
    }
    Label::read(bytes)
        .map(Candidate::Parity)
        .or_else(|_| Header::read(bytes).map(Candidate::Header))
        .ok()
}

/// The first place before `limit` where a record seems to start. All records start alike.
pub(crate) fn next_candidate(bytes: &[u8], limit: usize) -> Option<usize> {
    let limit = limit.min(bytes.len());
    let mut starts = (0..limit).step_by(STEP).flat_map(|start| {
        let may_hold_one = chunk_at::<{ STEP + 1 }>(bytes, start).is_none_or(|window| {
            let from =
                |at: usize| window[at..].first_chunk::<STEP>().expect("the window is longer");
            places_of(MAGIC[0], from(0)) & places_of(MAGIC[1], from(1)) != 0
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
