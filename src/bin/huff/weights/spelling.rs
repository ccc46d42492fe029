//! Numbers as different countries write them: `1,234.5`, `1.234,5`, `1 234,5`.

use super::number::{Fraction, NOT_A_NUMBER};

/// Marks that group thousands wherever they are used.
const GROUPING: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// The mark before the decimals. The other of the two groups thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    Point,
    Comma,
}

impl DecimalMark {
    /// The error completes "the weight ...".
    pub fn read(self, cell: &str) -> Result<Fraction, &'static str> {
        let (decimal, thousands) = if self == Self::Point { ('.', ',') } else { (',', '.') };
        let is_grouping = |mark: char| mark == thousands || GROUPING.contains(&mark);
        // A spreadsheet marks a number kept as text with an apostrophe.
        let cell = cell.trim().trim_matches(['"', '\'']);
        let digits = cell.trim_end_matches('%').trim_end();
        let (whole, places) = digits.split_at(digits.find(decimal).unwrap_or(digits.len()));
        let groups: Vec<&str> = whole.split(is_grouping).collect();
        if places.contains(thousands) || !is_well_grouped(&groups) {
            return Err(NOT_A_NUMBER);
        }
        let percent = &cell[digits.len()..];
        Fraction::parse(&format!("{}{}{percent}", groups.concat(), places.replace(decimal, ".")))
    }
}

/// Whether a cell is meant as a number, even one that cannot be a weight.
pub fn is_number(cell: &str) -> bool {
    [DecimalMark::Point, DecimalMark::Comma].iter().any(|mark| mark.read(cell) != Err(NOT_A_NUMBER))
}

/// Threes, or as in India twos before the last three.
fn is_well_grouped(groups: &[&str]) -> bool {
    let [first, middle @ .., last] = groups else { return true };
    let is_digits = |group: &&str| group.bytes().all(|digit| digit.is_ascii_digit());
    groups.iter().all(is_digits)
        && (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && middle.iter().all(|group| (2..=3).contains(&group.len()))
        && last.len() == 3
}
