//! A table on its side: the symbols in one row, and their weights in a row below.

use anyhow::{Result, ensure};

use super::cells::Row;
use super::headings::{MAX_HEADINGS, names_neither, names_symbols, names_weights};
use super::numbers::{has_digit, is_number};

/// The symbols, their weights, and a few codes or shares.
const MAX_ROWS: usize = 8;

/// The place of the row of symbols, the names of the rows, and a row for each symbol.
type Turned = (usize, Vec<String>, Vec<Row>);

/// Turns the table upright, if it is on its side.
pub fn turn(rows: &[Row], is_spaced: bool) -> Result<Option<Turned>> {
    let Some((top, count)) = find_symbols(rows, is_spaced) else { return Ok(None) };
    let line = rows[top + 1].line;
    let mut turned: Vec<Row> = (0..count).map(|_| Row { line, cells: Vec::new() }).collect();
    let mut names = Vec::new();
    for row in &rows[top..] {
        let cells = without_empty_end(row);
        // Spaces cut up a name such as `Frequency (in thousands)`.
        let stub = cells.len().checked_sub(count).filter(|&stub| {
            let name = &cells[..stub];
            let filled = name.iter().filter(|cell| !cell.trim().is_empty()).count();
            (is_spaced || filled <= 1) && !name.iter().any(|cell| is_number(cell))
        });
        let (name, values) = cells.split_at(stub.unwrap_or(0));
        let has_name_for_symbol =
            values.first().is_some_and(|first| names_symbols(first)) && name.is_empty();
        ensure!(
            stub.is_some() && !has_name_for_symbol,
            "line {}: the table is on its side, but its rows differ in length",
            row.line
        );
        names.push(name.join(" "));
        turned.iter_mut().zip(values).for_each(|(row, value)| row.cells.push(value.clone()));
    }
    Ok(Some((top, names, turned)))
}

/// The place of the row of symbols, and how many it has.
fn find_symbols(rows: &[Row], is_spaced: bool) -> Option<(usize, usize)> {
    // Symbols may be digits, so a row that is named for them is not taken for the weights.
    let mut leading = rows.iter().enumerate().take(MAX_HEADINGS).skip(1);
    let (below, name, values) = leading.find_map(|(index, row)| {
        let (name, values) = name_and_values(row, is_spaced)?;
        (!names_symbols(&name)).then_some((index, name, values))
    })?;
    let (count, height) = (values.len(), rows.len() - below);
    let above = without_empty_end(&rows[below - 1]);
    let (stub, symbols) = above.split_at(above.len().saturating_sub(count));
    let stub = stub.join(" ");
    let has_headings = symbols.iter().any(|cell| names_weights(cell) || names_neither(cell));
    let is_mostly_numbers =
        |cells: &[String]| 2 * cells.iter().filter(|cell| is_number(cell)).count() > cells.len();
    let is_named = names_weights(&name) && (stub.trim().is_empty() || names_symbols(&stub));
    let are_characters =
        symbols.iter().all(|cell| !cell.is_empty() && cell.trim().chars().count() <= 1);
    let has_the_shape = symbols.len() == count
        && if are_characters { count > height } else { count > 2 && height == 1 }
        && is_mostly_numbers(values)
        && 2 * symbols.iter().filter(|cell| is_number(cell)).count() < count;
    let is_low =
        values.iter().filter(|cell| has_digit(cell)).count() > 1 && height <= count.min(MAX_ROWS);
    (is_low && (is_named || has_the_shape && !has_headings)).then_some((below - 1, count))
}

/// Parts a row that has numbers into what names it and the rest.
fn name_and_values(row: &Row, is_spaced: bool) -> Option<(String, &[String])> {
    let cells = without_empty_end(row);
    let first_number = cells.iter().position(|cell| is_number(cell))?;
    let first_filled = cells.iter().position(|cell| !cell.trim().is_empty())?;
    let start = if is_spaced { first_number } else { first_number.min(first_filled + 1) };
    Some((cells[..start].join(" "), &cells[start..]))
}

fn without_empty_end(row: &Row) -> &[String] {
    &row.cells[..row.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)]
}
