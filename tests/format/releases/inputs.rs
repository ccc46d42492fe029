//! What a release is given to compress. Changing these affects only the releases still to come.

use super::TABLE;
use crate::builder::utf16::{Order, units};
use crate::samples::{self, Random};

const MIB: usize = 1 << 20;

/// Each with a name and the flags for it.
pub fn all() -> Vec<(String, String, Vec<u8>)> {
    let mut inputs = Vec::new();
    let mut add = |kind: &str, level: u8, original: Vec<u8>| {
        let name = format!("{}-{level}", kind.to_lowercase().replace(' ', "-"));
        inputs.push((name, format!("-{level}"), original));
    };
    // The highest level tries every model.
    samples::every_kind(6000).into_iter().for_each(|(kind, original)| add(kind, 9, original));
    // Long enough for the pivot layout.
    (1..=4).for_each(|level| add("text", level, samples::text(9000)));
    add("empty", 3, Vec::new());
    add("short", 3, samples::text(60));
    // Several blocks, and matches that reach far back.
    let far_apart = [samples::text(300), vec![0; MIB + 77]].concat().repeat(5);
    (2..=3).for_each(|level| add("far apart", level, far_apart.clone()));
    add("blank run", 3, blank_run().into());
    add("UTF-16 blank run", 4, Order::Little.bytes(&units(&blank_run())));
    inputs.push(("shared-table".to_owned(), format!("--table {TABLE}"), samples::records(50)));
    inputs
}

/// A table with short rows and then 2 MiB of empty lines. For their run, 0.2.0 wrote a number of
/// symbols in four bytes, and then refused its own archive.
fn blank_run() -> String {
    let mut random = Random(1);
    let mut rows = |count: usize| -> String {
        let cell = |place: usize| match place % 400 {
            399 => "end\n",
            column if column % 25 == 0 => ["B,", "b,"][random.below(2)],
            _ => ",",
        };
        (0..400 * count).map(cell).collect()
    };
    [rows(2621), ",\n".repeat(2700), "\n".repeat(2 * MIB), rows(40)].concat()
}
