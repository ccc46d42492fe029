//! `--weights-file`: two columns, as an editor or a spreadsheet saves them.
//!
//! Skipped headings and totals are named on stderr. What can be read in two ways is an error.

use std::io::Read;

use anyhow::{Result, anyhow, bail, ensure};

use super::number::{Fraction, NOT_A_NUMBER, Row};
use super::spelling::{DecimalMark, is_number};
use super::{decoding, pairs};
use crate::terminal::failure::complain;

/// Of those that fit equally well, the first is taken.
const SEPARATORS: [u8; 7] = *b"\t;,=:| ";
/// A title, a subtitle and the column names fit well within this.
const MOST_HEADINGS: usize = 5;
/// What people and programs write where a number is missing.
const NO_VALUE: [&str; 9] = ["", "?", "inf", "infinity", "n/a", "na", "nan", "none", "null"];
const TOTAL_LABELS: [&[u8]; 3] = [b"total", b"sum", b"grand total"];

/// The cells of one row that hold something.
struct Record {
    line: usize,
    cells: Vec<String>,
}

impl Record {
    /// Whether it has a symbol and a number, and after them at most remarks.
    fn is_pair(&self) -> bool {
        let [first, second, rest @ ..] = &self.cells[..] else { return false };
        (is_number(first) || is_number(second)) && !rest.iter().any(|cell| has_digit(cell))
    }

    fn is_comment(&self) -> bool {
        // A table copied from Markdown may have a fence, and a rule under its heading.
        let first = self.cells[0].trim_start_matches([' ', ':']);
        ["#", "```", "---"].iter().any(|mark| first.starts_with(mark)) && !self.is_pair()
    }

    /// A symbol whose weight is missing or mistyped must not pass for a heading.
    fn is_heading(&self, separator: u8) -> bool {
        let starts_with_symbol = self.cells[0].trim().chars().count() <= 1;
        let is_weight = |cell: &String| {
            let cell = cell.trim().trim_start_matches(['.', '-']).to_lowercase();
            cell.starts_with(|first: char| first.is_numeric() || first == '#')
                || starts_with_symbol && has_digit(&cell)
                || NO_VALUE.contains(&cell.as_str())
        };
        match self.cells.len() {
            1 => !starts_with_symbol,
            4.. if separator == b' ' => !starts_with_symbol,
            _ => !self.cells.iter().any(is_weight) && !self.cells[1].split(' ').any(is_number),
        }
    }
}

fn has_digit(cell: &str) -> bool {
    cell.contains(char::is_numeric)
}

/// Reads labels and weights. `name` is the file's, for the notes.
pub fn read(file: impl Read, name: &str) -> Result<Vec<Row>> {
    let text = decoding::read_text(file)?;
    let separator = find_separator(&text)?;
    let mut records = split(&text, separator)?;
    records.retain(|record| !record.is_comment());
    ensure!(records.iter().any(Record::is_pair), "no line has just a symbol and its weight");
    let headings = take_headings(&mut records, separator);
    check_columns(&records)?;
    put_labels_first(&mut records);
    let weights = read_weights(&records, separator)?;
    let labels = records.iter().map(|record| pairs::label(&record.cells[0]));
    let mut rows: Vec<Row> = labels.zip(weights).collect();

    let note = |record: &Record, remark: &str| {
        complain(format_args!("{name}: line {}: {remark}", record.line));
    };
    for heading in &headings {
        note(heading, &format!("skipped as a heading: {}", heading.cells.join(" ")));
    }
    if let Some(record) = records.iter().find(|record| record.cells.len() > 2) {
        note(record, "only the first two columns are read");
    }
    if let Some(record) = records.last()
        && let Some(((label, last), others)) = rows.split_last()
        && TOTAL_LABELS.iter().any(|total| label.eq_ignore_ascii_case(total))
    {
        let sum: f64 = others.iter().map(|(_, weight)| weight.approximate()).sum();
        // Rounded shares do not add up exactly.
        if (last.approximate() - sum).abs() <= sum / 100.0 {
            note(record, "skipped as the total");
            rows.pop();
        } else {
            note(record, "read as a symbol, since it is not the total of the others");
        }
    }
    Ok(rows)
}

/// Removes titles and column names. The names come last: a lone cell after them lacks its weight.
fn take_headings(records: &mut Vec<Record>, separator: u8) -> Vec<Record> {
    let leading = records.iter().take(MOST_HEADINGS);
    let candidates = leading.take_while(|record| record.is_heading(separator)).count();
    let names = records[..candidates].iter().rposition(|record| record.cells.len() > 1);
    records.drain(..names.map_or(candidates, |index| index + 1)).collect()
}

