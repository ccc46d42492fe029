//! Tables get a code for each column, however they were saved and wherever they lie.

use crate::{MIB, at_level, blocks_of, compressed, samples};
use huf::Model;

/// The size at the default level, after a check that all comes back and has found its fields.
fn size(name: &str, input: &[u8]) -> usize {
    let archive = huf::compress(input);
    assert!(huf::decompress(&archive).unwrap() == input, "{name}");
    assert!(blocks_of(&archive)[0].models.contains(&Model::Fields), "{name}");
    archive.len()
}

fn saved(rows: &[[String; 7]], line: impl Fn(usize, &[String; 7]) -> String) -> Vec<u8> {
    rows.iter().enumerate().map(|(row, cells)| line(row, cells)).collect::<String>().into()
}

#[test]
fn a_table_compresses_as_well_however_it_was_saved() {
    let rows = samples::orders(20_000);
    let with = |separator: &str, end: &str| saved(&rows, |_, cells| cells.join(separator) + end);
    let edited = |edit: &dyn Fn(usize, &mut Vec<String>)| {
        saved(&rows, |row, cells| {
            let mut cells = cells.to_vec();
            edit(row, &mut cells);
            cells.join(",") + "\n"
        })
    };
    let clean = with(",", "\n");
    let json = |_, [id, day, state, name, count, price, note]: &[String; 7]| {
        format!(
            r#"{{"id": {id}, "day": "{day}", "state": "{state}", "name": "{name}", "count": {count}, "price": {price}, "note": "{note}"}}"#
        ) + "\n"
    };
    let variants = [
        ("semicolons", with(";", "\n")),
        ("tabs", with("\t", "\n")),
        ("bars", with("|", "\n")),
        ("carets", with("^", "\n")),
        ("colons", with(":", "\n")),
        ("tildes", with("~", "\n")),
        ("Hive", with("\x01", "\n")),
        ("unit separators", with("\x1f", "\n")),
        (
            "spaces",
            saved(&rows, |_, cells| {
                cells.clone().map(|cell| cell.replace(' ', "_")).join(" ") + "\n"
            }),
        ),
        ("CRLF", with(",", "\r\n")),
        ("CR", with(",", "\r")),
        ("double spacing", with(",", "\n\n")),
        ("JSON lines", saved(&rows, json)),
        (
            "indented JSON",
            saved(&rows, |row, cells| {
                json(row, cells).replace(", ", ",\n  ").replace('{', "{\n  ").replace('}', "\n},")
            }),
        ),
        (
            "all quoted",
            edited(&|_, cells| cells.iter_mut().for_each(|cell| *cell = format!("\"{cell}\""))),
        ),
        (
            "quoted commas",
            edited(&|_, cells| cells[6] = format!("\"{}\"", cells[6].replace(' ', ","))),
        ),
        (
            "quoted line ends",
            edited(&|_, cells| cells[6] = format!("\"{}\"", cells[6].replace(' ', "\n"))),
        ),
        (
            "ragged",
            edited(&|row, cells| {
                cells.resize([3, 8, 1].get(row % 300).map_or(7, |&count| count), String::new())
            }),
        ),
        (
            "titled",
            [b"\xef\xbb\xbfOrders, \"final\n\nid,day,state,name,count,price,note\n", &clean[..]]
                .concat(),
        ),
        (
            "stray quotes",
            edited(&|row, cells| cells[2].push_str(["\""].get(row % 200).unwrap_or(&""))),
        ),
        ("Latin-1", clean.iter().map(|&byte| if byte == b'e' { 0xe9 } else { byte }).collect()),
        ("cut in mid-row", clean[17..clean.len() - 9].to_vec()),
    ];
    let usual = size("clean", &clean);
    assert!(usual * 4 < clean.len(), "{usual}");
    for (name, bytes) in variants {
        let size = size(name, &bytes);
        assert!(size * 100 <= usual * 105, "{name}: {size} against {usual}");
    }
}

#[test]
fn a_few_rows_that_stop_early_do_not_upset_the_other_columns() {
    let (mut rng, mut gauges) = (fastrand::Rng::with_seed(6), [5000; 16]);
    let mut reading = |_| {
        gauges.iter_mut().for_each(|gauge| *gauge += rng.i32(-1..=1));
        gauges.map(|gauge| gauge.to_string())
    };
    let rows: Vec<[String; 16]> = (0..20_000).map(&mut reading).collect();
    let with_short_rows_of = |kept: usize| {
        let line = |row: usize| rows[row][..if row % 50 == 49 { kept } else { 16 }].join(",");
        size("gauges", String::from_iter((0..rows.len()).map(|row| line(row) + "\n")).as_bytes())
    };
    let (clean, ragged) = (with_short_rows_of(16), with_short_rows_of(3));
    assert!(ragged * 100 <= clean * 105, "{ragged} against {clean}");
}

