//! Encoding the body of a block.

use super::fields::{Trial, tables_in};
use super::general::{FarCopies, PartWriter, Plan, SLICE};
use super::part::{self, Kind};
use super::utf16::Narrowed;
use super::{CHECKED_FROM, Level};
use crate::huffman::table::Table;
use crate::kernel::Kernel;
use crate::wire::{Sink, checksum};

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
    level: Level,
    kernel: Kernel,
    parts: PartWriter,
    tables: Trial,
    narrow: Vec<u8>,
}

impl BodyWriter {
    pub fn new(level: Level, kernel: Kernel, table: Option<Table>) -> BodyWriter {
        let (parts, tables) = (PartWriter::new(level, kernel, table), Trial::new(level, kernel));
        BodyWriter { level, kernel, parts, tables, narrow: Vec::new() }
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
        let mut buffer = std::mem::take(&mut self.narrow);
        let may_narrow = self.level >= Level::DEFAULT && plan.has_repeats();
        match may_narrow.then(|| Narrowed::of(block, &mut buffer)).flatten() {
            Some(narrowed) => {
                self.write_utf16(block, &narrowed, out);
                // Where most characters grow to three bytes, repeats may do better on the units.
                if narrowed.bytes.len() > size / 4 * 3 {
                    let rival = out.len();
                    self.write_parts(block, &plan, &mut piece.far, out);
                    out.keep_shorter(start, rival);
                }
            }
            None => self.write_parts(block, &plan, &mut piece.far, out),
        }
        self.narrow = buffer;
        if out.len() - start > size + 2 {
            out.truncate(start);
            self.store(block, out);
        }
        if size >= CHECKED_FROM {
            out.put_int(sum.into(), 4);
        }
        size
    }

    /// Adds the parts for `block`, whose first slice has that `plan`.
    fn write_parts(&mut self, block: &[u8], plan: &Plan, far: &mut FarCopies, out: &mut Sink) {
        let (size, first) = (block.len(), block.len().min(SLICE));
        let may_have_tables = self.level >= Level::DEFAULT && (size > first || !plan.is_signal());
        let tables = if may_have_tables { tables_in(self.kernel, block) } else { Vec::new() };
        self.parts.begin_block(size);
        let mut done = 0;
        if tables.first().is_none_or(|table| table.range.start >= first) {
            self.parts.carry_out(block, plan, out);
            done = first;
        }
        for table in &tables {
            self.parts.write(block, done..table.range.start, far, out);
            self.tables.write(block, table, &mut self.parts, far, out);
            done = table.range.end;
        }
        self.parts.write(block, done..size, far, out);
    }

    fn write_utf16(&mut self, block: &[u8], narrowed: &Narrowed, out: &mut Sink) {
        let (text, odd_byte) = block.split_at(block.len() / 2 * 2);
        part::write(Kind::Utf16, text.len(), odd_byte.is_empty(), out, |out| {
            let (bytes, far) = (narrowed.bytes, &mut FarCopies::of(narrowed.bytes));
            narrowed.write_head(out);
            let plan = self.parts.plan(bytes, 0..bytes.len().min(SLICE), far);
            self.write_parts(bytes, &plan, far, out);
        });
        if !odd_byte.is_empty() {
            self.store(odd_byte, out);
        }
    }

    /// Adds the last part of a block, uncoded.
    fn store(&mut self, bytes: &[u8], out: &mut Sink) {
        let write = |out: &mut Sink| self.parts.segmenter.store(bytes, out);
        part::write(Kind::Bytes, bytes.len(), true, out, write);
    }
}
