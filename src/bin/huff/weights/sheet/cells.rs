//! Cuts text into rows of cells.

use anyhow::{Result, ensure};

use super::numbers::{has_digit, is_number};

/// Twice the symbols that there may be. It bounds the work on a file that is no table.
const MAX_ROWS: usize = 1 << 17;

pub struct Row {
    pub line: usize,
    /// As written, since white space can be a symbol.
    pub cells: Vec<String>,
}

impl Row {
    /// Without the white space around it. A row that ends early has empty cells.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell.trim())
    }

    /// Whether the cell holds anything, if only white space.
    pub fn has(&self, column: usize) -> bool {
        self.cells.get(column).is_some_and(|cell| !cell.is_empty())
    }

    /// The cells that hold more than white space.
    pub fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(|cell| cell.trim()).filter(|cell| !cell.is_empty())
    }

    /// Whether it has a number and something beside it.
    pub fn has_weight(&self) -> bool {
        self.cells.iter().filter(|cell| !cell.is_empty()).count() > 1
            && self.filled().any(is_number)
    }

    /// Whether it is a symbol and a number, and after them at most remarks.
    pub fn is_pair(&self) -> bool {
        self.filled().count() > 1
            && self.filled().take(2).any(is_number)
            && !self.filled().skip(2).any(has_digit)
    }

    /// Whether it is empty, a `#` comment, or a fence or rule from Markdown or a terminal.
    fn is_ignored(&self, separator: u8) -> bool {
        let Some(first) = self.filled().next() else { return true };
        let draws = |mark: char| "-=+: ".contains(mark) || ('─'..='╿').contains(&mark);
        let is_rule = self.filled().all(|cell| cell.chars().all(draws))
            && self.filled().any(|cell| cell.chars().count() >= 3);
        // `#` is also a symbol, the start of one, and the heading of a column of row numbers.
        let is_a_cell = match separator {
            b' ' => self.filled().nth(1).is_some_and(is_number),
            _ => self.is_pair() || self.filled().count() > 1 && !first.contains(' '),
        };
        is_rule || first.starts_with("```") || first.starts_with('#') && !is_a_cell
    }
}

/// Cuts at `separator`, with CSV quoting, and leaves out the lines that hold no data.
pub fn split(text: &str, separator: u8) -> Result<Vec<Row>> {
    let text = if separator == b' ' { &text.replace('\t', "  ") } else { text };
    let mut reader = csv::ReaderBuilder::new();
    reader.has_headers(false).flexible(true).delimiter(separator);
    // Quotation marks that do not pair up are symbols, typed by hand.
    reader.quoting(text.matches('"').count().is_multiple_of(2));
    let mut rows = Vec::new();
    let (mut line, mut counted) = (1, 0);
    // The reader's iterator would copy, for every row, as much room as the widest one needed.
    let (mut reader, mut fields) = (reader.from_reader(text.as_bytes()), csv::StringRecord::new());
    while reader.read_record(&mut fields)? {
        // The reader's own position stops short of the line ends before a record.
        let before = fields.position().map_or(counted, |position| position.byte() as usize);
        let start = text.len() - text[before..].trim_start_matches(['\r', '\n']).len();
        let passed = &text[counted..start];
        line += passed.matches(['\n', '\r']).count() - passed.matches("\r\n").count();
        counted = start;
        let row = Row { line, cells: fields.iter().map(str::to_owned).collect() };
        if !row.is_ignored(separator) {
            rows.push(row);
        }
        ensure!(rows.len() <= MAX_ROWS, "there are more than {MAX_ROWS} rows");
    }
    match separator {
        b' ' => close_gaps(&mut rows),
        b'|' => rows.iter_mut().for_each(remove_frame),
        _ => {}
    }
    Ok(rows)
}

/// A run of spaces is one gap. In a table that is lined up, a single space may be none.
fn close_gaps(rows: &mut [Row]) {
    let words = |row: &Row| row.cells.iter().filter(|cell| !cell.is_empty()).cloned().collect();
    let phrases = |row: &Row| {
        let runs = row.cells.split(String::is_empty).filter(|run| !run.is_empty());
        runs.map(|run| run.join(" ")).collect()
    };
    let common_width = |cut: &dyn Fn(&Row) -> Vec<String>| {
        let mut widths = rows.iter().filter(|row| row.has_weight()).map(|row| cut(row).len());
        widths.next().filter(|&first| first > 1 && widths.all(|width| width == first))
    };
    let lined_up = common_width(&phrases);
    let width = common_width(&words).or(lined_up);
    for row in rows {
        let phrases: Vec<String> = phrases(row);
        let is_heading = lined_up == width && phrases.len() > 1 && !row.has_weight();
        row.cells = if Some(phrases.len()) == width || width.is_some() && is_heading {
            phrases
        } else {
            words(row)
        };
    }
}

/// Takes off Markdown's outer bars, and the padding around a space.
fn remove_frame(row: &mut Row) {
    if row.cells.len() > 3 && row.cell(0).is_empty() && row.cell(row.cells.len() - 1).is_empty() {
        row.cells.pop();
        row.cells.remove(0);
        let blanks = row.cells.iter_mut().filter(|cell| cell.bytes().all(|byte| byte == b' '));
        blanks.for_each(|cell| cell.truncate(1));
    }
}

/// Reads the output of `uniq -c`: a right-aligned count, a space, and a symbol that may be anything.
pub fn counted_lines(text: &str) -> Option<Vec<Row>> {
    const GNU_WIDTH: usize = 7;
    const BSD_WIDTH: usize = 4;
    let lines = || text.lines().zip(1..).filter(|(text, _)| !text.trim().is_empty());
    let with_width = |width: usize| {
        let row = |(text, line): (&str, usize)| {
            let padded = text.trim_start_matches(' ');
            let (count, symbol) = padded.split_once([' ', '\t']).unwrap_or((padded, ""));
            let is_aligned = text.len() - padded.len() == width.saturating_sub(count.len());
            // Other tables are often as narrow as BSD's, but have numbers after another gap.
            let is_lined_up = width == BSD_WIDTH && symbol.contains(' ') && has_digit(symbol);
            (is_aligned && !is_lined_up && count.parse::<u64>().is_ok() && !symbol.contains('\r'))
                .then(|| Row { line, cells: vec![count.to_owned(), symbol.to_owned()] })
        };
        lines().map(row).collect::<Option<Vec<Row>>>()
    };
    let is_padded = lines().any(|(text, _)| text.starts_with(' '));
    is_padded.then(|| with_width(GNU_WIDTH).or_else(|| with_width(BSD_WIDTH)))?
}
