//! The step of compressing that sees the pieces in order, before threads code them side by side.

use super::Options;
use crate::container::is_archive;
use crate::far::{Finder, Found};
use crate::model::Place;

/// What coding a piece needs to know of the input before it.
pub(super) struct Brief {
    pub place: Place,
    /// With a window.
    pub found: Option<Found>,
}

#[derive(Debug)]
pub(super) struct Briefer {
    next: Place,
    has_base: bool,
    finder: Option<Finder>,
}

impl Briefer {
    pub fn new(options: &Options) -> Briefer {
        Briefer { next: Place::default(), has_base: options.has_base(), finder: options.finder() }
    }

    /// Whether the next piece must be read here, and not later by the thread that codes it.
    pub fn needs_bytes(&self) -> bool {
        self.finder.is_some() || self.has_base && self.next.offset == 0
    }

    pub fn brief(&mut self, piece: &[u8]) -> Brief {
        self.next.is_in_archive |= self.next.offset == 0 && is_archive(piece);
        let finder = self.finder.as_mut().filter(|_| !piece.is_empty());
        let found = finder.map(|finder| finder.find(piece, self.next.offset));
        Brief { found, ..self.brief_unseen(piece.len()) }
    }

    pub fn brief_unseen(&mut self, size: usize) -> Brief {
        let place = self.next;
        self.next.offset += size as u64;
        Brief { place, found: None }
    }
}
