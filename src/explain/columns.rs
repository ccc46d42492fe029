//! Lines up a table by the width that its text takes in a terminal.

use unicode_width::UnicodeWidthStr;

#[derive(Clone, Copy)]
pub(super) enum Align {
    Left,
    Right,
}

pub(super) struct Columns {
    aligns: Vec<Align>,
    /// The headings, then the body. Each row has a cell for every column.
    pub rows: Vec<Vec<String>>,
}

impl Columns {
    pub fn new(headings: &[(&str, Align)]) -> Self {
        let (names, aligns) =
            headings.iter().map(|&(name, align)| (name.to_owned(), align)).unzip();
        Self { aligns, rows: vec![names] }
    }

    pub fn render(&self) -> String {
        let widest = |column: usize| self.rows.iter().map(|row| row[column].width()).max();
        let widths: Vec<usize> = (0..self.aligns.len()).filter_map(widest).collect();
        let mut text = String::new();
        for row in &self.rows {
            let mut line = String::new();
            for ((cell, width), align) in row.iter().zip(&widths).zip(&self.aligns) {
                let padding = " ".repeat(width - cell.width());
                line += &match align {
                    Align::Left => format!("{cell}{padding}  "),
                    Align::Right => format!("{padding}{cell}  "),
                };
            }
            text += line.trim_end();
            text.push('\n');
        }
        text
    }
}
