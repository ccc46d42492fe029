//! The step of compressing that sees the pieces in order, before threads code them side by side.

use crate::archive::Options;
use crate::far::{Finder, Found};

/// What coding a piece needs to know of the input around it.
#[derive(Debug)]
pub(super) struct PieceInfo {
    /// Where the piece starts in the input.
    pub offset: u64,
    pub is_last: bool,
    /// The piece's far copies and own bytes, if there is a window.
    pub found: Option<Found>,
}

#[derive(Debug)]
pub(super) struct Prepass {
    offset: u64,
    finder: Option<Finder>,
}

impl Prepass {
    pub fn new(options: &Options) -> Prepass {
        Prepass { offset: 0, finder: options.finder() }
    }

    /// Whether the next piece must be read here, and not later by the thread that codes it.
    pub fn needs_bytes(&self) -> bool {
        self.finder.is_some()
    }

    pub fn take(&mut self, piece: &[u8], is_last: bool) -> PieceInfo {
        let finder = self.finder.as_mut().filter(|_| !piece.is_empty());
        let found = finder.map(|finder| finder.find(piece, self.offset));
        PieceInfo { found, is_last, ..self.take_unread(piece.len()) }
    }

    pub fn take_unread(&mut self, size: usize) -> PieceInfo {
        self.offset += size as u64;
        PieceInfo { offset: self.offset - size as u64, is_last: false, found: None }
    }
}
