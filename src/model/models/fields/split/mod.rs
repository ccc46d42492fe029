//! The second step: cutting rows into values, column by column.

mod scanner;

pub(super) use scanner::{Dialect, Scanner};

use super::MAX_CELLS;
use crate::kernel::lanes::{count_of, list_places};
use crate::kernel::{Kernel, STEP, vectorized};
use crate::model::columns::values::Values;
use crate::wire::scratch_of;
use scanner::Marks;
use std::ops::Range;

/// The most rows and values that the encoder puts in a part. More would need memory, and save next
/// to nothing.
const MAX_ROWS: usize = 1 << 18;
const USUAL_CELLS: usize = 1 << 20;

/// A column is *steady* if this many sampled values are equal, and have at most this many bytes.
const STEADY_PICKS: usize = 128;
const MAX_STEADY_LENGTH: usize = 16;

/// A row that lacks this many values is a *stub*. Empty values would break the runs and the small
/// deltas of every column, so stubs get none while they are under 1/N of the rows.
const STUB_LACKS: usize = 4;
const STUB_SHARE: usize = 16;

/// The separators in this many bytes are listed at a time, which keeps branches out of that loop.
const BATCH: usize = 2 << 10;

/// How to cut a table.
#[derive(Clone, Debug)]
pub(super) enum Cutting {
    Text {
        dialect: Dialect,
        columns: usize,
    },
    /// The width of each field.
    Binary(Vec<usize>),
}

impl Cutting {
    pub fn columns(&self) -> usize {
        match self {
            Cutting::Text { columns, .. } => *columns,
            Cutting::Binary(widths) => widths.len(),
        }
    }
}

/// The rows at the front of some bytes.
pub(super) struct Grid<'a> {
    pub bytes: &'a [u8],
    pub rows: usize,
    cutting: &'a Cutting,
    /// For text, a line of `stride` numbers for each column: 0, and then where each value ends.
    cuts: &'a mut [u32],
    stride: usize,
}

impl<'a> Grid<'a> {
    /// Takes as many rows as one part may have.
    pub fn new(
        kernel: Kernel,
        bytes: &'a [u8],
        cutting: &'a Cutting,
        cuts: &'a mut Vec<u32>,
    ) -> Self {
        let most_cells = match cutting {
            Cutting::Binary(_) => MAX_CELLS,
            Cutting::Text { .. } => (bytes.len() / 4).clamp(USUAL_CELLS, MAX_CELLS),
        };
        let most_rows = (most_cells.min(bytes.len()) / cutting.columns()).min(MAX_ROWS);
        match *cutting {
            Cutting::Binary(ref widths) => {
                let width: usize = widths.iter().sum();
                let rows = most_rows.min(bytes.len() / width);
                let cuts = scratch_of(cuts, 2 * rows);
                Grid { bytes: &bytes[..rows * width], rows, cutting, cuts, stride: rows }
            }
            Cutting::Text { dialect, columns } => {
                let lines = vectorized!(kernel, || count_of(dialect.line_end, bytes));
                let most_rows = most_rows.min(lines + 1);
                // An odd number of cache lines keeps the columns from evicting each other.
                let stride = (most_rows + 1).next_multiple_of(32) + 16;
                let cuts = scratch_of(cuts, stride * columns);
                cuts[stride * (columns - 1)] = 0;
                let rows =
                    vectorized!(kernel, || cut_text(bytes, dialect, most_rows, cuts, stride));
                let size = cuts[stride * (columns - 1) + rows] as usize;
                Grid { bytes: &bytes[..size], rows, cutting, cuts, stride }
            }
        }
    }

    /// The columns to code, as ranges of those that were cut. In text, one that hardly ever changes
    /// goes with the next, where it costs no bits and no time.
    pub fn groups(&mut self) -> Vec<Range<usize>> {
        let (count, mut groups, mut first) = (self.cutting.columns(), Vec::new(), 0);
        for end in 1..=count {
            let is_text = matches!(self.cutting, Cutting::Text { .. });
            if !(is_text && end < count && is_steady(self.values(first..end))) {
                groups.push(std::mem::replace(&mut first, end)..end);
            }
        }
        groups
    }

    /// The values that those neighbouring columns have together.
    pub fn values(&mut self, columns: Range<usize>) -> Values<'_> {
        let Grid { bytes, rows, stride, .. } = *self;
        let Cutting::Binary(widths) = self.cutting else {
            let starts = match columns.start {
                0 => &self.cuts[self.cuts.len() - stride..][..rows],
                first => &self.cuts[(first - 1) * stride + 1..][..rows],
            };
            let ends = &self.cuts[(columns.end - 1) * stride + 1..][..rows];
            return Values { bytes, starts, ends, width: None };
        };
        let [offset, step] =
            [columns.start, widths.len()].map(|n| widths[..n].iter().sum::<usize>() as u32);
        let ((starts, ends), width) = (self.cuts.split_at_mut(rows), widths[columns].iter().sum());
        let mut place = offset;
        for (start, end) in starts.iter_mut().zip(&mut *ends) {
            (*start, *end, place) = (place, place + width as u32, place + step);
        }
        Values { bytes, starts, ends, width: Some(width) }
    }
}

