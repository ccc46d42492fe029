//! Finds the table among the rows: its titles, the names of its columns, and its body.

use anyhow::{Context, Result, ensure};

use super::cells::Row;
use super::headings::{MAX_HEADINGS, names_symbols, names_weights};
use super::numbers::{has_digit, is_number};
use super::{EXCERPT, sideways};

/// What people and programs write where a number is missing.
const NO_VALUE: [&str; 9] = ["", "?", "inf", "infinity", "n/a", "na", "nan", "none", "null"];

pub struct Table {
    /// Of the columns. Empty if the table has none.
    pub names: Vec<String>,
    pub rows: Vec<Row>,
    /// `None` for the output of `uniq -c`.
    pub separator: Option<u8>,
}

impl Table {
    pub fn name(&self, column: usize) -> &str {
        self.names.get(column).map_or("", |name| name.trim())
    }

    /// Takes the titles and the names out of the rows. `wanted` is what `--columns` gave.
    pub fn find_body(
        &mut self,
        wanted: Option<&[String; 2]>,
        notes: &mut Vec<String>,
    ) -> Result<()> {
        ensure!(self.rows.iter().any(Row::has_weight), "no line has a symbol and its weight");
        let Some(is_spaced) = self.separator.map(|mark| mark == b' ') else { return Ok(()) };
        let turned = sideways::turn(&self.rows, is_spaced)?;
        let count = turned
            .as_ref()
            .map_or_else(|| count_headings(&self.rows, wanted, is_spaced), |it| it.0);
        let headings: Vec<Row> = self.rows.drain(..count).collect();
        for row in &headings {
            let text = row.filled().collect::<Vec<&str>>().join(" ");
            notes.push(format!("line {}: skipped as a heading: {text:.EXCERPT$}", row.line));
        }
        let first = self
            .rows
            .first()
            .context("there are headings, but no line has a symbol and its weight")?;
        if let Some((_, names, body)) = turned {
            notes.push(format!("line {}: read as the symbols of a table on its side", first.line));
            (self.names, self.rows) = (names, body);
            return Ok(());
        }
        // Group names may stand above the names, and units below.
        let names = headings.into_iter().max_by_key(|row| {
            let known =
                row.filled().filter(|cell| names_symbols(cell) || names_weights(cell)).count();
            (has_wanted(row, wanted), row.filled().count() > 1, known, row.filled().count())
        });
        self.names = names.filter(|row| row.cells.len() > 1).map_or(Vec::new(), |row| row.cells);
        line_up(self);
        Ok(())
    }
}

/// The names come last, or before their units: a lone cell after them lacks its weight.
fn count_headings(rows: &[Row], wanted: Option<&[String; 2]>, is_spaced: bool) -> usize {
    let leading = &rows[..rows.len().min(MAX_HEADINGS)];
    let start = sure_names(leading, wanted).map_or(0, |index| index + 1);
    let likely = leading[start..].iter().take_while(|row| is_heading(row, is_spaced)).count();
    let wide =
        leading[..start + likely].iter().rposition(|row| row.filled().count() > 1 || !row.has(0));
    wide.map_or(start + likely, |index| start.max(index + 1))
}

/// Finds names that hold numbers, or that come after titles which do.
fn sure_names(rows: &[Row], wanted: Option<&[String; 2]>) -> Option<usize> {
    let first_data = rows.iter().position(Row::has_weight).unwrap_or(rows.len());
    let is_names = |row: &Row| {
        let has_both = row.filled().any(names_symbols) && row.filled().any(names_weights);
        has_both && !row.has_weight() || has_wanted(row, wanted)
    };
    // Lines such as `Year,2024` are data, unless an empty line or their wording sets them apart.
    let is_apart = |index: usize| {
        let is_caption = |row: &Row| row.cell(0).to_lowercase().starts_with("table");
        index <= first_data
            || rows[index - 1].line + 1 < rows[index].line
            || rows[first_data..index].iter().all(is_caption)
    };
    let named = (0..rows.len()).find(|&index| is_names(&rows[index]) && is_apart(index));
    named.or(has_numbers_for_names(&rows[0]).then_some(0))
}

