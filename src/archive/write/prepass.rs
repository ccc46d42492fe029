//! The step of compressing that sees the pieces in order, before threads code them side by side.

use crate::archive::Options;
use crate::archive::read::entries_of;
use crate::base::Base;
use crate::far::{Finder, Found};
use crate::tar::{self, catalogue};
use std::sync::OnceLock;

/// What coding a piece needs to know of the input around it.
#[derive(Debug, Default)]
pub(super) struct PieceInfo {
    /// Where the piece starts in the input.
    pub offset: u64,
    pub is_last: bool,
    /// The piece's far copies and own bytes, if there is a window.
    pub found: Option<Found>,
    /// The pieces of the catalogue that follow it, and what they are coded against.
    pub catalogue: Vec<catalogue::Piece>,
    pub catalogue_base: Option<Base>,
}

#[derive(Debug, Default)]
pub(super) struct Prepass {
    /// Whether the input is a tar whose window would not fit the limit on memory.
    pub lacks_window: bool,
    offset: u64,
    finder: Option<Finder>,
    catalogue: Option<catalogue::Builder>,
    catalogue_base: OnceLock<Option<Base>>,
}

impl Prepass {
    /// Whether the next piece must be read here, and not later by the thread that codes it.
    pub fn needs_bytes(&self) -> bool {
        self.offset == 0 || self.finder.is_some() || self.catalogue.is_some()
    }

    pub fn take(&mut self, piece: &[u8], is_last: bool, options: &Options) -> PieceInfo {
        let mut info = PieceInfo { is_last, ..self.take_unread(piece.len()) };
        if info.offset == 0 {
            let is_tar = !is_last && tar::is_tar(piece);
            let for_tar = options.window_for_tar().filter(|_| is_tar);
            let window = options.window.or(for_tar.filter(|it| it.bytes() <= options.max_window));
            let has_base = options.base.is_some();
            self.finder = window.map(|size| Finder::new(options.kernel, size, has_base));
            self.catalogue = is_tar.then(catalogue::Builder::default);
            self.lacks_window = for_tar.is_some() && window.is_none();
        }
        let finder = self.finder.as_mut().filter(|_| !piece.is_empty());
        info.found = finder.map(|finder| finder.find(piece, info.offset));
        if let Some(builder) = &mut self.catalogue {
            info.catalogue = builder.feed(piece, info.offset, is_last);
        }
        if !info.catalogue.is_empty() {
            let base = || entries_of(options.base.as_ref()?, false);
            info.catalogue_base = self.catalogue_base.get_or_init(base).clone();
        }
        info
    }

    pub fn take_unread(&mut self, size: usize) -> PieceInfo {
        self.offset += size as u64;
        PieceInfo { offset: self.offset - size as u64, ..PieceInfo::default() }
    }
}
