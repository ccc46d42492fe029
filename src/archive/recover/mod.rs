//! Saving the intact blocks of a damaged archive.

mod output;
mod placer;
mod salvager;

use super::read::CatalogueReader;
use super::repair::RepairReader;
use super::{Decompressor, Options};
use crate::container::backward::Needs;
use crate::container::record::HEADER;
use crate::container::scanner::{Find, LOOKAHEAD, Scanner};
use crate::container::{Block, foreign, search};
use crate::error::Error::{BadBase, MissingBase, ReadBase, WrongBase};
use crate::error::{Error, Result};
use crate::input::{Input, PeekReader, Stored, Stream};
use crate::tar::catalogue::read_entries;
use output::SparseOutput;
use placer::Placer;
use salvager::Salvager;
use std::io::{self, Read, Seek, Write};
use std::ops::Range;

/// The most bytes of catalogue that are kept for naming the lost members.
const MAX_CATALOGUE: usize = 64 << 20;

/// What [`Decompressor::recover`] saved, and what it could not.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Recovery {
    /// The size of the output.
    pub size: u64,
    /// The ranges of the output that are lost, in order. They read as zeros, or in a tar as text.
    /// Beyond 65,536 of them, the last one covers all the rest and what lies between.
    pub lost: Vec<Range<u64>>,
    /// Offsets in the output where an unknown amount may be missing, as when an end record is
    /// lost or contradicts its blocks. What follows may belong further on. Only the first 65,536
    /// are given.
    pub gaps: Vec<u64>,
    /// The intact blocks that are [`lost`](Recovery::lost) for want of the right base, with the size
    /// that it must have. Neighbours are joined, and only the first 65,536 are given.
    pub needs_base: Vec<(Range<u64>, u64)>,
    /// The blocks that needed lost bytes of a damaged base whose [identity](crate::Listing::identity) is unknown to them
    /// or cannot be confirmed. No checksum covers their other bytes, which are right if the base is the right one.
    pub unchecked: Vec<Range<u64>>,
    /// Whether the output is a tar file.
    pub is_tar: bool,
    /// The names of the tar's members that are lost in whole or in part, as far as the saved headers and any
    /// catalogue tell. Only the first 65,536 are given.
    pub lost_members: Vec<Vec<u8>>,
    /// The offset in the input of the last sector that could not be read, if there was one.
    pub unreadable_at: Option<u64>,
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

impl Decompressor {
    /// Writes every intact block of a damaged archive at its place in `output`, which must be empty.
    ///
    /// Any parity is used first. What is lost is passed over with a seek, and so reads as zeros. In a tar it
    /// is text, since tar would take zeros for the end. Damage is not an error here:
    /// the [`Recovery`] describes it, and [tells](Recovery::found_archive) if the input held no
    /// archive at all. It takes one thread, linear time and bounded memory.
    ///
    /// A damaged base costs only the bytes that come from its lost ranges. A base that has changed
    /// still serves for the blocks whose ranges of it are as they were. A missing or
    /// wrong base is an error only if no block could be saved.
    ///
    /// ```
    /// use std::io::Cursor;
    ///
    /// let options = huf::Options::new().block_size(4);
    /// let mut archive = Vec::new();
    /// huf::Compressor::new(&options).compress(b"one two six ", &mut archive);
    /// archive[50] ^= 1;
    ///
    /// let mut saved = Cursor::new(Vec::new());
    /// let recovery = huf::Decompressor::new(&options).recover(&archive[..], &mut saved)?;
    /// assert_eq!(recovery.lost, [4..8]);
    /// assert_eq!(saved.get_ref(), b"one \0\0\0\0six ");
    /// # Ok::<(), huf::Error>(())
    /// ```
    pub fn recover(&mut self, input: impl Read, output: impl Write + Seek) -> Result<Recovery> {
        recover(&self.options, Stream(input), output)
    }

