//! What a release is given to compress. Changing these affects only the releases still to come.

use super::{BASE, TABLE, ending_for};
use crate::builder::tar;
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
    // The models of format 3 need longer inputs.
    add("prose", 4, samples::prose(66_000));
    add("log", 4, samples::log(66_000));
    add("timetable", 4, samples::timetable(6000));
    add("x86", 4, samples::x86(17_000));
    add("ARM64", 4, samples::arm64(17_000));
    samples::predictable(66_000).into_iter().for_each(|(kind, original, _)| add(kind, 9, original));
    let [old, tuned] = weights();
    for (name, original) in [("edited", samples::edited(&old)), ("tuned", tuned)] {
        inputs.push((name.to_owned(), format!("--base {BASE}"), original));
    }
    let near_duplicates = [samples::text(9000), samples::edited(&samples::text(9000))].concat();
    for (name, flags) in
        [("long", "--long"), ("parity", "--parity=20"), ("long-parity", "--long --parity")]
    {
        inputs.push((
            name.to_owned(),
            format!("{flags} --block-size 5000"),
            near_duplicates.clone(),
        ));
    }
    // Format 5: a tar with its window and catalogue, and a base that is an archive.
    let members = near_duplicates.chunks(3000).zip('a'..);
    let tar = members.flat_map(|(content, name)| tar::file(&name.to_string(), content));
    inputs.push(("tar".to_owned(), "--block-size 5000".to_owned(), tar.chain([0; 1024]).collect()));
    inputs.push(("full".to_owned(), "-4".to_owned(), old.clone()));
    inputs.push((
        "night".to_owned(),
        format!("--base full{}", ending_for(&old)),
        [&old[..], &samples::text(600), &old].concat(),
    ));
    inputs.push(("shared-table".to_owned(), format!("--table {TABLE}"), samples::records(50)));
    inputs
}

/// The base, and a later version of it.
pub fn weights() -> [Vec<u8>; 2] {
    samples::weights(17_000, 4)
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
