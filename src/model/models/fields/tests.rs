use super::split::{Cutting, Dialect, Grid};
use crate::kernel::Kernel;
use crate::model::interface::testing::Bench;
use fastrand::Rng;

fn text(separator: u8, is_quoted: bool, columns: usize) -> Cutting {
    Cutting::Text { dialect: Dialect { separator, line_end: b'\n', is_quoted }, columns }
}

/// Checks that `bytes` come back. Gives the size of the first table's original, and of all parts.
fn round_trip(bench: &mut Bench, kernel: Kernel, bytes: &[u8], how: &Cutting) -> (usize, usize) {
    let (sizes, coded) = bench.round_trip(kernel, 4, (how, super::read), bytes);
    (sizes.first().copied().unwrap_or(0), coded)
}

/// Cells of one kind, and now and then of any other.
fn cell(rng: &mut Rng, kind: u8, row: usize) -> Vec<u8> {
    let scaled = rng.i64(..) >> rng.u32(..64);
    let near_misses = [
        "",
        "-",
        "-0",
        "-0.0",
        "0.",
        ".5",
        "007",
        "1e5",
        "+1",
        "1.2.3",
        "1.50",
        "\"",
        "\"a,\n\"\"b\"",
    ];
    let any = |rng: &mut Rng, most| (0..rng.usize(..most)).map(|_| rng.u8(..)).collect();
    match if rng.u8(..24) == 0 { rng.u8(..10) } else { kind } {
        0 => (1000 + row).to_string().into(),
        1 => scaled.to_string().into(),
        2 => (f64::from(rng.i32(-99_999..99_999)) / 1e3).to_string().into(),
        3 => format!("{:.9}", rng.f64() * 1e7).into(),
        4 => format!("\"key\": {}", rng.u16(..400)).into(),
        5 => format!("{}/{}", "deep/".repeat(rng.usize(..70)), rng.u8(..)).into(),
        6 => near_misses[rng.usize(..near_misses.len())].into(),
        7 => any(rng, 12),
        8 => vec![b'x'; rng.usize(5..10)],
        _ => b"same".to_vec(),
    }
}

#[test]
fn any_text_comes_back_under_any_shape() {
    let (mut rng, bench) = (Rng::with_seed(1), &mut Bench::default());
    for round in 0..400 {
        let kinds: Vec<u8> = (0..rng.usize(1..6)).map(|_| rng.u8(..10)).collect();
        let rows = rng.usize(1..=[3, 40, 1500][round % 3]);
        let row = |row| {
            kinds.iter().map(|&kind| cell(&mut rng, kind, row)).collect::<Vec<_>>().join(&b',')
        };
        let bytes = (0..rows).map(row).collect::<Vec<_>>().join(&b'\n');
        let wrong = text(b",\n 0"[rng.usize(..4)], rng.bool(), rng.usize(1..80));
        for cutting in [text(b',', true, kinds.len()), wrong] {
            let expected = round_trip(bench, Kernel::best(), &bytes, &cutting);
            for kernel in Kernel::available() {
                assert_eq!(round_trip(bench, kernel, &bytes, &cutting), expected);
            }
        }
    }
}

#[test]
fn any_records_come_back_under_any_fields() {
    let (mut rng, bench) = (Rng::with_seed(2), &mut Bench::default());
    for _ in 0..300 {
        let widths: Vec<usize> =
            (0..rng.usize(1..6)).map(|_| [1, 2, 3, 4, 4, 8, 8, 20, 70][rng.usize(..9)]).collect();
        let (spread, mut bytes) = (1 << rng.u32(1..40), Vec::new());
        for _ in 0..rng.usize(1..3000) {
            for &width in &widths {
                let odd =
                    [f64::NAN, -0.0, f64::INFINITY, 1e300, 5e-324, f64::from_bits(0xa5c3 << 48)];
                let number = if rng.u8(..30) == 0 {
                    odd[rng.usize(..6)]
                } else {
                    rng.i64(-spread..spread) as f64 / 100.0
                };
                match width {
                    4 => bytes.extend((number as f32).to_le_bytes()),
                    _ => bytes.extend(number.to_le_bytes().into_iter().cycle().take(width)),
                }
            }
        }
        let cutting = Cutting::Binary(widths);
        assert_eq!(round_trip(bench, Kernel::best(), &bytes, &cutting).0, bytes.len());
        round_trip(bench, Kernel::best(), &bytes[rng.usize(..bytes.len())..], &cutting);
    }
}

#[test]
fn a_list_may_be_long_and_a_table_ends_at_its_limits() {
    let (mut rng, bench) = (Rng::with_seed(3), &mut Bench::default());
    let names: Vec<u64> = (0..20_000).map(|_| rng.u64(..)).collect();
    let bytes: Vec<u8> = (0..250_000)
        .flat_map(|_| names[rng.usize(..20_000) >> rng.u32(..3)].to_le_bytes())
        .collect();
    let (size, coded) = round_trip(bench, Kernel::best(), &bytes, &Cutting::Binary(vec![8]));
    assert!(size == bytes.len() && coded < 8 * 20_000 + 2 * 250_000 * 31 / 32, "{coded}");

    let bytes = b",,,,,,,\n".repeat(1 << 20);
    assert_eq!(round_trip(bench, Kernel::best(), &bytes, &text(b',', true, 8)).0, super::MAX_CELLS);
}

fn cut(bytes: &str, cutting: Cutting) -> Vec<Vec<String>> {
    let mut cuts = Vec::new();
    let mut grid = Grid::new(Kernel::best(), bytes.as_bytes(), &cutting, &mut cuts);
    let column = |column| {
        grid.values(column..column + 1).spans().map(|span| bytes[span].to_owned()).collect()
    };
    (0..cutting.columns()).map(column).collect()
}

#[test]
fn rows_keep_to_their_columns() {
    let csv = |bytes| cut(bytes, text(b',', true, 2));
    assert_eq!(csv("a,b\r\nc,d"), [["a,", "c,"], ["b\r\n", "d"]]);
    assert_eq!(csv("title\n\na,b,c\n"), [["title\n\na,"], ["b,c\n"]]);
    assert_eq!(csv("\"a,\n\"\"b\",c\n"), [["\"a,\n\"\"b\","], ["c\n"]]);
    assert_eq!(csv("cut\",b\n\"c\",d\n"), [["cut\",", "\"c\","], ["b\n", "d\n"]]);
    assert_eq!(csv("a,5\"\nc,d\n"), [["a,", "c,"], ["5\"\n", "d\n"]]);
    assert_eq!(csv("5\",b\n6\",d\n"), [["5\",", "6\","], ["b\n", "d\n"]]);
    assert_eq!(cut("aa,b\n", text(b',', true, 3)), [["aa,"], ["b\n"], [""]]);
    assert_eq!(cut("  1   2\n", text(b' ', false, 2)), [["  1 "], ["  2\n"]]);
    assert_eq!(cut("@\nA\n@\nC\n", text(b'\n', false, 2)), [["@\n", "@\n"], ["A\n", "C\n"]]);
}

/// Each such line joins the next row. A search for quotes from the start of that row would take hours.
#[test]
fn millions_of_lines_with_no_separator_make_one_row() {
    let lines = "a\n".repeat(4_000_000) + "b,c\n";
    let (cutting, cuts) = (text(b',', true, 2), &mut Vec::new());
    let grid = Grid::new(Kernel::best(), lines.as_bytes(), &cutting, cuts);
    assert_eq!((grid.rows, grid.bytes.len()), (1, lines.len()));
}
