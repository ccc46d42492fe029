//! `--weights-file`: a table, as an editor, a spreadsheet or a program saves it.
//!
//! Each step has a file: `decoding` makes text, `separator` cuts it into `cells`, `table` finds the
//! headings and the body, `columns` picks the symbols and the weights, and `weight_column`
//! reads the weights. `numbers` knows how a single number is written.

mod cells;
mod columns;
mod decoding;
mod headings;
mod numbers;
mod separator;
mod sideways;
mod table;
mod weight_column;

use std::io::Read;

use anyhow::{Result, ensure};
use encoding_rs::Encoding;

use super::{Entry, label};
use cells::Row;
pub use numbers::DecimalMark;

/// How many characters of the file a message quotes.
const EXCERPT: usize = 80;

/// What the person has settled, where a file could be read in several ways.
#[derive(Default)]
pub struct Choices {
    /// Of the symbols and of the weights, each a heading or a number from 1.
    pub columns: Option<[String; 2]>,
    pub separator: Option<u8>,
    pub decimal: Option<DecimalMark>,
    pub encoding: Option<&'static Encoding>,
}

/// Reads labels and weights, and adds to `notes` what it left out or assumed.
pub fn read(file: impl Read, choices: &Choices, notes: &mut Vec<String>) -> Result<Vec<Entry>> {
    let text = decoding::read_text(file, choices.encoding, notes)?;
    let mut table = separator::cut(&text, choices.separator)?;
    table.find_body(choices.columns.as_ref(), notes)?;
    let [symbol, weight] = columns::pick(&table, choices.columns.as_ref(), notes)?;
    check_rows(&table.rows, symbol, weight)?;
    let weights = weight_column::read(&table, weight, choices.decimal)?;
    let parse = |row: &Row| label::parse(row.cells.get(symbol).map_or("", String::as_str));
    let mut entries: Vec<Entry> = table.rows.iter().map(parse).zip(weights).collect();
    remove_total(&mut entries, table.rows.last().map_or(0, |row| row.line), notes)?;
    Ok(entries)
}

const NO_SYMBOL: &str = r"symbol is missing; a space can be written as ␣, and a comma as \x2C";

fn check_rows(rows: &[Row], symbol: usize, weight: usize) -> Result<()> {
    let longest =
        rows.iter().filter(|row| !row.cell(symbol).is_empty()).map(|row| row.cells.len()).max();
    for (index, row) in rows.iter().enumerate() {
        let expected = format!("line {}: expected 2 columns, a symbol and its weight", row.line);
        ensure!(!row.cell(weight).is_empty(), "{expected}, but the weight is missing");
        // In `4, ,` the symbol is the separator, and not the space before it.
        let is_padding =
            row.cell(symbol).is_empty() && longest.is_some_and(|cells| row.cells.len() > cells);
        let may_be_total = index > 0 && index + 1 == rows.len() && !is_padding;
        ensure!(row.has(symbol) && !is_padding || may_be_total, "{expected}, but the {NO_SYMBOL}");
    }
    Ok(())
}

fn remove_total(entries: &mut Vec<Entry>, line: usize, notes: &mut Vec<String>) -> Result<()> {
    let Some(((label, last), others)) = entries.split_last() else { return Ok(()) };
    if !label.is_empty() && !headings::is_total(&String::from_utf8_lossy(label)) {
        return Ok(());
    }
    let sum: f64 = others.iter().map(|(_, weight)| weight.approximate()).sum();
    // Rounded shares do not add up exactly.
    if (last.approximate() - sum).abs() <= sum / 100.0 {
        notes.push(format!("line {line}: skipped as the total"));
        entries.pop();
    } else {
        ensure!(!label.is_empty(), "line {line}: the {NO_SYMBOL}");
        notes.push(format!(
            "line {line}: read as a symbol, since it is not the total of the others"
        ));
    }
    Ok(())
}
