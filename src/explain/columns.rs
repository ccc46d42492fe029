//! Lines up a table by the width that its text takes in a terminal.

use unicode_width::UnicodeWidthStr;

#[derive(Clone, Copy)]
pub(super) enum Align {
    Left,
    Right,
}

/// Each of the `rows` has a cell under every heading.
pub(super) fn table(headings: &[(&str, Align)], rows: impl Iterator<Item = Vec<String>>) -> String {
    let names = headings.iter().map(|&(name, _)| name.to_owned()).collect();
    let rows: Vec<Vec<String>> = [names].into_iter().chain(rows).collect();
    let mut lines = vec![String::new(); rows.len()];
    for (column, (_, align)) in headings.iter().enumerate() {
        let width = rows.iter().map(|row| row[column].width()).max().unwrap_or(0);
        for (line, cell) in lines.iter_mut().zip(rows.iter().map(|row| &row[column])) {
            let padding = " ".repeat(width - cell.width());
            *line += &match align {
                Align::Left => format!("{cell}{padding}  "),
                Align::Right => format!("{padding}{cell}  "),
            };
        }
    }
    lines.iter().map(|line| format!("{}\n", line.trim_end())).collect()
}
