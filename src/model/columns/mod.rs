//! Coding a column of values.
//!
//! A column with few distinct values sends a dictionary of them, and then an index for each row.
//! Any other sends all its values. Either way the values take one of the [`forms`], and the bytes
//! that result go to the contest as nested bytes.

mod forms;
mod indices;
mod numbering;
mod order;
pub(crate) mod values;

pub(crate) use forms::decimal_bits;
pub(crate) use numbering::MAX_DISTINCT;

use crate::error::{Fault, Refusal};
use crate::kernel::vectorized;
use crate::model::interface::{Decoding, Encoding, Share};
use crate::wire::{Sink, Source, scratch_of};
use forms::{FormReader, FormWriter};
use numbering::Numbering;
use std::ops::Range;
use values::{Pool, Values};

/// The kinds of column: all its values, a dictionary and indices, or a dictionary and the deltas
/// between indices.
const PLAIN: u8 = 0;
const DICTIONARY: u8 = 1;
const DICTIONARY_DELTAS: u8 = 2;

/// About what the headers, code tables and commonest values of a column take, in bytes.
pub(crate) const COLUMN_OVERHEAD: usize = 60;

/// The most values in a dictionary, since an index has 16 bits.
const MAX_DICTIONARY: usize = 1 << 16;

#[derive(Debug, Default)]
pub(crate) struct ColumnWriter {
    numbering: Numbering,
    forms: FormWriter,
    scratch: Vec<u8>,
}

impl ColumnWriter {
    pub fn write(&mut self, values: Values, coder: &mut Encoding, out: &mut Sink) {
        let (ColumnWriter { numbering, forms, scratch }, kernel) = (self, coder.settings.kernel);
        let Some((distinct, indices)) = numbering.number(kernel, values) else {
            out.put_byte(PLAIN);
            return forms.write(values, coder, out);
        };
        let (order, is_delta) = order::arrange(kernel, distinct, indices);
        let [starts, ends]: [Vec<u32>; 2] = [distinct.starts, distinct.ends]
            .map(|edges| order.iter().map(|&value| edges[usize::from(value)]).collect());
        out.put_byte(if is_delta { DICTIONARY_DELTAS } else { DICTIONARY });
        out.require(order.len() <= MAX_DICTIONARY);
        out.put_count(order.len());
        forms.write(Values { starts: &starts, ends: &ends, ..values }, coder, out);
        indices::write(indices, scratch, coder, out);
    }
}

/// Where a decoded column lies.
pub(crate) struct Column {
    /// The numbers of its values in the pool.
    pub values: Range<usize>,
    /// Where its indices start, if it has any.
    pub indices: Option<usize>,
}

#[derive(Debug, Default)]
pub(crate) struct ColumnReader {
    pool: Pool,
    indices: Vec<u16>,
    index_count: usize,
    forms: FormReader,
    scratch: Vec<u8>,
}

impl ColumnReader {
    /// Forgets the last columns. The next ones hold `size` bytes in `cells` values together.
    /// Gives `spare` bytes at the front of the pool, for the caller's own.
    pub fn begin_table(&mut self, size: usize, cells: usize, spare: usize) -> &mut [u8] {
        self.pool.reset(spare..spare + size);
        scratch_of(&mut self.indices, cells);
        self.index_count = 0;
        &mut self.pool.bytes[..spare]
    }

    /// The values and indices of the columns read so far.
    pub fn decoded(&self) -> (&Pool, &[u16]) {
        (&self.pool, &self.indices)
    }

    /// The value in one row of a column that has been read.
    pub fn value(&self, column: &Column, row: usize) -> &[u8] {
        let number =
            column.values.start + column.indices.map_or(row, |at| self.indices[at + row].into());
        &self.pool.bytes[self.pool.edges[number] as usize..self.pool.edges[number + 1] as usize]
    }

    /// A column, as an observer sees it. The sample is from the middle, clear of any heading.
    pub fn share(&self, name: &str, column: &Column, rows: usize) -> Share {
        let size = (0..rows).map(|row| self.value(column, row).len()).sum();
        Share::new(name, size, rows).with_sample(self.value(column, rows / 2))
    }

    pub fn read(
        &mut self,
        coder: &mut Decoding,
        source: &mut Source,
        rows: usize,
    ) -> Result<Column, Refusal> {
        let (kind, first) = (source.byte()?, self.pool.edges.len() - 1);
        let count = match kind {
            PLAIN => rows,
            DICTIONARY | DICTIONARY_DELTAS => source.count()?,
            number => return Err(Refusal::Unknown { feature: "column kind", number }),
        };
        Fault::Size.unless(kind == PLAIN || (1..=rows.min(MAX_DICTIONARY)).contains(&count))?;
        self.forms.read(coder, source, count, &mut self.pool)?;
        let (values, start) = (first..first + count, self.index_count);
        if kind == PLAIN {
            return Ok(Column { values, indices: None });
        }
        self.index_count += rows;
        let indices = &mut self.indices[start..start + rows];
        indices::read(coder, source, &mut self.scratch, indices)?;
        let largest = vectorized!(coder.kernel, || {
            if kind == DICTIONARY_DELTAS {
                indices::sum_deltas(indices);
            }
            indices.iter().fold(0, |largest, &index| index.max(largest))
        });
        Fault::Columns.unless(usize::from(largest) < count)?;
        Ok(Column { values, indices: Some(start) })
    }
}
