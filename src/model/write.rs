//! Encoding the body of a block.

use super::contest::{self, Contest};
use super::registry::BYTES;
use super::shared::bid::SLICE;
use super::shared::context::{Content, Encoding, Input, Settings};
use super::shared::copies::FarCopies;
use super::shared::effort::Effort;
use super::shared::level::Level;
use super::shared::part::{self, CHECKED_FROM, Models};
use super::shared::scratch::Depth;
use super::shared::segmenter::Segmenter;
use crate::huffman::table::Table;
use crate::kernel::Kernel;
use crate::wire::{Sink, checksum};

/// A shorter block is counted exactly. That takes no time to speak of, and saves a few bytes.
const HASTY_FROM: usize = 512 << 10;

/// Input that is to become one block, or several.
pub(crate) struct Piece<'a> {
    rest: &'a [u8],
    may_divide: bool,
    far: FarCopies<'a>,
}

impl Piece<'_> {
    /// If it `may_divide`, slices at its front that would gain nothing from a large block become
    /// blocks of their own. Those decode in the cache, and make ranges and rescue finer.
    pub fn new(bytes: &[u8], may_divide: bool) -> Piece<'_> {
        Piece { rest: bytes, may_divide, far: FarCopies::of(bytes) }
    }

    pub fn is_done(&self) -> bool {
        self.rest.is_empty()
    }
}

/// Encodes bodies, keeping its buffers from one to the next.
#[derive(Debug)]
pub(crate) struct BodyWriter {
    settings: Settings,
    segmenter: Segmenter,
    depth: Depth,
}

impl BodyWriter {
    pub fn new(level: Level, kernel: Kernel, table: Option<Table>) -> BodyWriter {
        let forced = std::env::var("FORCE").ok().map(|v| v.parse().unwrap());
        let settings = Settings { kernel, effort: Effort::of(level), is_hasty: false, forced };
        BodyWriter { settings, segmenter: Segmenter::new(kernel, table), depth: Depth::default() }
    }

    /// Takes a block from the front of `piece`, adds its body to `out`, and gives its size. The
    /// body is at most 6 bytes longer than the block.
    pub fn write(&mut self, piece: &mut Piece, out: &mut Sink) -> usize {
        let (rest, start) = (piece.rest, out.len());
        if rest.is_empty() {
            return 0;
        }
        let is_hasty = self.settings.effort.samples && rest.len() >= HASTY_FROM;
        let cx = &mut Encoding {
            settings: Settings { is_hasty, ..self.settings },
            segmenter: &mut self.segmenter,
            allowed: Models::ALL,
            depth: &mut self.depth,
            contest: contest::run,
        };
        let first = rest.len().min(SLICE);
        // Taken first, because this is the fastest way to bring the slice into the cache.
        let mut sum = checksum(&rest[..first]);
        let mut contest = Contest::new(Input::of(&rest[..first], Content::Unknown), &piece.far, cx);
        let size = if piece.may_divide && !contest.expects_copies() { first } else { rest.len() };
        let block;
        (block, piece.rest) = rest.split_at(size);
        if size > first {
            sum = checksum(block);
            contest.extend(block, cx);
        }
        contest.write(cx, out);
        if out.len() - start > size + 2 {
            out.truncate(start);
            part::write(BYTES.number, size, true, out, |out| self.segmenter.store(block, out));
        }
        if size >= CHECKED_FROM {
            out.put_int(sum.into(), 4);
        }
        size
    }
}