    /// As [`recover`](Decompressor::recover), for a file: a sector that the disk cannot read counts as
    /// damage, and not as an error. `read_at` and `size` are as for [`compress_at`](crate::Compressor::compress_at).
    pub fn recover_at(
        &mut self,
        read_at: impl Fn(&mut [u8], u64) -> io::Result<usize>,
        size: u64,
        output: impl Write + Seek,
    ) -> Result<Recovery> {
        let stored = Stored::new(read_at, size);
        let recovery = recover(&self.options, &stored, output)?;
        Ok(Recovery { unreadable_at: stored.last_unreadable(), ..recovery })
    }
}

fn recover(options: &Options, input: impl Input, output: impl Write + Seek) -> Result<Recovery> {
    let (mut input, mut scanner) = (PeekReader::new(RepairReader::new(input)), Scanner::default());
    let front = input.peek(LOOKAHEAD)?;
    if search::next_candidate(front, front.len()).is_none()
        && let error @ (Error::Empty | Error::Foreign { format: Some(_) }) =
            foreign::identify(front)
    {
        return Err(error);
    }
    let mut placer = Placer::new(SparseOutput::new(output, options));
    let (mut salvager, mut found_archive) = (Salvager::new(options), false);
    let (mut base_error, mut has_saved, mut catalogue, mut catalogue_size) =
        (None, false, Vec::new(), 0);
    while let Some((position, find)) = scanner.next(&mut input)? {
        found_archive |= !matches!(find, Find::Junk(_) | Find::Padding);
        match find {
            Find::Padding => {}
            Find::Parity(label) => placer.pass_parity(position, label),
            Find::Catalogue(body, bytes) => {
                catalogue_size += HEADER + body.size;
                if catalogue_size <= MAX_CATALOGUE {
                    catalogue
                        .push((Block::apart(position, placer.frame_start(), body), bytes.to_vec()));
                }
            }
            Find::Junk(size) => placer.pass_junk(position, size),
            Find::FrameHeader => placer.begin_frame(position),
            Find::End { header, frame_length } => {
                placer.end_frame(position, header, frame_length)?
            }
            Find::Block { header, body, bytes } => {
                let start = placer.place(position, header, body);
                let block = Block::apart(position, start, body);
                options.check_output(block.original.end)?;
                match bytes.map(|bytes| salvager.decode(&block, bytes)) {
                    Some(Ok(salvage)) => {
                        has_saved = true;
                        placer.output.write_block(start, salvage)?;
                    }
                    None | Some(Err(Error::Corrupt { .. })) => placer.account_for(header, body),
                    Some(Err(
                        error @ (MissingBase { .. }
                        | WrongBase { .. }
                        | ReadBase(_)
                        | BadBase { .. }),
                    )) => {
                        let needs = Needs::of(Some(block.version), bytes.unwrap_or_default());
                        let is_wrong = matches!(error, WrongBase { .. });
                        placer.output.note_need(block.original.clone(), needs.base_size, is_wrong);
                        base_error = base_error.or(Some(error));
                    }
                    // The block is intact, and another table or a newer release would save it.
                    Some(Err(error)) => return Err(error),
                }
                placer.output.extend_to(block.original.end)?;
            }
        }
        input.consume((scanner.position - position) as usize);
    }
    if let Some(error) = base_error.filter(|_| !has_saved) {
        return Err(error);
    }
    placer.leave_frame(false);
    let (recovery, mut members) = placer.output.finish()?;
    let mut reader = CatalogueReader::new(options);
    for (block, body) in catalogue.iter().filter(|_| !recovery.lost.is_empty()) {
        if let Ok((start, entries)) = reader.decode(block, body) {
            let start = &mut start.saturating_add(block.original.start);
            _ = read_entries(&entries, start, &mut |member| {
                members.add_if_in(&member, &recovery.lost)
            });
        }
    }
    let (mended, lost_members) = (input.input.repair.mended, members.into_names());
    Ok(Recovery { found_archive, mended, lost_members, ..recovery })
}
