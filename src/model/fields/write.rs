//! Encoding a table.

use super::columns::ColumnWriter;
use super::shape::Found;
use super::split::Grid;
use crate::kernel::Kernel;
use crate::model::general::PartWriter;
use crate::model::part::{self, Kind};
use crate::wire::Sink;
use std::ops::Range;

/// Encodes tables, keeping its buffers from one to the next.
#[derive(Debug)]
pub(in crate::model) struct TableWriter {
    kernel: Kernel,
    cuts: Vec<u32>,
    columns: ColumnWriter,
}

impl TableWriter {
    pub fn new(kernel: Kernel) -> TableWriter {
        TableWriter { kernel, cuts: Vec::new(), columns: ColumnWriter::new(kernel) }
    }

    /// Adds a part for the front of that `range` of a table in `block`, and gives its original
    /// size. That is 0 where the rows are too short for their columns.
    ///
    /// `parts` codes what the columns become, and so forgets what it has seen of the block.
    pub fn write(
        &mut self,
        block: &[u8],
        table: &Found,
        range: Range<usize>,
        parts: &mut PartWriter,
        out: &mut Sink,
    ) -> usize {
        let mut grid =
            Grid::new(self.kernel, &block[range.clone()], &table.cutting, &mut self.cuts);
        let (size, columns) = (grid.bytes.len(), table.cutting.columns());
        if !(1..=size).contains(&(grid.rows * columns)) {
            return 0;
        }
        let groups = grid.groups();
        parts.whole_size = size;
        part::write(Kind::Fields, size, range.start + size == block.len(), out, |out| {
            out.put_varint(grid.rows);
            out.put_varint(groups.len());
            groups.into_iter().for_each(|group| self.columns.write(grid.values(group), parts, out));
        });
        parts.whole_size = 0;
        parts.begin_block(block.len());
        size
    }
}
