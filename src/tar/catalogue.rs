//! The list of a tar's members that an archive carries, so that one can be found without decoding the rest.
//!
//! An entry has a length and no offset, so the entries of unchanged members recur from night to night.

use super::{Member, Parser, RECORD};
use crate::error::Fault;
use crate::wire::{Sink, Source};

/// A shorter tar is scanned quickly enough.
const MIN_TAR_SIZE: u64 = 32 << 20;

/// A piece ends with the entry that brings it to this many bytes.
const FULL_PIECE: usize = 1 << 20;

/// The kinds of entry, in the two lowest bits of its first field.
const HARD_LINK: u64 = 1;
const GLOBAL: u64 = 2;

/// Some entries, and where the member of the first one starts in the tar.
#[derive(Debug, Default)]
pub(crate) struct Piece {
    pub start: u64,
    pub entries: Sink,
}

/// Makes the pieces of a catalogue as the tar passes.
#[derive(Debug, Default)]
pub(crate) struct Builder {
    parser: Parser,
    /// Those that have not been handed out. The last may still grow.
    pieces: Vec<Piece>,
}

impl Builder {
    /// Takes the next `bytes` of the tar. Gives the pieces that are due. An empty one closes the catalogue.
    pub fn feed(&mut self, bytes: &[u8], offset: u64, is_last: bool) -> Vec<Piece> {
        let Builder { parser, pieces } = self;
        parser.feed(bytes, offset, &mut |member| {
            let open = pieces.pop_if(|piece| piece.entries.len() < FULL_PIECE);
            let mut piece =
                open.unwrap_or(Piece { start: member.extent.start, entries: Sink::default() });
            write_entry(&member, &mut piece.entries);
            pieces.push(piece);
        });
        let size = offset + bytes.len() as u64;
        if size <= MIN_TAR_SIZE {
            return Vec::new();
        }
        let is_complete = is_last && parser.finish(size).is_ok();
        let due = pieces.len().saturating_sub(usize::from(!is_complete));
        pieces.drain(..due).chain(is_complete.then(Piece::default)).collect()
    }
}

pub(crate) fn write_entry(member: &Member, out: &mut Sink) {
    let Member { name, link_target, extent, is_global } = member;
    let kind = if *is_global { GLOBAL } else { u64::from(link_target.is_some()) * HARD_LINK };
    out.put_position(((extent.end - extent.start) / RECORD as u64) << 2 | kind);
    for text in [name].into_iter().chain(link_target) {
        out.put(text);
        out.put_byte(0);
    }
}

/// Gives each member of a piece that starts at `offset`, and moves that past it.
pub(crate) fn read_entries(
    entries: &[u8],
    offset: &mut u64,
    each: &mut dyn FnMut(Member),
) -> Result<(), Fault> {
    let mut rest = Source(entries);
    while !rest.0.is_empty() {
        let field = rest.position()?;
        let size =
            (field >> 2).checked_mul(RECORD as u64).filter(|&size| size > 0 && field % 4 <= GLOBAL);
        let end = size.and_then(|size| offset.checked_add(size)).ok_or(Fault::Size)?;
        let mut text = || {
            let length = rest.0.iter().position(|&byte| byte == 0).ok_or(Fault::Overrun)?;
            rest.take(length + 1).map(|bytes| bytes[..length].to_vec())
        };
        let (name, link_target) = (text()?, (field % 4 == HARD_LINK).then(text).transpose()?);
        let extent = std::mem::replace(offset, end)..end;
        each(Member { name, link_target, extent, is_global: field % 4 == GLOBAL });
    }
    Ok(())
}