/// The separator that makes a pair of the most rows.
fn find_separator(text: &str) -> Result<u8> {
    let (mut best, mut most_pairs) = (b',', 0);
    for separator in SEPARATORS {
        let mut pairs = split(text, separator)?;
        pairs.retain(Record::is_pair);
        if pairs.len() > most_pairs {
            (best, most_pairs) = (separator, pairs.len());
        } else if (best, most_pairs) == (b',', pairs.len())
            && let Some(Record { line, cells }) =
                pairs.iter().find(|pair| pair.cells[1].contains(',') && is_number(&pair.cells[1]))
        {
            bail!(
                "line {line}: the comma in '{}' may be part of the number or separate the columns; \
                 separate them with tabs",
                cells[1]
            );
        }
    }
    Ok(best)
}

fn split(text: &str, separator: u8) -> Result<Vec<Record>> {
    let mut reader = csv::ReaderBuilder::new();
    reader.has_headers(false).flexible(true).delimiter(separator);
    // Quotation marks that do not pair up are symbols, typed by hand.
    reader.quoting(text.matches('"').count().is_multiple_of(2));
    let mut records = Vec::new();
    let (mut line, mut counted) = (1, 0);
    for fields in reader.from_reader(text.as_bytes()).records() {
        let fields = fields?;
        // The reader's own position stops short of the line ends before a record.
        let before = fields.position().map_or(counted, |position| position.byte() as usize);
        let start = text.len() - text[before..].trim_start_matches(['\r', '\n']).len();
        line += decoding::line_ends(&text[counted..start]);
        counted = start;
        let mut cells: Vec<&str> = fields.iter().filter(|cell| !cell.trim().is_empty()).collect();
        // White space before a lone number is its symbol.
        if let [weight] = cells[..]
            && is_number(weight)
            && let Some(blank) = fields.iter().take_while(|&c| c != weight).find(|c| !c.is_empty())
        {
            cells.insert(0, blank);
        }
        if !cells.is_empty() {
            records.push(Record { line, cells: cells.into_iter().map(str::to_owned).collect() });
        }
    }
    Ok(records)
}

fn check_columns(records: &[Record]) -> Result<()> {
    for Record { line, cells } in records {
        ensure!(
            cells.len() >= 2 && !cells[2..].iter().any(|cell| has_digit(cell)),
            "line {line}: expected 2 columns, a symbol and its weight, but found {}",
            cells.len()
        );
        ensure!(
            !cells.iter().any(|cell| cell.trim().contains(['\n', '\r'])),
            "line {line}: a quotation runs past the line; write a quotation mark as \\x22"
        );
    }
    Ok(())
}

/// Swaps the columns if the weights come first, as they do from `uniq -c`.
fn put_labels_first(records: &mut [Record]) {
    let numbers = |column: usize| records.iter().filter(|r| is_number(&r.cells[column])).count();
    if numbers(0) == records.len() && 2 * numbers(1) < records.len() {
        records.iter_mut().for_each(|record| record.cells.swap(0, 1));
    }
}

/// Reads the whole column with one decimal mark, so that `0,5` settles what `1,234` means.
fn read_weights(records: &[Record], separator: u8) -> Result<Vec<Fraction>> {
    let with_mark = |mark: DecimalMark| -> Result<Vec<Fraction>, (usize, &'static str)> {
        let read = |(index, record): (usize, &Record)| {
            mark.read(&record.cells[1]).map_err(|reason| (index, reason))
        };
        records.iter().enumerate().map(read).collect()
    };
    let complaint = |index: usize, reason: &str| {
        let Record { line, cells } = &records[index];
        anyhow!("line {line}: the weight '{}' {reason}", cells[1].trim())
    };
    match (with_mark(DecimalMark::Point), with_mark(DecimalMark::Comma)) {
        (Ok(weights), Err(_)) | (Err(_), Ok(weights)) => Ok(weights),
        (Err(point), Err(comma)) => {
            let (index, reason) = point.max(comma);
            let is_mixed = reason == NOT_A_NUMBER && is_number(&records[index].cells[1]);
            Err(complaint(
                index,
                if is_mixed { "has another decimal mark than those above" } else { reason },
            ))
        }
        (Ok(point), Ok(comma)) => match point.iter().zip(&comma).position(|(a, b)| a != b) {
            // Where a comma is the decimal mark, spreadsheets separate columns with something else.
            Some(index) if separator != b',' => Err(complaint(
                index,
                "may have thousands or decimals; remove the mark, or add a 0 to the decimals",
            )),
            _ => Ok(point),
        },
    }
}
