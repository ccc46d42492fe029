//! All that huff knows of the tar format: where the members of a tar lie, the catalogue that lists
//! them, and which of them some names select.

pub(crate) mod catalogue;
mod losses;
mod parser;
mod selection;

pub(crate) use losses::LostMembers;
pub(crate) use parser::Parser;
pub(crate) use selection::Selection;

use std::ops::Range;

/// Headers and contents start at multiples of this many bytes.
const RECORD: usize = 512;

/// What ends a tar.
pub(crate) const TRAILER: [u8; 2 * RECORD] = [0; 2 * RECORD];

/// What fills the lost ranges of a tar. tar takes zeros for its end, but skips text and reports it.
pub(crate) const FILLER: &[u8; 16] = b"[lost by damage]";

/// A file, folder or link in a tar.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Member {
    /// Its path, as the tar has it. It need not be UTF-8.
    pub name: Vec<u8>,
    /// The name of the member that it is a hard link to.
    pub link_target: Option<Vec<u8>>,
    /// Where it lies in the tar, with its headers and padding.
    pub extent: Range<u64>,
    /// Whether this is no file, but a pax header with settings for all later members.
    pub(crate) is_global: bool,
}

/// Whether `bytes` start with a tar header.
pub(crate) fn is_tar(bytes: &[u8]) -> bool {
    bytes.first_chunk().and_then(parser::checked_header).is_some()
}

/// Whether `bytes`, which start at `offset` in their file, have the magic of a POSIX or GNU header at its place.
pub(crate) fn has_header(bytes: &[u8], offset: u64) -> bool {
    const MAGIC_PLACE: u64 = 257;
    let first = (MAGIC_PLACE.wrapping_sub(offset) % RECORD as u64) as usize;
    (first..bytes.len()).step_by(RECORD).any(|place| bytes[place..].starts_with(b"ustar"))
}
