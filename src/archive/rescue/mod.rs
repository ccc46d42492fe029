//! Saving the intact blocks of a damaged archive.

mod canvas;
mod place;
mod scan;

use super::Options;
use crate::error::{Refusal, Result};
use crate::model::BodyReader;
use crate::model::contents_of;
use crate::version::Version;
use crate::wire::first_of;
use canvas::Canvas;
use place::Placer;
use scan::{Find, Scanner};
use std::io::{Read, Seek, Write};
use std::ops::Range;

/// What [`Decompressor::recover`](crate::Decompressor::recover) saved, and what it could not.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Recovery {
    /// The size of the output.
    pub size: u64,
    /// The ranges of the output that are zeros in place of lost blocks, in order. Beyond 65,536
    /// of them, the last one covers all the rest and what lies between.
    pub lost: Vec<Range<u64>>,
    /// Offsets in the output where an unknown amount may be missing, as when an end record is
    /// lost or contradicts its blocks. What follows may belong further on. Only the first 65,536
    /// are given.
    pub gaps: Vec<u64>,
    /// The intact blocks that are [`lost`](Recovery::lost) for want of the right base, with the size
    /// that it must have. Neighbours are joined, and only the first 65,536 are given.
    pub needs_base: Vec<(Range<u64>, u64)>,
    /// The bytes of input that belong to no intact record.
    pub skipped: u64,
    /// Whether the input held any intact record. If not, nothing shows that it ever was an archive,
    /// and nothing was written.
    pub found_archive: bool,
}

impl Recovery {
    /// Whether the output is known to be the whole original.
    pub fn is_complete(&self) -> bool {
        self.lost.is_empty() && self.gaps.is_empty()
    }
}

pub(super) fn recover(
    reader: &mut BodyReader,
    options: &Options,
    input: impl Read,
    output: impl Write + Seek,
) -> Result<Recovery> {
    let mut scanner = Scanner::new(input)?;
    let mut placer = Placer::new(Canvas::new(output, options));
    let (mut original, mut found_archive) = (Vec::new(), false);
    let (mut needs_base, mut base_fault, mut has_saved) = (Vec::new(), None, false);
    while let Some((position, find)) = scanner.next()? {
        found_archive |= !matches!(find, Find::Junk(_) | Find::Padding);
        match find {
            Find::Padding => {}
            Find::Junk(size) => placer.pass_junk(size),
            Find::FrameHeader => placer.begin_frame(),
            Find::End { header, is_intact } => placer.end_frame(header, is_intact)?,
            Find::Block { header, body, bytes } => {
                let out = first_of(&mut original, body.original_size);
                let start = placer.place(header, body);
                let range = start..start + body.original_size as u64;
                options.check_output(range.end)?;
                match bytes.map(|bytes| (reader.rescue(bytes, Version::LATEST, out), bytes)) {
                    Some((Ok(()), _)) => {
                        has_saved = true;
                        placer.canvas.paint(start, out)?;
                    }
                    Some((Err(Refusal::Base(fault)), bytes)) => {
                        base_fault = base_fault.or(Some(fault));
                        let needed = contents_of(bytes, Version::LATEST, body.original_size);
                        let size = needed.unwrap_or_default().1.unwrap_or_default();
                        note_need(&mut needs_base, range.clone(), size);
                    }
                    Some((Err(Refusal::Fault(_)), _)) | None => placer.account_for(header, body),
                    // The block is intact, and another table or a newer release would save it.
                    Some((Err(refusal), _)) => return Err(refusal.at(position)),
                }
                placer.canvas.extend_to(range.end)?;
            }
        }
    }
    match base_fault {
        Some(fault) if !has_saved => Err(fault.into()),
        _ => Ok(Recovery { found_archive, needs_base, ..placer.finish()? }),
    }
}

fn note_need(needs: &mut Vec<(Range<u64>, u64)>, range: Range<u64>, base_size: u64) {
    let is_full = needs.len() >= canvas::MOST_NOTES;
    match needs.last_mut() {
        Some((last, size)) if last.end == range.start && *size == base_size => last.end = range.end,
        _ if is_full => {}
        _ => needs.push((range, base_size)),
    }
}
