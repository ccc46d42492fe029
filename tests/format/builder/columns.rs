//! Parts of the fields model.

use super::fields::{signed, varint};
use super::part::{Part, nested};
use super::series::Series;

#[derive(Clone)]
pub struct Column {
    /// The value for each row.
    pub cells: Vec<Vec<u8>>,
    pub bytes: Vec<u8>,
}

impl Column {
    pub fn plain(series: Series) -> Column {
        Column { cells: series.values, bytes: [vec![0], series.bytes].concat() }
    }

    pub fn listed(list: Series, e: u8, places: &[usize]) -> Column {
        Column::with_list(1, list, places, numbers(e, places))
    }

    /// Each step goes the shorter way round.
    pub fn stepped(list: Series, e: u8, places: &[usize]) -> Column {
        let step = |(to, from): (&usize, &usize)| signed(i64::from(to.wrapping_sub(*from) as i16));
        let steps: Vec<usize> = places.iter().zip([0].iter().chain(places)).map(step).collect();
        Column::with_list(2, list, places, numbers(e, &steps))
    }

    fn with_list(kind: u8, list: Series, places: &[usize], numbers: Vec<u8>) -> Column {
        // A place past the list gives the first value, as a careless decoder might.
        let cell = |&place: &usize| list.values.get(place).unwrap_or(&list.values[0]).clone();
        let cells = places.iter().map(cell).collect();
        Column {
            cells,
            bytes: [vec![kind], varint(list.values.len()), list.bytes, numbers].concat(),
        }
    }
}

fn numbers(e: u8, numbers: &[usize]) -> Vec<u8> {
    let d = 256 - usize::from(e);
    let (mut symbols, mut low_bytes) = (Vec::new(), Vec::new());
    for &number in numbers {
        let above = number.checked_sub(d);
        symbols.push(u8::try_from(above.map_or(number, |above| d + above / 256)).unwrap());
        low_bytes.extend(above.map(|above| above as u8));
    }
    [vec![e], nested(&symbols), nested(&low_bytes)].concat()
}

pub fn table(columns: &[Column]) -> Part {
    let rows = columns[0].cells.len();
    let row = |row: usize| columns.iter().flat_map(move |column| &column.cells[row]);
    let mut content = [varint(rows), varint(columns.len())].concat();
    content.extend(columns.iter().flat_map(|column| &column.bytes));
    Part { model: 4, original: (0..rows).flat_map(row).copied().collect(), content }
}

/// A table of one plain column.
pub fn table_of(series: Series) -> Part {
    table(&[Column::plain(series)])
}
