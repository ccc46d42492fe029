//! Reads numbers as different countries write them: `1,234.5`, `1.234,5`, `1 234,5`.

use super::super::number::{Fraction, NOT_A_NUMBER, is_well_grouped, split_suffix};

/// Marks that group thousands wherever they are used.
const GROUPING: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];
pub const MARKS: [DecimalMark; 2] = [DecimalMark::Point, DecimalMark::Comma];

/// The mark before the decimals. The other of the two groups thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    Point,
    Comma,
}

/// The place of a cell that cannot be read, and what completes "the weight ...".
pub type Fault = (usize, &'static str);

impl DecimalMark {
    fn read(self, cell: &str, is_percentage: bool) -> Result<Fraction, &'static str> {
        let (decimal, thousands) = if self == Self::Point { ('.', ',') } else { (',', '.') };
        let is_grouping = |mark: char| mark == thousands || GROUPING.contains(&mark);
        // A spreadsheet marks a number kept as text with an apostrophe.
        let (digits, suffix) = split_suffix(cell.trim().trim_matches(['"', '\'']));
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

    pub fn read_all(self, cells: &[&str], are_percentages: bool) -> Result<Vec<Fraction>, Fault> {
        let read = |(index, cell): (usize, &&str)| {
            self.read(cell, are_percentages).map_err(|reason| (index, reason))
        };
        cells.iter().enumerate().map(read).collect()
    }
}

pub fn has_digit(cell: &str) -> bool {
    cell.contains(char::is_numeric)
}

/// Whether a cell is meant as a number, even one that cannot be a weight.
pub fn is_number(cell: &str) -> bool {
    has_digit(cell) && MARKS.iter().any(|mark| mark.read(cell, false) != Err(NOT_A_NUMBER))
}
