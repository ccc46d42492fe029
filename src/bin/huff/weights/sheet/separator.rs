//! Finds what separates the cells.

use anyhow::{Result, bail};

use super::EXCERPT;
use super::cells::{self, Row};
use super::headings::{MAX_HEADINGS, names_symbols, names_weights};
use super::numbers::{has_digit, is_number};
use super::table::Table;

/// Of those that fit equally well, the first is taken.
const SEPARATORS: [u8; 7] = *b"\t;,=:| ";

/// Cuts at the separator that is given, or that fits best.
pub fn cut(text: &str, given: Option<u8>) -> Result<Table> {
    let (rows, separator) = match (given, cells::counted_lines(text)) {
        (Some(separator), _) => (cells::split(text, separator)?, Some(separator)),
        (None, Some(rows)) => (rows, None),
        (None, None) => best_fit(text)?,
    };
    // Two quotation marks that were meant as symbols swallow the rows between them.
    let holds_rows = |cell: &String| cell.contains(['\n', '\r']) && has_digit(cell);
    if let Some(Row { line, .. }) = rows.iter().find(|row| row.cells.iter().any(holds_rows)) {
        bail!("line {line}: a quotation runs past the line; write a quotation mark as \\x22");
    }
    Ok(Table { names: Vec::new(), rows, separator })
}

/// The separator that sets a number apart in the most rows, or else the one that gives headings.
fn best_fit(text: &str) -> Result<(Vec<Row>, Option<u8>)> {
    let (mut best, mut best_fit) = ((Vec::new(), None), (0, false));
    for separator in SEPARATORS {
        let rows = cells::split(text, separator)?;
        let is_spaced = separator == b' ';
        let data: Vec<&Row> =
            rows.iter().filter(|row| row.has_weight() && !(is_spaced && is_prose(row))).collect();
        if data.is_empty() || is_spaced && 2 * best_fit.0 >= data.len() && only_follows_marks(&data)
        {
            continue;
        }
        let fit = (data.len(), has_headings(&rows));
        let rivals_commas = fit == best_fit && best.1 == Some(b',');
        if fit > best_fit || rivals_commas && has_commas_in_numbers(&data, &best.0)? {
            (best, best_fit) = ((rows, Some(separator)), fit);
        }
    }
    Ok(best)
}

/// As in `Letters of the year 2020`.
fn is_prose(row: &Row) -> bool {
    !row.filled().take(3).any(is_number) && row.filled().filter(|cell| is_number(cell)).count() == 1
}

fn has_headings(rows: &[Row]) -> bool {
    let words =
        || rows.iter().take(MAX_HEADINGS).flat_map(Row::filled).filter(|cell| !has_digit(cell));
    words().any(names_symbols) && words().any(names_weights)
}

/// Whether most spaces are as in `a, 45` or `a = 45`, where something else is the separator.
fn only_follows_marks(data: &[&Row]) -> bool {
    let has_mark = |row: &&&Row| {
        let inner = row.cells[..row.cells.len() - 1].iter().enumerate();
        let mut cells = inner.filter(|(place, cell)| *place > 0 || cell.len() > 1);
        cells.any(|(_, cell)| cell.ends_with([',', ';', ':', '=', '|']))
    };
    2 * data.iter().filter(has_mark).count() > data.len()
}

/// Tells `a 0,5` from `item 1,45`, given the rows that another separator and the comma make.
/// Symbols of one character speak for the first, and a heading with a comma for the second.
fn has_commas_in_numbers(data: &[&Row], at_commas: &[Row]) -> Result<bool> {
    let doubtful = data.iter().find_map(|row| {
        Some((row.line, row.filled().find(|cell| cell.contains(',') && is_number(cell))?))
    });
    let Some((line, number)) = doubtful else { return Ok(false) };
    if data.iter().all(|row| row.cell(0).chars().count() == 1 && !is_number(row.cell(0))) {
        return Ok(true);
    }
    let names = at_commas.iter().take_while(|row| !row.has_weight()).last();
    if names.is_some_and(|names| names.filled().count() == 2) && data.len() > 1 {
        return Ok(false);
    }
    bail!(
        "line {line}: the comma in '{number:.EXCERPT$}' may be part of the number or separate the columns; \
         name the separator with --separator"
    )
}
