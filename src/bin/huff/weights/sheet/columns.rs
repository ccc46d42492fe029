//! Picks the column of the symbols and that of the weights.

use anyhow::{Result, bail, ensure};

use super::EXCERPT;
use super::cells::Row;
use super::headings::{
    is_total, may_name_weights, names_neither, names_symbols, names_weights, names_whole_counts,
};
use super::numbers::{has_digit, is_number};
use super::table::Table;

const MAX_COLUMNS: usize = 256;
const ADVICE: &str = "choose with --columns SYMBOL,WEIGHT";

#[derive(Clone, Copy)]
struct Column<'a> {
    place: usize,
    name: &'a str,
    /// Whether at least half of the cells are numbers. The others get an error of their own.
    is_numeric: bool,
}

/// Gives the places of the two. `wanted` is what `--columns` gave.
pub fn pick(
    table: &Table,
    wanted: Option<&[String; 2]>,
    notes: &mut Vec<String>,
) -> Result<[usize; 2]> {
    // Weights that are all missing must not give way to another column.
    let is_used = |&place: &usize| {
        names_weights(table.name(place)) || table.rows.iter().any(|row| !row.cell(place).is_empty())
    };
    let last_place = |row: &Row| (0..row.cells.len()).rfind(|&place| row.has(place));
    let width = table.rows.iter().filter_map(last_place).max().map_or(0, |last| last + 1);
    let width = width.max(table.names.len());
    ensure!(width <= MAX_COLUMNS, "there are more than {MAX_COLUMNS} columns");
    // Symbols that are all white space count only where there are no others.
    let mut used: Vec<usize> = (0..width).filter(is_used).collect();
    if used.len() < 2 {
        used = (0..width).filter(|&place| table.rows.iter().any(|row| row.has(place))).collect();
    }
    let rows = match &table.rows[..] {
        [rows @ .., last] if !rows.is_empty() && last.filled().any(is_total) => rows,
        rows => rows,
    };
    let numbers = |place| rows.iter().filter(|row| is_number(row.cell(place))).count();
    let column = |place| Column {
        place,
        name: table.name(place),
        is_numeric: 2 * numbers(place) >= rows.len(),
    };
    let (all, mut columns) = ((0..width).map(column), Vec::from_iter(used.into_iter().map(column)));
    let picked = match wanted {
        Some([symbol, weight]) => {
            [find(all.clone().collect(), symbol)?, find(all.collect(), weight)?]
        }
        None if table.separator.is_none() => {
            if columns.len() == 2 && numbers(1) == rows.len() {
                notes.push("the counts are taken to come first, as from uniq -c".to_owned());
            }
            [1, 0]
        }
        None => infer(columns.clone(), rows, notes)?,
    };
    ensure!(picked[0] != picked[1], "--columns names the same column twice");
    columns.retain(|other| !picked.contains(&other.place));
    if wanted.is_none() && !columns.is_empty() {
        notes.push(format!("not read: column {}", list(&columns)));
    }
    Ok(picked)
}

/// By number, or else by heading.
fn find(all: Vec<Column>, wanted: &str) -> Result<usize> {
    let by_number = wanted.parse().ok().filter(|number| (1..=all.len()).contains(number));
    let named = all.iter().filter(|column| column.name.to_lowercase() == wanted.to_lowercase());
    match (by_number, &named.collect::<Vec<&Column>>()[..]) {
        (Some(number), _) => Ok(number - 1),
        (_, [only]) => Ok(only.place),
        (_, []) => bail!("--columns: there is no column '{wanted}', only {}", list(&all)),
        _ => bail!("--columns: several columns are '{wanted}'; give its number"),
    }
}

fn infer(mut open: Vec<Column>, rows: &[Row], notes: &mut Vec<String>) -> Result<[usize; 2]> {
    ensure!(open.len() > 1, "no line has a symbol and its weight");
    // Set aside row numbers and codewords, as long as two columns are left.
    let counts_from = |place, start: usize| {
        rows.iter().zip(start..).all(|(row, n)| row.cell(place).parse() == Ok(n))
    };
    if let [first, second, _, ..] = open[..]
        && (counts_from(first.place, 0) || counts_from(first.place, 1))
        && !names_symbols(first.name)
        && !may_name_weights(first.name)
        && open[1..].iter().any(|column| column.is_numeric || may_name_weights(column.name))
        && (!second.is_numeric || ["", "#"].contains(&first.name) && !second.name.is_empty())
    {
        open.remove(0);
    }
    // One of the first two may hold the symbols whatever it is called, unless another is named so.
    let kept = if open.iter().any(|column| names_symbols(column.name)) { 0 } else { 2 };
    while open.len() > 2
        && let Some(index) = open[kept..].iter().rposition(|column| names_neither(column.name))
    {
        open.remove(kept + index);
    }

    let weight = weights_among(&open, notes)?;
    let first_two = [open[0].place, open[1].place];
    open.retain(|column| column.place != weight);
    let mut symbols = open.clone();
    narrow(&mut symbols, |column| names_symbols(column.name));
    narrow(&mut symbols, |column| first_two.contains(&weight) && first_two.contains(&column.place));
    narrow(&mut symbols, |column| !column.is_numeric);
    let [symbol] = symbols[..] else {
        bail!("the symbols may be in column {}; {ADVICE}", list(&symbols))
    };
    // A number that was cut at its comma or space leaves digits in a column with no name.
    open.retain(|column| column.place != symbol.place && column.name.is_empty());
    open.retain(|column| rows.iter().any(|row| has_digit(row.cell(column.place))));
    ensure!(
        open.is_empty(),
        "column {} has digits too, which may belong to the weights; quote the numbers, or {ADVICE}",
        list(&open)
    );
    Ok([symbol.place, weight])
}

fn weights_among(open: &[Column], notes: &mut Vec<String>) -> Result<usize> {
    let (is_named, mut likely) = (|column: &Column| may_name_weights(column.name), open.to_vec());
    narrow(&mut likely, |column| column.is_numeric || open.len() > 2 && is_named(column));
    narrow(&mut likely, is_named);
    narrow(&mut likely, |column| !names_symbols(column.name));
    narrow(&mut likely, |column| open.len() > 2 && !names_neither(column.name));
    narrow(&mut likely, |column| names_whole_counts(column.name));
    match likely[..] {
        [only] => Ok(only.place),
        // Nothing tells the first two columns apart but their order.
        [first, second]
            if second.place == open[1].place
                && !(open.len() > 2 && is_named(&first))
                && !open[2..].iter().any(|other| names_symbols(other.name)) =>
        {
            let [symbol, weight] = [first, second].map(|column| column.place + 1);
            notes.push(format!(
                "column {symbol} is taken for the symbols; --columns {weight},{symbol} reads the weights first"
            ));
            Ok(second.place)
        }
        _ => bail!("the weights may be in column {}; {ADVICE}", list(&likely)),
    }
}

/// Keeps the columns that pass the test, unless none does.
fn narrow(columns: &mut Vec<Column>, test: impl Fn(&Column) -> bool) {
    if columns.iter().any(&test) {
        columns.retain(test);
    }
}

/// Numbers and names, for a message.
fn list(columns: &[Column]) -> String {
    let describe = |it: &Column| format!("{} ({})", it.place + 1, it.name).replace(" ()", "");
    format!("{:.EXCERPT$}", columns.iter().map(describe).collect::<Vec<String>>().join(", "))
}
