//! The rows of a table. One input has one shape, so that its pieces can pass for a single table.

use std::fmt;
use std::io::Write;

use fastrand::Rng;

use crate::lengths;
use crate::words::Words;

#[derive(Clone, Copy)]
enum Column {
    Empty,
    Flag,
    Counter,
    Integer { bits: u32 },
    Decimal { places: usize },
    Word,
    Quoted,
}

pub struct Shape {
    columns: Vec<Column>,
    separator: u8,
    pub line_end: &'static [u8],
    pub words: Words,
}

impl Shape {
    pub fn new(rng: &mut Rng) -> Shape {
        let count = match rng.u8(..4) {
            0 => lengths::near(&[128, 256, 4096], rng),
            1 => rng.usize(20..1000),
            _ => 1 + lengths::spread(9, rng),
        };
        // With only the first few kinds, cells are so short that their number is the limit.
        let kinds = [2, 2, 4, 7][rng.usize(..4)];
        let column = |_| match rng.u8(..kinds) {
            0 => Column::Empty,
            1 => Column::Flag,
            2 => Column::Counter,
            3 => Column::Integer { bits: rng.u32(1..=64) },
            4 => Column::Decimal { places: rng.usize(1..18) },
            5 => Column::Word,
            _ => Column::Quoted,
        };
        Shape {
            columns: (0..count).map(column).collect(),
            separator: b",,,\t;|^ "[rng.usize(..8)],
            line_end: if rng.u8(..6) == 0 { b"\r\n" } else { b"\n" },
            words: Words::new(rng),
        }
    }

    pub fn width(&self) -> usize {
        self.columns.len()
    }

    /// A row of so many empty `cells`.
    pub fn bare_row(&self, cells: usize) -> Vec<u8> {
        [&vec![self.separator; cells - 1], self.line_end].concat()
    }

    /// A row of so many `cells`, which may be fewer or more than the table has columns.
    pub fn put_row(&self, row: usize, cells: usize, rng: &mut Rng, out: &mut Vec<u8>) {
        for (place, &column) in self.columns.iter().cycle().take(cells).enumerate() {
            out.extend((place > 0).then_some(self.separator));
            match column {
                Column::Empty => Ok(()),
                Column::Flag => out.write_all(&[b'A' + (place % 23) as u8 + rng.u8(..2)]),
                Column::Counter => write!(out, "{}", row + place),
                Column::Integer { bits } => write!(out, "{}", rng.i64(..) >> (64 - bits)),
                Column::Decimal { places } => write!(out, "{:.places$}", rng.f64() * 200.0 - 50.0),
                Column::Word => out.write_all(self.words.pick(rng).as_bytes()),
                Column::Quoted => write!(out, "\"{}, \"\"a\"\"\"", self.words.pick(rng)),
            }
            .unwrap();
        }
        out.extend(self.line_end);
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{} columns split by {:?}", self.width(), char::from(self.separator))
    }
}
