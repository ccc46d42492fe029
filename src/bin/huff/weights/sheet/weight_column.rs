//! Reads the column of weights, and settles which decimal mark it has.

use anyhow::{Result, anyhow};

use super::super::number::{Fraction, NOT_A_NUMBER};
use super::EXCERPT;
use super::headings::names_percentages;
use super::numbers::{DecimalMark, Fault, MARKS, is_number};
use super::table::Table;

/// Reads the whole column with one decimal mark, so that `0,5` settles what `1,234` means.
pub fn read(table: &Table, column: usize, given: Option<DecimalMark>) -> Result<Vec<Fraction>> {
    let cells: Vec<&str> = table.rows.iter().map(|row| row.cell(column)).collect();
    let error = |index: usize, remark: &str| {
        anyhow!("line {}: the weight '{:.EXCERPT$}' {remark}", table.rows[index].line, cells[index])
    };
    let refuse = |(index, reason): Fault| match given {
        _ if reason != NOT_A_NUMBER || !is_number(cells[index]) => error(index, reason),
        Some(_) => error(index, "does not fit --decimal"),
        None => error(index, "has another decimal mark than those above"),
    };
    if let Some(mark) = given {
        return mark.read_all(&cells, false).map_err(refuse);
    }
    let (point, comma) = match MARKS.map(|mark| mark.read_all(&cells, false)) {
        [Ok(weights), Err(_)] | [Err(_), Ok(weights)] => return Ok(weights),
        [Err(point), Err(comma)] => return Err(refuse(point.max(comma))),
        [Ok(point), Ok(comma)] => (point, comma),
    };
    let Some(index) = point.iter().zip(&comma).position(|(a, b)| a != b) else { return Ok(point) };
    let as_percentages = || MARKS.iter().find_map(|mark| mark.read_all(&cells, true).ok());
    let doubt = "may have thousands or decimals; say --decimal point or --decimal comma";
    let percentages = names_percentages(table.name(column)).then(as_percentages).flatten();
    // Where a comma is the decimal mark, spreadsheets separate columns with something else.
    percentages
        .or((table.separator == Some(b',')).then_some(point))
        .ok_or_else(|| error(index, doubt))
}
