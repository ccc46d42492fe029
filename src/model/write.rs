//! Encoding the body of a block.

use super::estimate::middle_of;
use super::fields::{Found, TableWriter, tables_in};
use super::general::{FarCopies, PartWriter, SLICE};
use super::part::{self, Kind};
use super::repeats::glance;
use super::{CHECKED_FROM, Level};
use crate::huffman::table::Table;
use crate::kernel::Kernel;
use crate::wire::{Sink, checksum};
use std::ops::Range;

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

/// A table is kept without a full trial of the other models if it takes under so many sixteenths
/// of what they take on a sample. They do better on the whole than on a sample.
const CLEAR_WIN: usize = 13;

/// That sample is one byte in so many, within these bounds.
const SAMPLE_SHARE: usize = 48;
const SAMPLE: Range<usize> = 16 << 10..128 << 10;

/// A sample cannot show copies of this length, which span rows and so suit repeats far better.
const LONG_COPY: usize = 256;

/// From this level on, the full trial is always made.
const THOROUGH: u8 = 7;

/// Encodes bodies, keeping its buffers from one to the next.
#[derive(Debug)]
pub(crate) struct BodyWriter {
    level: Level,
    kernel: Kernel,
    parts: PartWriter,
    tables: TableWriter,
    /// At the default level, so that a higher one tries all the tables that a lower one does.
    sampler: PartWriter,
}

impl BodyWriter {
    pub fn new(level: Level, kernel: Kernel, table: Option<Table>) -> BodyWriter {
        let (tables, sampler) =
            (TableWriter::new(kernel), PartWriter::new(Level::DEFAULT, kernel, None));
        BodyWriter { level, kernel, parts: PartWriter::new(level, kernel, table), tables, sampler }
    }

    /// Takes a block from the front of `piece`, adds its body to `out`, and gives its size. The
    /// body is at most 6 bytes longer than the block.
    pub fn write(&mut self, piece: &mut Piece, out: &mut Sink) -> usize {
        let (rest, start) = (piece.rest, out.len());
        if rest.is_empty() {
            return 0;
        }
        let first = rest.len().min(SLICE);
        // Taken first, because this is the fastest way to bring the slice into the cache.
        let mut sum = checksum(&rest[..first]);
        let plan = self.parts.plan(rest, 0..first, &mut piece.far);
        let size = if piece.may_divide && !plan.has_repeats() { first } else { rest.len() };
        let block;
        (block, piece.rest) = rest.split_at(size);
        if size > first {
            sum = checksum(block);
        }
        let may_have_tables = self.level >= Level::DEFAULT && (size > first || !plan.is_signal());
        let tables = if may_have_tables { tables_in(self.kernel, block) } else { Vec::new() };
        self.parts.begin_block(size);
        let mut done = 0;
        if tables.first().is_none_or(|table| table.range.start >= first) {
            self.parts.carry_out(block, &plan, out);
            done = first;
        }
        for table in &tables {
            done = self.write_table(block, done, table, &mut piece.far, out);
        }
        self.parts.write(block, done..size, &mut piece.far, out);
        if out.len() - start > size + 2 {
            out.truncate(start);
            part::write(Kind::Bytes, size, true, out, |out| self.parts.segmenter.store(block, out));
        }
        if size >= CHECKED_FROM {
            out.put_int(sum.into(), 4);
        }
        size
    }

    /// Adds parts from `done` on for as much as it finds worth trying as a table, and gives the
    /// place after them.
    fn write_table(
        &mut self,
        block: &[u8],
        mut done: usize,
        table: &Found,
        far: &mut FarCopies,
        out: &mut Sink,
    ) -> usize {
        let (bytes, is_thorough) = (&block[table.range.clone()], self.level.get() >= THOROUGH);
        let copied = glance::far_copies(bytes, LONG_COPY, 32);
        if copied > bytes.len() / 4 * 3 && !is_thorough {
            return done;
        }
        let rival = self.guess_size(bytes, out);
        if table.guessed_size.is_some_and(|size| size > rival / 8 * 7) {
            return done;
        }
        self.parts.write(block, done..table.range.start, far, out);
        done = table.range.start;
        loop {
            let start = out.len();
            let size = self.tables.write(block, table, done..table.range.end, &mut self.parts, out);
            if size == 0 {
                return done;
            }
            let (middle, share) = (out.len(), rival as u64 * size as u64 / bytes.len() as u64);
            let is_clear_win = (middle - start) * 16 <= share as usize * CLEAR_WIN;
            if !is_clear_win || is_thorough || copied > bytes.len() / 8 {
                self.parts.write(block, done..done + size, far, out);
                out.keep_shorter(start, middle);
            }
            done += size;
        }
    }

    /// Roughly what `bytes` would take in the other models. Leaves `out` as it was.
    fn guess_size(&mut self, bytes: &[u8], out: &mut Sink) -> usize {
        let sample = middle_of(bytes, (bytes.len() / SAMPLE_SHARE).clamp(SAMPLE.start, SAMPLE.end));
        let start = out.len();
        self.sampler.write_all(sample, out);
        let size = (out.len() - start) as u64 * bytes.len() as u64 / sample.len() as u64;
        out.truncate(start);
        size as usize
    }
}
