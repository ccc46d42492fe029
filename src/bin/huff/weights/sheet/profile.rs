//! What the cells of one column look like.

use std::collections::HashSet;

use super::excerpt::excerpt;
use super::headings;
use super::numbers::{self, is_number};
use super::table::Table;

pub struct Column<'a> {
    pub place: usize,
    pub name: &'a str,
    /// Without a last row that may be the total.
    pub cells: Vec<&'a str>,
    /// Whether at least half of the cells are numbers. The others get an error of their own.
    pub is_numeric: bool,
}

impl<'a> Column<'a> {
    pub fn of(table: &'a Table, place: usize) -> Self {
        let rows = match &table.rows[..] {
            [rows @ .., last] if !rows.is_empty() && last.filled().any(headings::is_total) => rows,
            rows => rows,
        };
        let cells: Vec<&str> = rows.iter().map(|row| row.cell(place)).collect();
        let is_numeric = 2 * cells.iter().filter(|cell| is_number(cell)).count() >= cells.len();
        Self { place, name: table.name(place), cells, is_numeric }
    }

    pub fn is_distinct(&self) -> bool {
        let filled = || self.cells.iter().filter(|cell| !cell.is_empty());
        filled().collect::<HashSet<_>>().len() == filled().count()
    }

    pub fn numbers_the_rows(&self) -> bool {
        let from =
            |first: usize| self.cells.iter().zip(first..).all(|(cell, n)| cell.parse() == Ok(n));
        from(0) || from(1)
    }

    /// Whether the cells are bits, with the lengths of a full prefix code.
    pub fn is_a_code(&self) -> bool {
        let is_bits = |cell: &&str| cell.bytes().all(|digit| matches!(digit, b'0' | b'1'));
        let kraft_sum: f64 = self.cells.iter().map(|cell| 0.5f64.powi(cell.len() as i32)).sum();
        self.cells.iter().all(is_bits) && self.is_distinct() && kraft_sum == 1.0
    }

    /// Whether this holds whole counts, and `other` holds their shares, rounded.
    pub fn has_shares_in(&self, other: &Self) -> bool {
        let shares = |column: &Self| {
            let values = numbers::approximate(&column.cells)?;
            let sum: f64 = values.iter().sum();
            Some((sum, values.into_iter().map(move |value| value / sum)))
        };
        let (Some((_, own)), Some((sum, others))) = (shares(self), shares(other)) else {
            return false;
        };
        self.cells.iter().all(|cell| cell.parse::<u64>().is_ok())
            && [1.0, 100.0].iter().any(|whole| (sum / whole - 1.0).abs() < 0.02)
            && own.zip(others).all(|(own, other)| (own - other).abs() < 0.01)
    }
}

/// Numbers and names, for a message.
pub fn list(columns: &[&Column]) -> String {
    let described: Vec<String> =
        columns.iter().map(|column| describe(column.place, column.name)).collect();
    excerpt(&described.join(", "))
}

pub fn describe(place: usize, name: &str) -> String {
    if name.is_empty() { format!("{}", place + 1) } else { format!("{} ({name})", place + 1) }
}
