//! Putting the values of the columns back into rows.

use crate::error::Fault;
use crate::kernel::copies::{join_spans, spread_spans};
use crate::kernel::lanes::prefetch;
use crate::kernel::{Kernel, vectorized};
use crate::model::columns::Column;
use crate::model::columns::values::Pool;
use std::ops::Range;

/// The values that are joined at a time. Their spans stay in the first-level cache meanwhile.
const TILE: usize = 2000;

/// The decoded columns of a table.
#[derive(Clone, Copy)]
pub(super) struct Decoded<'a> {
    pub rows: usize,
    pub columns: &'a [Column],
    pub pool: &'a Pool,
    pub indices: &'a [u16],
}

/// Fills `out`, and shows its bytes to `visit` as they are done.
pub(super) fn join(
    kernel: Kernel,
    table: Decoded,
    out: &mut [u8],
    visit: &mut dyn FnMut(&[u8]),
) -> Result<(), Fault> {
    let widths: Option<Vec<usize>> =
        table.columns.iter().map(|column| even_width(table.pool, column)).collect();
    let record = widths.as_ref().map_or(0, |widths| widths.iter().sum::<usize>());
    Fault::Columns.unless(widths.is_none() || record.checked_mul(table.rows) == Some(out.len()))?;
    let (height, mut cells, mut done) = ((TILE / table.columns.len()).max(16), Vec::new(), 0);
    for first in (0..table.rows).step_by(height) {
        let (rows, start) = (first..table.rows.min(first + height), done);
        if let Some(widths) = &widths {
            done += rows.len() * record;
            join_records(table, rows, widths, &mut out[start..done]);
        } else {
            vectorized!(kernel, || list_cells(table, rows, &mut cells));
            let (pool, out) = (&table.pool.bytes[..], &mut out[start..]);
            done += vectorized!(kernel, || join_spans(&cells, pool, out)).ok_or(Fault::Columns)?;
        }
        visit(&out[start..done]);
    }
    Fault::Columns.unless(done == out.len())
}

/// The length of a column's values, if they all have the same.
fn even_width(pool: &Pool, column: &Column) -> Option<usize> {
    let edges = &pool.edges[column.values.start..=column.values.end];
    let width = edges[1] - edges[0];
    let differing = |run: &[u32]| {
        run.array_windows().fold(0, |bits, [start, end]| bits | (end - start) ^ width)
    };
    // Most columns of text show their first odd value at once.
    (differing(&edges[..edges.len().min(64)]) == 0 && differing(edges) == 0)
        .then_some(width as usize)
}

/// Notes where each value of those rows starts and ends in the pool, in the order of the original.
#[inline(always)]
fn list_cells(table: Decoded, rows: Range<usize>, cells: &mut Vec<[u32; 2]>) {
    let width = table.columns.len();
    cells.resize(rows.len() * width, [0; 2]);
    for (first, column) in table.columns.iter().enumerate() {
        let edges = &table.pool.edges[column.values.start..=column.values.end];
        match column.indices {
            Some(at) => {
                // There are more columns than the CPU can follow by itself.
                let next_tile = table.indices.as_ptr().wrapping_add(at + rows.end);
                (0..rows.len()).step_by(32).for_each(|row| prefetch(next_tile.wrapping_add(row)));
                spread_spans(edges, &table.indices[at..][rows.clone()], &mut cells[first..], width)
            }
            None => {
                let spans = edges[rows.start..=rows.end].array_windows();
                spans.enumerate().for_each(|(row, &span)| cells[first + row * width] = span);
            }
        }
    }
}

/// Where each value's place is known beforehand, a column is one short loop of fixed copies.
fn join_records(table: Decoded, rows: Range<usize>, widths: &[usize], out: &mut [u8]) {
    let (record, mut offset) = (widths.iter().sum(), 0);
    for (column, &width) in table.columns.iter().zip(widths) {
        let values = &table.pool.bytes[table.pool.edges[column.values.start] as usize..];
        let (indices, rows) = (column.indices.map(|at| &table.indices[at..]), rows.clone());
        // Copying too much does no harm where a later column of the same row follows.
        let scatter = match Some(width.next_power_of_two()).filter(|&wide| wide <= record - offset)
        {
            Some(1) => scatter::<1>,
            Some(2) => scatter::<2>,
            Some(4) => scatter::<4>,
            Some(8) => scatter::<8>,
            Some(16) => scatter::<16>,
            Some(32) => scatter::<32>,
            _ => scatter::<0>,
        };
        scatter((values, width), indices, rows, record, &mut out[offset..]);
        offset += width;
    }
}

/// Copies `N` bytes for each value, or just its width if `N` is 0.
fn scatter<const N: usize>(
    (values, width): (&[u8], usize),
    indices: Option<&[u16]>,
    rows: Range<usize>,
    record: usize,
    out: &mut [u8],
) {
    let (length, mut place) = (if N > 0 { N } else { width }, 0);
    let mut put = |index: usize| {
        out[place..place + length].copy_from_slice(&values[index * width..index * width + length]);
        place += record;
    };
    match indices {
        Some(indices) => indices[rows].iter().for_each(|&index| put(index.into())),
        None => rows.for_each(put),
    }
}
