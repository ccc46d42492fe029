//! Going ahead through a damaged archive, to find the labels of its parity.

use super::lookahead::Lookahead;
use crate::container::candidate::{Candidate, candidate, next_candidate};
use crate::container::record::{BlockHeader, FRAME_HEADER, HEADER};
use crate::parity::{LABEL, Label};
use std::collections::BTreeMap;
use std::io::{self, Read};

/// Damage is searched this many bytes at a time.
const STRIDE: usize = 16 << 10;

#[derive(Default)]
pub(super) struct Scout {
    pub position: u64,
    /// A label for each group that has been found, by the start of the group.
    pub groups: BTreeMap<u64, Label>,
    pub has_met_parity: bool,
    /// How far the archive is known to have no parity, so that it need not be held back.
    pub plain_until: u64,
    /// The id of the current frame if it is known to have no parity, and its original bytes so far.
    plain_frame: Option<(u32, u64)>,
    last_frame_header: Option<u64>,
    /// Where the furthest body that failed its checksum claimed to end. No other is checked before
    /// that, so that forged headers cannot have the same bytes summed over and over.
    failed_until: u64,
}

impl Scout {
    /// Passes a record or some damage, unless the input has ended. All before `settled` is final.
    pub fn step(&mut self, input: &mut Lookahead<impl Read>, settled: u64) -> io::Result<bool> {
        let at = self.position;
        let bytes = &*input.get(at..at + (STRIDE + HEADER) as u64)?;
        let size = match candidate(bytes) {
            None => next_candidate(bytes, STRIDE).unwrap_or(bytes.len().min(STRIDE)),
            Some(Candidate::FrameHeader) => {
                self.last_frame_header = Some(at);
                FRAME_HEADER
            }
            Some(Candidate::Parity(label)) => {
                (self.has_met_parity, self.plain_frame) = (true, None);
                let start = at.checked_sub((label.place() + label.shape.size) as u64);
                if let Some(start) = start.filter(|&start| start >= settled && label.shape.size > 0)
                {
                    self.groups.entry(start).or_insert(label);
                }
                LABEL
            }
            Some(Candidate::End(header)) => {
                match self.plain_frame.take_if(|(id, _)| *id == header.frame_id) {
                    Some(_) => self.pass_plain(header.record_size()),
                    None => HEADER,
                }
            }
            Some(Candidate::Block { header: Some(header), body, .. })
                if self.is_plain(header, settled) =>
            {
                self.pass_plain(HEADER + body.size)
            }
            // An intact body is not searched, since it may hold another archive.
            Some(Candidate::Block { header, body, header_size }) => {
                let (start, size) = (at + header_size as u64, header_size + body.size);
                if at < self.failed_until {
                    header_size
                } else if !body.matches(input.get(start..at + size as u64)?) {
                    self.failed_until = at + size as u64;
                    header_size
                } else if header.is_none() && at == settled {
                    self.pass_plain(size)
                } else {
                    size
                }
            }
        };
        self.position += size as u64;
        Ok(size > 0)
    }

    /// A frame shows that it has no parity by its start. That counts only right after what is
    /// settled, since after damage it may be that of an archive inside a block.
    fn is_plain(&mut self, header: BlockHeader, settled: u64) -> bool {
        let is_first = self.last_frame_header == Some(settled)
            && self.position == settled + FRAME_HEADER as u64;
        let known = self.plain_frame.take_if(|(id, _)| *id == header.frame_id);
        let is_plain = is_first || known.is_some_and(|(_, reached)| header.offset >= reached);
        if is_plain {
            self.plain_frame =
                Some((header.frame_id, header.offset + header.body.original_size as u64));
        }
        is_plain
    }

    fn pass_plain(&mut self, size: usize) -> usize {
        self.plain_until = self.position + size as u64;
        size
    }
}
