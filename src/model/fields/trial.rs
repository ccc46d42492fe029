//! Whether what looks like a table is smaller as one.

use super::shape::Found;
use super::write::TableWriter;
use crate::kernel::Kernel;
use crate::model::Level;
use crate::model::estimate::middle_of;
use crate::model::general::{FarCopies, PartWriter};
use crate::model::repeats::glance;
use crate::wire::Sink;
use std::ops::Range;

/// The other models are tried on a sample of one byte in so many, within these bounds.
const SAMPLE_SHARE: usize = 48;
const SAMPLE: Range<usize> = 16 << 10..128 << 10;

/// They do better on the whole. Still, a table under so many percent of the sample's rate wins.
const CLEAR_WIN: usize = 81;

/// If they take under so many percent of that rate, long copies are at work, and a table loses.
const CLEAR_LOSS: usize = 40;

/// A guess at the size of binary records is on the low side, and must be under so many percent.
const PROMISING: usize = 87;

/// A sample cannot show copies of this length, which span rows. They matter if one byte in so many
/// lies in them.
const LONG_COPY: usize = 256;
const COPIED_SHARE: usize = 8;

/// From this level on, both ways are always tried in full.
const THOROUGH: u8 = 7;

#[derive(Debug)]
pub(in crate::model) struct Trial {
    is_thorough: bool,
    tables: TableWriter,
    /// At the default level, so that a higher one tries all the tables that a lower one does.
    sampler: PartWriter,
}

impl Trial {
    pub fn new(level: Level, kernel: Kernel) -> Trial {
        let (tables, sampler) =
            (TableWriter::new(kernel), PartWriter::new(Level::DEFAULT, kernel, None));
        Trial { is_thorough: level.get() >= THOROUGH, tables, sampler }
    }

    /// Adds the parts for the range of `table`, as a table or by `parts`, whichever is smaller.
    pub fn write(
        &mut self,
        block: &[u8],
        table: &Found,
        parts: &mut PartWriter,
        far: &mut FarCopies,
        out: &mut Sink,
    ) {
        let (bytes, start) = (&block[table.range.clone()], out.len());
        let sampled = self.guess_size(bytes, out);
        let may_beat =
            |rival: usize| table.guessed_size.is_none_or(|size| 100 * size <= PROMISING * rival);
        // Nor can a sample show what the table has in common with the rest of its block.
        let is_sample_fair = !self.is_thorough
            && bytes.len() > block.len() - block.len() / COPIED_SHARE
            && glance::far_copies(bytes, LONG_COPY, 4 * COPIED_SHARE) <= bytes.len() / COPIED_SHARE;
        if is_sample_fair && may_beat(sampled) {
            self.tables.write(block, table, parts, out);
            let middle = out.len();
            if 100 * (middle - start) > CLEAR_WIN * sampled {
                parts.write(block, table.range.clone(), far, out);
                out.keep_shorter(start, middle);
            }
            return;
        }
        parts.write(block, table.range.clone(), far, out);
        let (middle, size) = (out.len(), out.len() - start);
        if may_beat(sampled)
            && (self.is_thorough || may_beat(size) && 100 * size > CLEAR_LOSS * sampled)
        {
            self.tables.write(block, table, parts, out);
            out.keep_shorter(start, middle);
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
