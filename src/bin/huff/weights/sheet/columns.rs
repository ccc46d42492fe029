//! Picks the column of the symbols and that of the weights.

use anyhow::{Context, Result, bail, ensure};

use super::cells::Row;
use super::excerpt::excerpt;
use super::headings::{
    may_name_weights, names_neither, names_symbols, names_weights, names_whole_counts,
};
use super::numbers::{has_digit, is_number};
use super::profile::{Column, describe, list};
use super::table::Table;

const MAX_COLUMNS: usize = 256;
const ADVICE: &str = "choose with --columns SYMBOL,WEIGHT";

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
    let columns: Vec<Column> = used.into_iter().map(|place| Column::of(table, place)).collect();
    let picked = match wanted {
        Some([symbol, weight]) => [find(table, width, symbol)?, find(table, width, weight)?],
        None if table.separator.is_none() => {
            if columns.len() == 2 && columns[1].cells.iter().all(|cell| is_number(cell)) {
                notes.push("the counts are taken to come first, as from uniq -c".to_owned());
            }
            [1, 0]
        }
        None => infer(&columns, notes)?,
    };
    ensure!(picked[0] != picked[1], "--columns names the same column twice");
    let others: Vec<&Column> =
        columns.iter().filter(|other| !picked.contains(&other.place)).collect();
    if wanted.is_none() && !others.is_empty() {
        notes.push(format!("not read: column {}", list(&others)));
    }
    Ok(picked)
}

/// By number, or else by heading.
fn find(table: &Table, width: usize, wanted: &str) -> Result<usize> {
    if let Some(number) = wanted.parse::<usize>().ok().filter(|n| (1..=width).contains(n)) {
        return Ok(number - 1);
    }
    let mut places =
        (0..width).filter(|&at| table.name(at).to_lowercase() == wanted.to_lowercase());
    let place = places.next().with_context(|| {
        let all: Vec<String> = (0..width).map(|at| describe(at, table.name(at))).collect();
        format!("--columns: there is no column '{wanted}', only {}", excerpt(&all.join(", ")))
    })?;
    ensure!(places.next().is_none(), "--columns: several columns are '{wanted}'; give its number");
    Ok(place)
}

fn infer(columns: &[Column], notes: &mut Vec<String>) -> Result<[usize; 2]> {
    ensure!(columns.len() > 1, "no line has a symbol and its weight");
    let mut open: Vec<&Column> = columns.iter().collect();
    // Set aside row numbers and codewords, as long as two columns are left.
    if let [first, second, _, ..] = open[..]
        && first.numbers_the_rows()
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
    open.retain(|column| column.place != weight.place);
    let mut symbols = narrow(open.clone(), |column| names_symbols(column.name));
    if first_two.contains(&weight.place) {
        symbols = narrow(symbols, |column| first_two.contains(&column.place));
    }
    let symbols = narrow(symbols, |column| !column.is_numeric);
    let [symbol] = symbols[..] else {
        bail!("the symbols may be in column {}; {ADVICE}", list(&symbols))
    };
    // A number that was cut at its comma or space leaves digits in a column with no name.
    let is_stray = |column: &&Column| {
        column.place != symbol.place
            && column.name.is_empty()
            && column.cells.iter().any(|cell| has_digit(cell))
    };
    if let Some(stray) = open.into_iter().find(is_stray) {
        bail!(
            "column {} has digits too, which may belong to the weights; quote the numbers, or {ADVICE}",
            stray.place + 1
        );
    }
    Ok([symbol.place, weight.place])
}

fn weights_among<'a>(open: &[&'a Column<'a>], notes: &mut Vec<String>) -> Result<&'a Column<'a>> {
    let is_named = |column: &Column| may_name_weights(column.name);
    let mut likely =
        narrow(open.to_vec(), |column| column.is_numeric || open.len() > 2 && is_named(column));
    likely = narrow(narrow(likely, is_named), |column| !names_symbols(column.name));
    likely = narrow(likely, |column| open.len() > 2 && !names_neither(column.name));
    likely = narrow(likely, |column| names_whole_counts(column.name));
    match likely[..] {
        [only] => Ok(only),
        // Nothing tells the first two columns apart but their order.
        [first, second]
            if second.place == open[1].place
                && !(open.len() > 2 && is_named(first))
                && !open[2..].iter().any(|other| names_symbols(other.name)) =>
        {
            let [symbol, weight] = [first, second].map(|column| column.place + 1);
            notes.push(format!(
                "column {symbol} is taken for the symbols; --columns {weight},{symbol} reads the weights first"
            ));
            Ok(second)
        }
        _ => bail!("the weights may be in column {}; {ADVICE}", list(&likely)),
    }
}

/// Keeps the columns that pass the test, unless none does.
fn narrow<'a>(
    mut columns: Vec<&'a Column<'a>>,
    test: impl Fn(&Column<'a>) -> bool,
) -> Vec<&'a Column<'a>> {
    if columns.iter().any(|column| test(column)) {
        columns.retain(|column| test(column));
    }
    columns
}
