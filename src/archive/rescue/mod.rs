//! Saving the intact blocks of a damaged archive.

mod canvas;
mod place;
mod scan;

use super::Options;
use super::repair::Mender;
use crate::error::{Refusal, Result};
use crate::far::{self, List, Own, Reference, Split, Window};
use crate::model::BodyReader;
use crate::model::contents_of;
use crate::version::Version;
use crate::wire::first_of;
use canvas::Canvas;
use place::Placer;
use scan::{Find, Scanner};
use std::io::{Read, Seek, Write};
use std::ops::Range;
use std::sync::Arc;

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
    /// The bytes of input that were put right by its parity.
    pub mended: u64,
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
    let mut mender = Mender::new(input);
    let (mut scanner, mut window) = (Scanner::new(&mut mender)?, Window::new());
    let mut placer = Placer::new(Canvas::new(output, options));
    let (mut original, mut found_archive) = (Vec::new(), false);
    let (mut needs_base, mut base_fault, mut has_saved) = (Vec::new(), None, false);
    while let Some((position, find)) = scanner.next()? {
        found_archive |= !matches!(find, Find::Junk(_) | Find::Padding);
        match find {
            Find::Padding | Find::Parity => {}
            Find::Junk(size) => placer.pass_junk(size),
            Find::FrameHeader => placer.begin_frame(),
            Find::End { header, is_intact } => placer.end_frame(header, is_intact)?,
            Find::Block { header, body, bytes } => {
                let out = first_of(&mut original, body.original_size);
                let start = placer.place(header, body);
                let range = start..start + body.original_size as u64;
                options.check_output(range.end).and(options.check_cancelled())?;
                let split =
                    bytes.and_then(|bytes| far::split(bytes, Version::LATEST, out.len()).ok());
                split
                    .as_ref()
                    .and_then(|split| split.window)
                    .map_or(Ok(()), |size| options.check_window(size))?;
                match split
                    .map(|split| (decode(reader, options, &split, start, &mut window, out), split))
                {
                    Some((Ok(missing), _)) => {
                        has_saved = true;
                        placer.canvas.paint_around(start, out, &missing)?;
                    }
                    Some((Err(Refusal::Base(fault)), split)) => {
                        base_fault = base_fault.or(Some(fault));
                        let needed = contents_of(split.own_body, Version::LATEST, split.own_size);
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
        _ => Ok(Recovery {
            found_archive,
            needs_base,
            mended: mender.repair.mended,
            ..placer.finish()?
        }),
    }
}

/// Fills `out` with the block that starts at `start`. Gives the ranges of it that are far copies
/// from lost blocks.
fn decode(
    reader: &mut BodyReader,
    options: &Options,
    split: &Split,
    start: u64,
    window: &mut Window<Arc<Own>>,
    out: &mut [u8],
) -> std::result::Result<Vec<Range<usize>>, Refusal> {
    let Some(size) = split.window else {
        return reader.rescue(split.own_body, Version::LATEST, out).map(|()| Vec::new());
    };
    let mut own = vec![0; split.own_size];
    if !own.is_empty() {
        reader.rescue(split.own_body, Version::LATEST, &mut own)?;
    }
    let source = |it: &Reference| {
        let own = window.get_mut(start.checked_sub(it.distance)?)?;
        (own.checksum() == it.checksum).then(|| Arc::clone(own))
    };
    let list = List::read(split, options.chosen_kernel())?;
    let missing = list.assemble(&own, &Vec::from_iter(list.references.iter().map(source)), out)?;
    window.add(start, Arc::new(Own::new(own)), split.own_size, size);
    Ok(missing)
}

fn note_need(needs: &mut Vec<(Range<u64>, u64)>, range: Range<u64>, base_size: u64) {
    let is_full = needs.len() >= canvas::MOST_NOTES;
    match needs.last_mut() {
        Some((last, size)) if last.end == range.start && *size == base_size => last.end = range.end,
        _ if is_full => {}
        _ => needs.push((range, base_size)),
    }
}
