//! Telling the records from the junk in bytes that may be damaged anywhere, in linear time.

use super::record::{BlockHeader, Body, EndHeader, FRAME_HEADER, HEADER, Header, MAGIC};
use super::search::{Candidate, candidate, next_candidate};
use super::{backward, padding};
use crate::error::Result;
use crate::input::{Input, PeekReader};
use crate::parity::{LABEL, Label, is_intact_packet};
use crate::version::Version;

/// A block may have lost its frame's header, so each gets the limits of the latest version.
const MAX_BODY: usize = Version::LATEST.max_body();

/// The longest record, and the header of the next.
pub(crate) const LOOKAHEAD: usize = HEADER + MAX_BODY + HEADER;

pub(crate) enum Find<'a> {
    /// This many bytes that start no record.
    Junk(u64),
    Padding,
    /// A packet of parity, or the announcement.
    Parity(Label),
    /// The start of a frame that is not compact.
    FrameHeader,
    /// A block, or with no `header` a compact frame. It has `bytes` if they match their checksum.
    Block {
        header: Option<BlockHeader>,
        body: Body,
        bytes: Option<&'a [u8]>,
    },
    /// An intact piece of a catalogue.
    Catalogue(Body, &'a [u8]),
    /// An end record. It gives the `frame_length` if all of it is intact.
    End {
        header: EndHeader,
        frame_length: Option<u64>,
    },
}

/// It only peeks at the input, so its user decides how much stays in the buffer.
#[derive(Default)]
pub(crate) struct Scanner {
    pub position: u64,
    /// Where the furthest record that failed its checksum claimed to end.
    failed_until: u64,
    /// Where the last frame ended or claimed to, and so where padding may start.
    frame_end: Option<u64>,
}

impl Scanner {
    /// The next thing in the input, and its position.
    pub fn next<'a>(
        &mut self,
        input: &'a mut PeekReader<impl Input>,
    ) -> Result<Option<(u64, Find<'a>)>> {
        let (bytes, position) = (&*input.peek_at(self.position, LOOKAHEAD)?, self.position);
        if bytes.is_empty() {
            return Ok(None);
        }
        // After a failed record only its header is passed over: it may have lost bytes, and then
        // the next record starts inside the span that it claims.
        let (size, find) = match candidate(bytes) {
            None if self.frame_end == Some(position)
                && let size @ 1.. = padding::length(bytes, position) =>
            {
                (size, Find::Padding)
            }
            None => {
                let in_frame = self.frame_end.filter(|&end| end > position);
                let limit =
                    bytes.len().min(in_frame.map_or(MAX_BODY, |end| (end - position) as usize));
                let size = next_candidate(bytes, limit).unwrap_or(limit);
                (size, Find::Junk(size as u64))
            }
            Some(Candidate::FrameHeader) => (FRAME_HEADER, Find::FrameHeader),
            Some(Candidate::Parity(label)) => {
                let size = bytes.len().min(label.packet_size());
                self.frame_end = Some(position + size as u64);
                // A header inside a damaged packet shows that the packet lost bytes. One inside an intact
                // packet means nothing, since the parity of a single shard is a copy of that shard.
                let inside = next_candidate(&bytes[LABEL..], size - LABEL).filter(|_| {
                    position < self.failed_until || !is_intact_packet(&label, &bytes[..size])
                });
                if inside.is_some() {
                    self.failed_until = self.failed_until.max(position + size as u64);
                }
                (inside.map_or(size, |at| LABEL + at), Find::Parity(label))
            }
            Some(Candidate::Header(Header::Catalogue(piece))) => {
                match self.intact_body(bytes, HEADER, piece.body) {
                    Some(bytes) => (HEADER + bytes.len(), Find::Catalogue(piece.body, bytes)),
                    None => (HEADER, Find::Junk(HEADER as u64)),
                }
            }
            Some(Candidate::Header(Header::End(header))) => {
                let size = header.record_size();
                self.frame_end = Some(position + size as u64);
                let frame_length = self.check(bytes, HEADER, size, backward::frame_length);
                (frame_length.map_or(HEADER, |_| size), Find::End { header, frame_length })
            }
            Some(Candidate::Header(Header::Block(header @ BlockHeader { body, .. }))) => {
                self.frame_end = None;
                let (header, bytes) = (Some(header), self.intact_body(bytes, HEADER, body));
                (HEADER + bytes.map_or(0, <[u8]>::len), Find::Block { header, body, bytes })
            }
            Some(Candidate::Compact(body, header_size)) => {
                let size = header_size + body.size;
                let (rest, end) = (bytes.get(size..), position + size as u64);
                // A compact header has no checksum of its own. It is believed if it leads to the
                // next frame, to padding or to the end.
                let leads_on = |rest: &[u8]| {
                    rest.is_empty() || rest.starts_with(&MAGIC) || padding::begins(rest, end)
                };
                let bytes = self.intact_body(bytes, header_size, body);
                if bytes.is_some() || rest.is_some_and(leads_on) {
                    self.frame_end = Some(end);
                    let size = header_size + bytes.map_or(0, <[u8]>::len);
                    (size, Find::Block { header: None, body, bytes })
                } else {
                    (MAGIC.len(), Find::Junk(MAGIC.len() as u64))
                }
            }
        };
        self.position += size as u64;
        Ok(Some((position, find)))
    }

    fn intact_body<'a>(&mut self, bytes: &'a [u8], start: usize, body: Body) -> Option<&'a [u8]> {
        let read = |record: &'a [u8]| record.get(start..).filter(|bytes| body.matches(bytes));
        self.check(bytes, start, start + body.size, read)
    }

    /// Has `read` check the record of `size` bytes at the front of `bytes`.
    ///
    /// Forged headers close together would have the same bytes summed over and over. So where a
    /// checksum has already failed, a record is tried only if no other seems to start inside it.
    fn check<'a, T>(
        &mut self,
        bytes: &'a [u8],
        header_size: usize,
        size: usize,
        read: impl FnOnce(&'a [u8]) -> Option<T>,
    ) -> Option<T> {
        let is_alone = || next_candidate(&bytes[header_size..], size - header_size).is_none();
        let record = bytes.get(..size).filter(|_| self.position >= self.failed_until || is_alone());
        record.and_then(read).or_else(|| {
            self.failed_until = self.failed_until.max(self.position + size as u64);
            None
        })
    }
}
