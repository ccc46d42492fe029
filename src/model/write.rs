//! Encoding the body of a block.

use super::contest::{self, Contest};
use super::registry::{ROWS, known_to};
use crate::base::{self, Base};
use crate::error::BaseFault;
use crate::huffman::table::Table;
use crate::kernel::Kernel;
use crate::model::id::Id;
use crate::model::interface::part::{self, CHECKED_FROM};
use crate::model::interface::{BaseAccess, Content, Depth, Encoding, Input, SLICE, Settings};
use crate::model::levels::{Effort, Level, Parser};
use crate::model::probe::copies::{CopyProbe, LONG_COPY};
use crate::model::segmenter::Segmenter;
use crate::version::Version;
use crate::wire::{Sink, checksum};

/// A shorter block is counted exactly. That takes no time to speak of, and saves a few bytes.
const HASTY_FROM: usize = 256 << 10;

/// Level 3 searches a block as the default level does if this share of its first half recurs in its second.
const MAX_SMALL_TABLE_COPIES: f32 = 0.2;

/// Levels from 5 up also write a block under this size as the default level does, and keep the shorter result.
/// Levels with the optimal parser do so for every block, since it adds little to their time.
const WRITTEN_TWICE_UNDER: usize = 512 << 10;

/// Input that is to become one block, or several.
pub(crate) struct Piece<'a> {
    rest: &'a [u8],
    /// Where that starts in the input.
    offset: u64,
    /// The bytes of input that it stands for, far copies included.
    pub size: usize,
    may_divide: bool,
    far: CopyProbe<'a>,
}

impl<'a> Piece<'a> {
    /// If it `may_divide`, slices at its front that would gain nothing from a large block become
    /// blocks of their own. Those decode in the cache, and make ranges and rescue finer.
    pub fn new(bytes: &[u8], offset: u64, may_divide: bool) -> Piece<'_> {
        Piece { rest: bytes, offset, size: bytes.len(), may_divide, far: CopyProbe::of(bytes) }
    }

    pub fn rest(&self) -> &'a [u8] {
        self.rest
    }

    pub fn is_done(&self) -> bool {
        self.rest.is_empty()
    }
}

/// Encodes bodies, keeping its buffers from one to the next.
#[derive(Debug)]
pub(crate) struct BodyWriter {
    settings: Settings,
    /// With the most threads that may index it.
    base: Option<(Base, usize)>,
    segmenter: Segmenter,
    depth: Depth,
}

impl BodyWriter {
    pub fn new(
        effort: Effort,
        kernel: Kernel,
        table: Option<Table>,
        base: Option<(Base, usize)>,
    ) -> BodyWriter {
        let settings = Settings {
            kernel,
            effort,
            known: known_to(Version::LATEST),
            piece_size: 0,
            is_hasty: false,
            is_trial: false,
            forced: None,
        };
        let segmenter = Segmenter::new(kernel, table, effort.has_coarse_codes);
        BodyWriter { settings, base, segmenter, depth: Depth::default() }
    }

    /// Bars the models that could challenge this one, and has it bid wherever it can work.
    #[cfg(feature = "forcing")]
    pub fn forcing(mut self, model: Option<super::Model>) -> BodyWriter {
        use super::registry::Listed;
        let row =
            ROWS.iter().find(|row| matches!(row.listed, Listed::As(own) if Some(own) == model));
        self.settings.forced = row.map(|row| row.id);
        self
    }

    /// Takes a block from the front of `piece`, adds its body to `out`, and gives its size. The
    /// body is at most 6 bytes longer than the block, apart from the notice of a base.
    pub fn write(&mut self, piece: &mut Piece, out: &mut Sink) -> Result<usize, BaseFault> {
        let rest = piece.rest;
        if rest.is_empty() {
            return Ok(0);
        }
        let access = self.base.as_ref().map(|&(ref base, threads)| {
            let base = base.for_input()?;
            base::write_notice(base, out);
            Ok(BaseAccess {
                base,
                offset: piece.offset,
                threads,
                fault: None.into(),
                guides: Vec::new().into(),
                copied: 0.into(),
                whole: None.into(),
            })
        });
        let access = access.transpose()?;
        let start = out.len();
        let is_hasty = self.settings.effort.counts_by_sample && rest.len() >= HASTY_FROM;
        let coder = &mut Encoding {
            settings: Settings { piece_size: piece.size, is_hasty, ..self.settings },
            base: access.as_ref(),
            segmenter: &mut self.segmenter,
            allowed: self.settings.known,
            depth: &mut self.depth,
            contest: contest::run,
        };
        // Level 3's small hash table would forget the sources of long copies, as between similar programs.
        let copied = || piece.far.sure_shares(&rest[..rest.len() / 2], LONG_COPY / 4)[1];
        let has_small_table = &mut coder.settings.effort.has_small_table;
        *has_small_table = *has_small_table && is_hasty && copied() < MAX_SMALL_TABLE_COPIES;
        let first = rest.len().min(SLICE);
        // Taken first, because this is the fastest way to bring the slice into the cache.
        let mut sum = checksum(&rest[..first]);
        let mut contest =
            Contest::new(ROWS, Input::of(&rest[..first], Content::Unknown), &piece.far, coder);
        let size = if piece.may_divide && !contest.expects_copies() { first } else { rest.len() };
        let block;
        (block, piece.rest) = rest.split_at(size);
        piece.offset += size as u64;
        if size > first {
            sum = checksum(block);
            contest.extend(block, coder);
        }
        contest.write(coder, out);
        let effort = coder.settings.effort;
        let is_cheap = size < WRITTEN_TWICE_UNDER || effort.search.parser == Parser::Optimal;
        if effort.is_thorough() && is_cheap && access.is_none() {
            let middle = out.len();
            coder.settings.effort = Effort::of(Level::DEFAULT);
            contest::run(coder, Input::of(block, Content::Unknown), out);
            out.keep_shorter(start, middle);
        }
        if out.len() - start > size + 2 {
            out.truncate(start);
            part::write(Id::Bytes, size, true, out, |out| self.segmenter.store(block, out));
        }
        if size >= CHECKED_FROM {
            out.put_int(sum.into(), 4);
        }
        access.and_then(|access| access.fault.get()).map_or(Ok(size), Err)
    }
}
