//! Encoding a table.

use super::columns::ColumnWriter;
use super::shape::Found;
use super::split::Grid;
use crate::kernel::Kernel;
use crate::model::general::{PartWriter, SLICE};
use crate::model::part::{self, Kind};
use crate::wire::Sink;

/// Encodes tables, keeping its buffers from one to the next.
#[derive(Debug)]
pub(super) struct TableWriter {
    kernel: Kernel,
    cuts: Vec<u32>,
    columns: ColumnWriter,
}

impl TableWriter {
    pub fn new(kernel: Kernel) -> TableWriter {
        TableWriter { kernel, cuts: Vec::new(), columns: ColumnWriter::new(kernel) }
    }

    /// Adds the parts for a table in `block`. `parts` codes what the columns become.
    pub fn write(&mut self, block: &[u8], table: &Found, parts: &mut PartWriter, out: &mut Sink) {
        let (mut rest, is_at_end) = (&block[table.range.clone()], table.range.end == block.len());
        while !rest.is_empty() {
            let mut grid = Grid::new(self.kernel, rest, &table.cutting, &mut self.cuts);
            let size = grid.bytes.len();
            // The rows may be too short for their columns, or what is left may be no whole record.
            if !(1..=size).contains(&(grid.rows * table.cutting.columns())) {
                // Slice by slice, so that the length of a run fits its field.
                while let Some(slice) = rest.split_off(..rest.len().min(SLICE))
                    && !slice.is_empty()
                {
                    part::write(
                        Kind::Bytes,
                        slice.len(),
                        is_at_end && rest.is_empty(),
                        out,
                        |out| parts.segmenter.write(slice, out),
                    );
                }
                return;
            }
            rest = &rest[size..];
            part::write(Kind::Fields, size, is_at_end && rest.is_empty(), out, |out| {
                let groups = grid.groups();
                out.put_count(grid.rows);
                out.put_count(groups.len());
                parts.for_columns(size, |parts| {
                    groups
                        .into_iter()
                        .for_each(|group| self.columns.write(grid.values(group), parts, out));
                });
            });
        }
    }
}
