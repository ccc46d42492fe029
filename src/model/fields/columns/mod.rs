//! The third step: coding a column.
//!
//! A column with few distinct values sends each of them once, and then an index for each row. Any
//! other sends all its values. Either way the values take one of the [`forms`], and whatever bytes
//! result go to the other models as [`nested`] parts.

mod forms;
mod indices;
mod nested;
mod numbering;
mod order;

pub(super) use forms::decimal_bits;
pub(super) use numbering::MOST_LISTED;

use super::values::{Pool, Values};
use crate::error::{Fault, Refusal};
use crate::kernel::Kernel;
use crate::model::general::{PartReader, PartWriter};
use crate::wire::{Sink, Source, scratch_of};
use forms::{FormReader, FormWriter};
use numbering::Numbering;
use std::ops::Range;

/// The kinds of column: all values, or a list of them and indices, or that with the differences
/// between the indices.
const PLAIN: u8 = 0;
const LISTED: u8 = 1;
const STEPPED: u8 = 2;

/// The most values in a list, since an index has 16 bits.
const MAX_LISTED: usize = 1 << 16;

#[derive(Debug)]
pub(super) struct ColumnWriter {
    kernel: Kernel,
    numbering: Numbering,
    forms: FormWriter,
    scratch: Vec<u8>,
}

impl ColumnWriter {
    pub fn new(kernel: Kernel) -> ColumnWriter {
        let (numbering, forms) = (Numbering::default(), FormWriter::new(kernel));
        ColumnWriter { kernel, numbering, forms, scratch: Vec::new() }
    }

    pub fn write(&mut self, values: Values, parts: &mut PartWriter, out: &mut Sink) {
        let ColumnWriter { kernel, numbering, forms, scratch } = self;
        let Some((distinct, indices)) = numbering.number(*kernel, values) else {
            out.put_byte(PLAIN);
            return forms.write(values, parts, out);
        };
        let (order, is_stepped) = order::arrange(*kernel, distinct, indices);
        let [starts, ends]: [Vec<u32>; 2] = [distinct.starts, distinct.ends]
            .map(|edges| order.iter().map(|&value| edges[usize::from(value)]).collect());
        out.put_byte(if is_stepped { STEPPED } else { LISTED });
        out.put_count(order.len());
        forms.write(Values { starts: &starts, ends: &ends, ..values }, parts, out);
        indices::write(*kernel, indices, scratch, parts, out);
    }
}

/// Where a decoded column lies.
pub(super) struct Column {
    /// The numbers of its values in the pool.
    pub values: Range<usize>,
    /// Where its indices start, if it has any.
    pub indices: Option<usize>,
}

#[derive(Debug, Default)]
pub(super) struct ColumnReader {
    pool: Pool,
    indices: Vec<u16>,
    index_count: usize,
    forms: FormReader,
    scratch: Vec<u8>,
}

impl ColumnReader {
    /// Forgets the last table, for one of `size` bytes in so many cells.
    pub fn begin_table(&mut self, size: usize, cells: usize) {
        self.pool.reset(size, cells);
        scratch_of(&mut self.indices, cells);
        self.index_count = 0;
    }

    /// The values and indices of the columns read so far.
    pub fn decoded(&self) -> (&Pool, &[u16]) {
        (&self.pool, &self.indices)
    }

    pub fn read(
        &mut self,
        parts: &mut PartReader,
        source: &mut Source,
        rows: usize,
    ) -> Result<Column, Refusal> {
        let (kind, first) = (source.byte()?, self.pool.edges.len() - 1);
        let count = match kind {
            PLAIN => rows,
            LISTED | STEPPED => source.count()?,
            number => return Err(Refusal::Unknown { feature: "column kind", number }),
        };
        Fault::Size.unless(kind == PLAIN || (1..=rows.min(MAX_LISTED)).contains(&count))?;
        self.forms.read(parts, source, count, &mut self.pool)?;
        let (values, start) = (first..first + count, self.index_count);
        if kind == PLAIN {
            return Ok(Column { values, indices: None });
        }
        self.index_count += rows;
        let indices = &mut self.indices[start..start + rows];
        indices::read(parts, source, &mut self.scratch, indices)?;
        let largest = parts.kernel.vectorized(
            #[inline(always)]
            || {
                if kind == STEPPED {
                    indices::sum_steps(indices);
                }
                indices.iter().fold(0, |largest, &index| index.max(largest))
            },
        );
        Fault::Columns.unless(usize::from(largest) < count)?;
        Ok(Column { values, indices: Some(start) })
    }
}
