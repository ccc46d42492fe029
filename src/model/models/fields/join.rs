//! Putting the values of the columns back into rows.

use crate::error::Fault;
use crate::kernel::lanes::{chunk_at, chunk_at_mut};
use crate::kernel::{Kernel, vectorized};
use crate::model::columns::Column;
use crate::model::columns::values::{Pool, copy, copy_exactly};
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
            list_cells(table, rows, &mut cells);
            let is_short = out.len() < 8 * table.rows * table.columns.len();
            let (pool, out) = (&table.pool.bytes[..], &mut out[start..]);
            done += vectorized!(kernel, || {
                if is_short {
                    join_cells::<16>(&cells, pool, out)
                } else {
                    join_cells::<32>(&cells, pool, out)
                }
            })?;
        }
        visit(&out[start..done]);
    }
    Fault::Columns.unless(done == out.len())
}

/// The length of a column's values, if they all have the same.
fn even_width(pool: &Pool, column: &Column) -> Option<usize> {
    let edges = &pool.edges[column.values.start..=column.values.end];
    let width = edges[1] - edges[0];
    let differing = edges
        .iter()
        .zip(&edges[1..])
        .fold(0, |differing, (start, end)| differing | (end - start) ^ width);
    (differing == 0).then_some(width as usize)
}

/// Notes where each value of those rows starts and ends in the pool, in the order of the original.
#[inline(never)]
fn list_cells(table: Decoded, rows: Range<usize>, cells: &mut Vec<[u32; 2]>) {
    let width = table.columns.len();
    cells.resize(rows.len() * width, [0; 2]);
    for (first, column) in table.columns.iter().enumerate() {
        let (edges, mut place) = (&table.pool.edges[column.values.start..], first);
        let mut put = |index: usize| {
            cells[place] = *edges[index..index + 2].as_array().unwrap_or(&[0; 2]);
            place += width;
        };
        match column.indices {
            Some(at) => {
                table.indices[at..][rows.clone()].iter().for_each(|&index| put(index.into()))
            }
            None => rows.clone().for_each(put),
        }
    }
}

/// Copies `N` bytes at a time, and lets each value overwrite the excess of the last. Gives the size.
#[inline(always)]
fn join_cells<const N: usize>(
    cells: &[[u32; 2]],
    pool: &[u8],
    out: &mut [u8],
) -> Result<usize, Fault> {
    let mut done = 0;
    let mut rest = cells;
    while let Some(([start, end], later)) = rest.split_first().map(|(&cell, later)| (cell, later)) {
        if let Some((four, later)) = rest.split_first_chunk()
            && let Some(length) = join_four::<N>(four, pool, out, done)
        {
            (rest, done) = (later, done + length);
            continue;
        }
        rest = later;
        let (start, length) = (start as usize, (end - start) as usize);
        let is_copied = copy_exactly::<N>(pool, start, out, done)
            && (length <= N
                || length <= N + 32 && copy_exactly::<32>(pool, start + N, out, done + N));
        if !is_copied {
            std::hint::cold_path();
            Fault::Columns.unless(done + length <= out.len())?;
            copy(pool, start..start + length, out, done);
        }
        done += length;
    }
    Ok(done)
}

/// Joins four values of up to `N` bytes. All the loads come first, since a CPU that is kept from
/// speculating past a store would wait for each value's place before it fetches the next.
#[inline(always)]
fn join_four<const N: usize>(
    cells: &[[u32; 2]; 4],
    pool: &[u8],
    out: &mut [u8],
    at: usize,
) -> Option<usize> {
    let mut loaded = [([0; N], 0); 4];
    for (loaded, &[start, end]) in loaded.iter_mut().zip(cells) {
        *loaded = (*chunk_at(pool, start as usize)?, (end - start) as usize);
    }
    let room = chunk_at_mut::<{ 256 + 32 }>(out, at)
        .filter(|_| loaded.iter().all(|&(_, length)| length <= N))?;
    let mut filled = 0u8;
    for (value, length) in loaded {
        room[usize::from(filled)..][..N].copy_from_slice(&value);
        filled += length as u8;
    }
    Some(filled.into())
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