#[test]
fn utf16_compresses_as_well_as_utf8() {
    let table = String::from_utf8(samples::table(300_000)).unwrap();
    for letters in ["e", "é", "中", "🌳"] {
        let text = table.replace('e', letters);
        let usual = size("UTF-8", text.as_bytes());
        for pair in [u16::to_le_bytes, u16::to_be_bytes] {
            let wide: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(pair).collect();
            for bytes in [&wide[..], &wide[..wide.len() - 1]] {
                let size = size(letters, bytes);
                assert!(size * 100 <= usual * 105, "{letters}: {size} against {usual}");
            }
        }
    }
}

#[test]
fn a_table_is_found_among_other_data() {
    let (before, after) = (samples::text(200_003), samples::weights(150_000, 4));
    let around = huf::compress(&before).len() + huf::compress(&after).len();
    for (name, table) in [("text", samples::table(MIB)), ("binary", samples::records(MIB))] {
        let (alone, among) =
            (size(name, &table), size(name, &[&before[..], &table, &after].concat()));
        assert!(
            (among - around) * 100 <= alone * 103,
            "{name}: {among} against {around} and {alone}"
        );
    }
}

#[test]
fn records_are_found_behind_any_header_and_at_any_width() {
    let records = samples::records(23 * 20_000);
    for header in [0, 1, 7, 128, 1001, 200_001] {
        let size = size("records", &[&samples::text(header)[..], &records].concat());
        assert!(size < 20_000 * 9 / 2 + header + 2000, "{size} behind {header} bytes");
    }
    let pool = samples::noise(1 << 10);
    for width in [3usize, 8, 13, 100, 256, 300] {
        // Each group of up to four bytes is one of six values, which its place chooses.
        let mut rng = fastrand::Rng::with_seed(4);
        let group = |group: usize| {
            &pool[(group % width.div_ceil(4) * 7 + rng.usize(..6) * 31) % 1000..][..4]
        };
        let groups: Vec<&[u8]> = (0..4000 * width.div_ceil(4)).map(group).collect();
        let bytes: Vec<u8> = groups
            .chunks(width.div_ceil(4))
            .flat_map(|row| row.concat().into_iter().take(width))
            .collect();
        let size = size(&format!("width {width}"), &bytes);
        assert!(size < groups.len() / 2, "width {width}: {size}");
    }
}

#[test]
fn records_of_several_lines_and_lines_of_numbers_are_tables() {
    let mut rng = fastrand::Rng::with_seed(5);
    let mut letters = |from: &[u8]| -> String {
        (0..50).map(|_| char::from(from[rng.usize(..from.len())])).collect()
    };
    let reads: String = (0..5000)
        .map(|read| format!("@read.{read}\n{}\n+\n{}\n", letters(b"ACGT"), letters(b"5;?@BDFI")))
        .collect();
    assert!(size("FASTQ", reads.as_bytes()) < 5000 * 36);
    let counting: String = (0..300_000).map(|number| format!("{number}\n")).collect();
    assert!(size("counting", counting.as_bytes()) < 1000);
}

#[test]
fn a_table_that_repeats_itself_costs_little_more_than_once() {
    let table = samples::table(300_000);
    for (times, level) in [(2, 3), (12, 3), (12, 7)] {
        let size = compressed(&at_level(level), &table.repeat(times)).len();
        assert!(size < table.len() / 2, "{times} times at level {level}: {size}");
    }
}

#[test]
fn other_data_is_no_table() {
    for (name, input) in samples::all(MIB) {
        let has_fields = blocks_of(&huf::compress(&input))[0].models.contains(&Model::Fields);
        assert_eq!(has_fields, matches!(name, "table" | "records"), "{name}");
    }
}

#[test]
fn megabytes_of_empty_lines_after_short_rows_come_back() {
    let mut rng = fastrand::Rng::with_seed(7);
    let mut rows = |count: usize| -> String {
        let cell = |column: usize| match column % 400 {
            399 => ["J\n", "i\n"][rng.usize(..2)],
            odd if odd % 2 == 1 => ["B,", "b,"][rng.usize(..2)],
            _ => ",",
        };
        (0..400 * count).map(cell).collect()
    };
    let text = [rows(2621), ",\n".repeat(2700), "\n".repeat(2 * MIB), rows(40)].concat();
    let wide: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for (input, block_size) in [(text.as_bytes(), 4 * MIB), (&wide, 8 * MIB)] {
        let archive = compressed(&at_level(3).block_size(block_size), input);
        assert!(huf::decompress(&archive).unwrap() == input);
    }
}