fn is_steady(values: Values) -> bool {
    let usual = values.get(values.len() / 2);
    usual.len() <= MAX_STEADY_LENGTH
        && values.picks(STEADY_PICKS).all(|row| values.get(row) == usual)
}

/// Fills in the cuts of up to `most_rows` rows, and gives their number.
///
/// A short row ends with empty values, and the last value of a long one takes the rest. A rare
/// stub, or a line with no separator such as a title, joins the first value of the next row.
#[inline(always)]
fn cut_text(
    bytes: &[u8],
    dialect: Dialect,
    most_rows: usize,
    cuts: &mut [u32],
    stride: usize,
) -> usize {
    let columns = cuts.len() / stride;
    let mut put_row = |row: usize, inner: &[u32], end: u32| {
        let inner = &inner[..inner.len().min(columns - 1)];
        let mut place = row + 1;
        for &cut in inner {
            cuts[place] = cut;
            place += stride;
        }
        for _ in inner.len()..columns {
            cuts[place] = end;
            place += stride;
        }
    };
    // The cuts of the row under way, then those of a batch. For each line, the index of its last cut.
    let (mut waiting, mut lasts) = (vec![0; columns + BATCH + STEP], vec![0; BATCH + STEP]);
    let (mut scanner, mut count, mut rows, mut stubs, mut done) =
        (Scanner::new(bytes, dialect), 0, 0, 0, 0);
    let mut line_start = 0;
    for _ in (0..=bytes.len()).step_by(BATCH) {
        let (mut lines, mut first) = (0, 0);
        for _ in 0..BATCH / STEP {
            let Some(marks) = scanner.next() else { break };
            list_line_ends(&marks, count as u32, &mut lasts[lines..]);
            count += list_places(marks.cuts, marks.start as u32 + 1, &mut waiting[count..]);
            lines += marks.line_ends.count_ones() as usize;
        }
        for last in lasts[..lines].iter().map(|&last| last as usize) {
            let values = last + 1 - first;
            let line =
                std::mem::replace(&mut line_start, waiting[last] as usize)..waiting[last] as usize;
            if dialect.separator == dialect.line_end && values < columns {
                continue;
            }
            if dialect.is_quoted
                && values < columns
                && rows < most_rows
                && count_of(b'"', &bytes[line]) > 0
                && let Some(inner) =
                    cuts_despite_quotes(bytes, done..waiting[last], dialect, columns)
            {
                done = waiting[last];
                put_row(rows, &inner, done);
                rows += 1;
            } else if values > 1 || columns == 1 {
                if rows == most_rows {
                    return rows;
                }
                let is_stub = values + STUB_LACKS <= columns;
                stubs += usize::from(is_stub);
                if !is_stub || stubs * STUB_SHARE >= rows {
                    done = waiting[last];
                    put_row(rows, &waiting[first..last], done);
                    rows += 1;
                }
            }
            first = last + 1;
        }
        count = (count - first).min(columns - 1);
        waiting.copy_within(first..first + count, 0);
    }
    if rows < most_rows && (done as usize) < bytes.len() {
        put_row(rows, &waiting[..count], bytes.len() as u32);
        rows += 1;
    }
    rows
}

/// For each line end in a step, writes `first` plus the number of cuts before it. Two are always
/// written, so that only very short lines cost a wrong branch.
#[inline(always)]
fn list_line_ends(marks: &Marks, first: u32, lasts: &mut [u32]) {
    let mut ends = marks.line_ends;
    for pair in lasts[..STEP].as_chunks_mut::<2>().0 {
        for last in pair {
            *last = first + (marks.cuts & ends.wrapping_sub(1) & !ends).count_ones();
            ends &= ends.wrapping_sub(1);
        }
        if ends == 0 {
            break;
        }
    }
}

/// A stray quote, as for inches, hides the rest of its row. Gives the inner cuts of the last line
/// in `row`, if it has just the right number when quotes count for nothing.
#[cold]
fn cuts_despite_quotes(
    bytes: &[u8],
    row: Range<u32>,
    dialect: Dialect,
    columns: usize,
) -> Option<Vec<u32>> {
    let places = (row.start..row.end - 1).rev();
    let line = places.take_while(|&place| bytes[place as usize] != dialect.line_end);
    let separators = line.filter(|&place| bytes[place as usize] == dialect.separator);
    let mut inner: Vec<u32> = separators.map(|place| place + 1).take(columns).collect();
    inner.reverse();
    (inner.len() + 1 == columns).then_some(inner)
}
