//! Reads a column of numbers as different countries write them: `1,234.5`, `1.234,5`, `1 234,5`.

use anyhow::{Result, anyhow};

use super::super::number::{Fraction, NOT_A_NUMBER, is_well_grouped, split_suffix};
use super::excerpt;
use super::headings::{names_percentages, names_whole_counts};
use super::table::Table;

/// Marks that group thousands wherever they are used.
const GROUPING: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];
const MARKS: [DecimalMark; 2] = [DecimalMark::Point, DecimalMark::Comma];

/// The mark before the decimals. The other of the two groups thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    Point,
    Comma,
}

/// The place of a cell that cannot be read, and what completes "the weight ...".
type Fault = (usize, &'static str);

impl DecimalMark {
    fn read(self, cell: &str, is_percentage: bool) -> Result<Fraction, &'static str> {
        let (decimal, thousands) = if self == Self::Point { ('.', ',') } else { (',', '.') };
        let is_grouping = |mark: char| mark == thousands || GROUPING.contains(&mark);
        // A spreadsheet marks a number kept as text with an apostrophe.
        let cell: String = cell.trim().trim_matches(['"', '\'']).chars().map(narrow).collect();
        let (digits, suffix) = split_suffix(&cell);
        let (whole, places) = digits.split_at(digits.find(decimal).unwrap_or(digits.len()));
        let groups: Vec<&str> = whole.split(is_grouping).collect();
        // A percentage has no thousands.
        let may_group = !is_percentage && suffix != "%";
        if places.contains(thousands)
            || groups.len() > 1 && !(may_group && is_well_grouped(&groups))
        {
            return Err(NOT_A_NUMBER);
        }
        Fraction::parse(&format!("{}{}{suffix}", groups.concat(), places.replace(decimal, ".")))
    }

    fn read_all(self, cells: &[&str], are_percentages: bool) -> Result<Vec<Fraction>, Fault> {
        let read = |(index, cell): (usize, &&str)| {
            self.read(cell, are_percentages).map_err(|reason| (index, reason))
        };
        cells.iter().enumerate().map(read).collect()
    }
}

/// Turns the full-width forms that East Asian keyboards type into ASCII.
fn narrow(mark: char) -> char {
    match mark {
        '！'..='～' => char::from((u32::from(mark) - u32::from('！')) as u8 + b'!'),
        _ => mark,
    }
}

pub fn has_digit(cell: &str) -> bool {
    cell.contains(char::is_numeric)
}

/// Whether a cell is meant as a number, even one that cannot be a weight.
pub fn is_number(cell: &str) -> bool {
    has_digit(cell) && MARKS.iter().any(|mark| mark.read(cell, false) != Err(NOT_A_NUMBER))
}

/// The values under the first decimal mark that fits them all.
pub fn approximate(cells: &[&str]) -> Option<Vec<f64>> {
    let fractions = MARKS.iter().find_map(|mark| mark.read_all(cells, false).ok())?;
    Some(fractions.into_iter().map(Fraction::approximate).collect())
}

/// Reads the whole column with one decimal mark, so that `0,5` settles what `1,234` means.
pub fn read(
    table: &Table,
    column: usize,
    given: Option<DecimalMark>,
    notes: &mut Vec<String>,
) -> Result<Vec<Fraction>> {
    let cells: Vec<&str> = table.rows.iter().map(|row| row.cell(column)).collect();
    let heading = table.name(column);
    let describe = |(index, remark): Fault| {
        format!("line {}: the weight '{}' {remark}", table.rows[index].line, excerpt(cells[index]))
    };
    let refuse = |(index, reason): Fault| {
        let remark = match (reason == NOT_A_NUMBER && is_number(cells[index]), given) {
            (false, _) => reason,
            (true, Some(_)) => "does not fit --decimal",
            (true, None) => "has another decimal mark than those above",
        };
        anyhow!(describe((index, remark)))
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
    if let Some(weights) = names_percentages(heading).then(as_percentages).flatten() {
        return Ok(weights);
    }
    // Where a comma is the decimal mark, spreadsheets separate columns with something else.
    if table.separator == Some(b',') {
        return Ok(point);
    }
    match [point, comma].map(|weights| (weights.iter().all(|weight| weight.is_whole()), weights)) {
        [(true, weights), (false, _)] | [(false, _), (true, weights)]
            if names_whole_counts(heading) =>
        {
            notes.push(describe((
                index,
                "is read as thousands, since counts are whole; --decimal decides otherwise",
            )));
            Ok(weights)
        }
        _ => Err(anyhow!(describe((
            index,
            "may have thousands or decimals; say --decimal point or --decimal comma"
        )))),
    }
}