/// As in `letter,2019,2020`, and in the `,0,1` that pandas writes.
fn has_numbers_for_names(row: &Row) -> bool {
    let rest = &row.cells[1..];
    let counts_up = rest.iter().zip(0..).all(|(cell, number)| *cell == format!("{number}"));
    let is_wide = rest.len() > 1 && rest.iter().all(|cell| is_number(cell));
    !row.has(0) && counts_up || names_symbols(row.cell(0)) && is_wide
}

fn has_wanted(row: &Row, wanted: Option<&[String; 2]>) -> bool {
    let is_in_row =
        |name: &String| row.filled().any(|cell| cell.to_lowercase() == name.to_lowercase());
    let names = || wanted.into_iter().flatten().filter(|name| name.parse::<usize>().is_err());
    names().count() > 0 && names().all(is_in_row)
}

/// A symbol whose weight is missing or mistyped must not pass for a heading.
fn is_heading(row: &Row, is_spaced: bool) -> bool {
    let cells: Vec<&str> = row.filled().collect();
    let starts_with_symbol = cells[0].chars().count() == 1;
    let is_weight = |cell: &&str| {
        let cell = cell.trim_start_matches(['.', '-']).to_lowercase();
        cell.starts_with(char::is_numeric)
            || cell.starts_with('#') && cell.len() > 1 && !names_symbols(&cell)
            || starts_with_symbol && has_digit(&cell)
            || NO_VALUE.contains(&cell.as_str())
    };
    match cells[..] {
        // A unit, under the weights only.
        [unit] if !row.has(0) => {
            !(has_digit(unit) || starts_with_symbol && unit.starts_with(char::is_alphabetic))
        }
        [_] => !starts_with_symbol && !row.has_weight(),
        // A sentence, which may mention a number.
        [_, _, _, _, ..] if is_spaced => {
            !starts_with_symbol && !cells[1..3].iter().any(|cell| is_number(cell))
        }
        _ => !cells.iter().any(is_weight) && !cells[1].split(' ').any(is_number),
    }
}

/// Where people line columns up by eye, as with several tabs, empty cells are only padding.
fn line_up(table: &mut Table) {
    let places = |row: &Row| -> Vec<usize> {
        (0..row.cells.len()).filter(|&column| !row.cell(column).is_empty()).take(2).collect()
    };
    // White space right before a number may be its symbol, and so stays.
    let may_move = |row: &Row| match places(row)[..] {
        [first, _] => first == 0 || !row.has(first - 1) || !is_number(row.cell(first)),
        _ => false,
    };
    let pairs = || table.rows.iter().filter(|row| may_move(row));
    let first = pairs().next().map(places);
    let is_ragged = pairs().any(|row| Some(places(row)) != first);
    let widest = table.rows.iter().map(|row| row.filled().count()).max().unwrap_or(0);
    let named = table.names.iter().filter(|name| !name.trim().is_empty()).count();
    if is_ragged && named <= widest && pairs().all(Row::is_pair) {
        let rows = table.rows.iter_mut().filter(|row| may_move(row));
        for cells in rows.map(|row| &mut row.cells).chain([&mut table.names]) {
            cells.retain(|cell| !cell.trim().is_empty());
        }
    }
    // Names of several words cannot be matched to columns. pandas leaves its first column unnamed.
    let matching = table.rows.iter().filter(|row| row.cells.len() == named).count();
    if table.separator == Some(b' ') && 2 * matching <= table.rows.len() {
        match table.rows[0].cell(0) {
            "0" if named + 1 == widest && named > 1 => table.names.insert(0, String::new()),
            _ => table.names.clear(),
        }
    }
}
