//! Encoding a table.

use super::split::{Cutting, Grid};
use super::{MAX_CELLS, MAX_COLUMNS};
use crate::kernel::lanes::count_of;
use crate::model::columns::{COLUMN_OVERHEAD, ColumnWriter};
use crate::model::interface::{Encoding, End, Job, Plan, Scratch};
use crate::wire::Sink;

impl Plan for Cutting {
    fn write(&self, job: &Job, scratch: &mut Scratch, coder: &mut Encoding, out: &mut Sink) -> End {
        let (cuts, columns) = scratch.get::<(Vec<u32>, ColumnWriter)>();
        let mut done = job.range.start;
        while done < job.range.end {
            let mut grid =
                Grid::new(coder.settings.kernel, &job.block[done..job.range.end], self, cuts);
            let size = grid.bytes.len();
            // The rows may be too short for their columns, or what is left may be no whole record.
            if !(1..=size).contains(&(grid.rows * self.columns())) {
                break;
            }
            job.part(done..done + size, out, |out| {
                let groups = grid.groups();
                out.require(groups.len() <= MAX_COLUMNS && grid.rows * groups.len() <= MAX_CELLS);
                out.put_count(grid.rows);
                out.put_count(groups.len());
                groups.into_iter().for_each(|group| columns.write(grid.values(group), coder, out));
            });
            done += size;
        }
        done
    }

    fn overhead(&self) -> usize {
        COLUMN_OVERHEAD * self.columns()
    }

    fn whole_records(&self, bytes: &[u8]) -> usize {
        match *self {
            // Nothing but the count of lines tells where a row of several lines starts.
            Cutting::Text { dialect, columns } if dialect.separator == dialect.line_end => {
                let is_end = |&byte: &u8| byte == dialect.line_end;
                let lines = count_of(dialect.line_end, bytes);
                bytes.rsplitn(lines % columns + 1, is_end).last().map_or(0, <[u8]>::len)
            }
            Cutting::Text { .. } => bytes.len(),
            Cutting::Binary(ref widths) => bytes.len() - bytes.len() % widths.iter().sum::<usize>(),
        }
    }
}
