//! What the cells of one column look like.

use super::excerpt::excerpt;
use super::headings;
use super::numbers::is_number;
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

    pub fn numbers_the_rows(&self) -> bool {
        let from =
            |first: usize| self.cells.iter().zip(first..).all(|(cell, n)| cell.parse() == Ok(n));
        from(0) || from(1)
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
