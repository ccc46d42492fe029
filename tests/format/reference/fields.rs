//! "Model 4: fields".

use super::body::{Setting, nested_bytes};
use super::input::{Input, signed};
use super::series::read_series;
use super::{Verdict, must, supported};

const MAX_COLUMNS: usize = 4096;
const MAX_CELLS: usize = 2_097_152;
const MAX_LIST: usize = 65_536;

pub struct Column {
    values: Vec<Vec<u8>>,
    /// For each row, the place of its value.
    places: Vec<usize>,
}

impl Column {
    pub fn value(&self, row: usize) -> &[u8] {
        &self.values[self.places[row]]
    }
}

pub fn decode_fields(input: &mut Input, size: usize, setting: Setting) -> Verdict<Vec<u8>> {
    let (rows, column_count) = (input.count()?, input.count()?);
    must(rows != 0 && column_count != 0, "a table has rows and columns")?;
    must(column_count <= MAX_COLUMNS, "the columns are within their limit")?;
    must(rows * column_count <= MAX_CELLS.min(size), "the cells are within their limit")?;
    let mut room = size;
    let mut columns = Vec::new();
    for _ in 0..column_count {
        columns.push(read_column(input, rows, &mut room, setting)?);
    }

    let mut original = Vec::new();
    for row in 0..rows {
        for column in &columns {
            original.extend(column.value(row));
            must(original.len() <= size, "the table is no longer than its part")?;
        }
    }
    must(original.len() == size, "the table has the part's size")?;
    Ok(original)
}

pub fn read_column(
    input: &mut Input,
    rows: usize,
    room: &mut usize,
    setting: Setting,
) -> Verdict<Column> {
    let kind = input.u8()?;
    supported(kind <= 2)?;
    if kind == 0 {
        let values = read_series(input, rows, room, setting)?;
        return Ok(Column { values, places: (0..rows).collect() });
    }
    let listed = input.count()?;
    must((1..=rows.min(MAX_LIST)).contains(&listed), "D is from 1 to R and within the limit")?;
    let values = read_series(input, listed, room, setting)?;
    let mut places = read_numbers(input, rows, setting)?;
    if kind == 2 {
        let mut index = 0;
        for place in &mut places {
            index = (index + signed(*place)).rem_euclid(65_536);
            *place = index as usize;
        }
    }
    must(places.iter().all(|&place| place < listed), "a row's number or index is under D")?;
    Ok(Column { values, places })
}

fn read_numbers(input: &mut Input, rows: usize, setting: Setting) -> Verdict<Vec<usize>> {
    let d = 256 - usize::from(input.u8()?);
    let symbols = nested_bytes(input, rows, setting)?;
    let others = symbols.iter().filter(|&&s| usize::from(s) >= d).count();
    let low_bytes = nested_bytes(input, others, setting)?;
    let mut low_bytes = Input::new(&low_bytes);
    let number =
        |s: usize| Ok(if s < d { s } else { d + 256 * (s - d) + usize::from(low_bytes.u8()?) });
    symbols.into_iter().map(usize::from).map(number).collect()
}
