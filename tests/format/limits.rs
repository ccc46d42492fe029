//! The limits whose archives are too large to keep as fixtures.

use huf::{Error, Fault, Options};

use crate::builder::columns::{Column, table, table_of};
use crate::builder::fields::varint;
use crate::builder::frame::{FullFrame, compact, compact_in, full_in};
use crate::builder::part::{Body, Part, nested_parts};
use crate::builder::repeats::Repeats;
use crate::builder::segment::Segment;
use crate::builder::series::Series;
use crate::builder::utf16::Order::Little;
use crate::builder::utf16::{units, utf16};
use crate::library::{Decoders, compress};
use crate::samples::{self, Random};

const LARGEST_BLOCK: usize = 8_388_608;
const MOST_CELLS: usize = 2_097_152;
const MOST_NARROW_BYTES: usize = 8_388_608;

fn version_2(parts: &[Part]) -> Vec<u8> {
    full_in(2, &[Body::new(parts)])
}

fn assert_decodes(name: &str, parts: &[Part]) {
    let body = Body::new(parts);
    Decoders::new(None).assert_decodes(
        name,
        &full_in(2, std::slice::from_ref(&body)),
        &body.original,
    );
}

fn assert_corrupt(name: &str, archive: &[u8], expected: Fault) {
    let mut decoders = Decoders::new(None);
    assert!(decoders.agreed_verdict(name, archive).is_err(), "{name}");
    for (_, result) in decoders.on_every_kernel(archive) {
        let error = result.err();
        assert!(
            matches!(error, Some(Error::Corrupt { fault, .. }) if fault == expected),
            "{name}: {error:?}"
        );
    }
}

#[test]
fn a_body_may_reach_its_limit_but_not_pass_it() {
    let mut decoders = Decoders::new(None);
    // Thirty stored segments use up the slack, and a count of 128 takes one byte more than 127.
    for (first_count, body_size) in [(127, 1_048_640), (128, 1_048_641)] {
        let mut segments = vec![Segment::stored(&vec![1; first_count])];
        segments.extend(vec![Segment::stored(&[2]); 28]);
        segments.push(Segment::stored(&vec![3; (1 << 20) - first_count - 28]));
        let parts = [Part::bytes(&segments)];
        let body = Body::new(&parts);
        assert_eq!(body.bytes.len(), body_size);
        for archive in [compact(&parts), compact_in(2, &parts), FullFrame::new(&[body]).to_bytes()]
        {
            let verdict = decoders.agreed_verdict("largest body", &archive);
            assert_eq!(verdict.is_ok(), body_size == 1_048_640);
        }
    }
}

#[test]
fn a_block_of_version_2_may_reach_its_limit_but_not_pass_it() {
    assert_decodes("largest block", &[Part::run(1, LARGEST_BLOCK)]);
    assert_corrupt("a byte more", &version_2(&[Part::run(1, LARGEST_BLOCK + 1)]), Fault::Size);
}

#[test]
fn a_body_of_version_2_may_reach_its_limit_but_not_pass_it() {
    let parts = |first_count: usize| {
        let mut segments = vec![Segment::stored(&vec![1; first_count])];
        segments.extend(vec![Segment::stored(&[2]); 28]);
        segments.push(Segment::stored(&vec![3; LARGEST_BLOCK - first_count - 28]));
        [Part::bytes(&segments)]
    };
    assert_eq!(Body::new(&parts(127)).bytes.len(), LARGEST_BLOCK + 64);
    assert_decodes("largest body", &parts(127));
    assert_corrupt("a byte more", &version_2(&parts(128)), Fault::Size);
}

#[test]
fn matches_reach_across_the_largest_block() {
    let mut random = Random(1);
    let start = [Part::stored(&random.bytes(251))];
    let longest = (1 << 21) - 1;
    let mut repeats = Repeats::after(&start);
    for offset in [251, 241, 239] {
        repeats = repeats.sequence(&random.bytes(9), longest, offset);
    }
    repeats = repeats.sequence(&random.bytes(LARGEST_BLOCK - 3 * longest - 1000), 3, 1);
    for n in 0..20 {
        for rest in 0..8 {
            let eighths = (1 << n) + random.below(1 << n) * 7 / 8;
            repeats = repeats.sequence(b"", 4, 8 * eighths + rest - 7);
        }
    }
    // Classes 162 to 169 fit only in the last eight bytes, and the last only with a length of 0.
    let gap = LARGEST_BLOCK - 7 - 251 - repeats.original.len();
    repeats = repeats.sequence(b"", gap, 1000);
    for offset in LARGEST_BLOCK - 7..=LARGEST_BLOCK {
        repeats = repeats.sequence(b"", usize::from(offset < LARGEST_BLOCK), offset);
    }
    assert_eq!(repeats.classes.last(), Some(&169));
    assert_decodes("farthest matches", &[start[0].clone(), repeats.part()]);
}

#[test]
fn the_columns_may_reach_their_limit_but_not_pass_it() {
    let column = |number: usize| Column::plain(Series::fixed(1, &[number as u8, b'x']));
    let columns: Vec<Column> = (0..4097).map(column).collect();
    assert_decodes("4,096 columns", &[table(&columns[..4096])]);
    assert_corrupt("4,097 columns", &version_2(&[table(&columns)]), Fault::Size);
}

#[test]
fn the_cells_may_reach_their_limit_but_not_pass_it() {
    let cells = |rows: usize, columns: usize| {
        let column = [vec![1, 1], Series::fixed(2, b"ab").bytes, vec![0], run(0, rows)].concat();
        let content = [varint(rows), varint(columns), column.repeat(columns)].concat();
        [Part { model: 4, original: b"ab".repeat(rows * columns), content }]
    };
    for (rows, columns) in [(MOST_CELLS, 1), (512, 4096)] {
        assert_decodes("most cells", &cells(rows, columns));
        assert_corrupt("a row more", &version_2(&cells(rows + 1, columns)), Fault::Size);
    }
}

#[test]
fn a_list_may_reach_its_limit_but_not_pass_it() {
    let list = |length: usize| Series::fixed(3, &Random(2).bytes(3 * length));
    let rows = |places: &[usize]| [places, &vec![0; 65_537 - places.len()]].concat();
    // The largest number is 65,280. Steps wrap both ways, and the last two are the longest.
    let listed = |length| Column::listed(list(length), 255, &rows(&[65_280, 65_279, 256]));
    let stepped = Column::stepped(list(65_536), 255, &rows(&[65_535, 1, 40_000, 0, 32_640]));
    assert_decodes("65,536 values", &[table(&[listed(65_536), stepped])]);
    assert_corrupt("65,537 values", &version_2(&[table(&[listed(65_537)])]), Fault::Size);
}

#[test]
fn nested_bytes_may_be_longer_than_a_block() {
    let middle = vec![b'x'; LARGEST_BLOCK];
    let rests = nested_parts(&[Part::run(b'x', LARGEST_BLOCK), Part::run(0xFF, 1)]);
    let bytes = [vec![1, 0, 0, 0], run(0, 1), varint(LARGEST_BLOCK + 1), rests].concat();
    assert_decodes("longest rests", &[table_of(Series { values: vec![middle], bytes })]);
}

/// A part of model 5 with `count` euro signs, which take 3 narrow bytes each, and then `tail`.
fn euros(count: usize, tail: &str) -> [Part; 1] {
    let text = "€".repeat(count) + tail;
    // Stored, the narrow bytes would pass the limit on a body.
    let mut repeats = Repeats::after(&[]);
    for piece in "€".repeat(count).as_bytes().chunks(3 << 19) {
        repeats = repeats.sequence(&piece[..3], piece.len() - 3, 3);
    }
    [utf16(Little, &units(&text), &[repeats.literals(tail.as_bytes()).part()])]
}

#[test]
fn narrow_bytes_may_reach_their_limit_but_not_pass_it() {
    let count = MOST_NARROW_BYTES / 3;
    assert_decodes("most narrow bytes", &euros(count, "ab"));
    assert_corrupt("a byte more", &version_2(&euros(count, "abc")), Fault::Size);
}

#[test]
fn narrow_bytes_may_be_longer_than_the_block_of_a_compact_frame() {
    let parts = euros(1 << 19, "");
    Decoders::new(None).assert_decodes("compact", &compact_in(2, &parts), &parts[0].original);
}

fn run(byte: u8, count: usize) -> Vec<u8> {
    nested_parts(&[Part::run(byte, count)])
}

#[test]
fn small_archives_that_claim_much_get_an_error() {
    let (huge, cells) = (|| varint((1 << 28) - 1), MOST_CELLS);
    let column =
        |rows: usize, fields: &[Vec<u8>]| [varint(rows), vec![1], fields.concat()].concat();
    let affixes = || [vec![32, 32, 0], run(b'-', 64)].concat();
    let long_value = [vec![1, 1, 0], varint(LARGEST_BLOCK), run(1, LARGEST_BLOCK)].concat();
    // Each middle after the first takes 255 bytes from the one before.
    let shares = nested_parts(&[Part::run(0, 1), Part::run(255, cells - 1)]);
    let rests = [varint(255 + cells), nested_parts(&[Part::run(1, 255), Part::run(0xFF, cells)])];
    let full_column = [vec![0, 0], varint(LARGEST_BLOCK), run(1, LARGEST_BLOCK)].concat();
    let tables = [
        ("rows and columns", [huge(), huge()].concat(), Fault::Size),
        ("cells that wrap 32 bits", [varint(1 << 20), varint(4096)].concat(), Fault::Size),
        ("a width", column(cells, &[vec![0, 0], huge()]), Fault::Size),
        ("a list", column(cells, &[vec![1], huge()]), Fault::Size),
        ("odd values", column(cells, &[vec![0, 1, 0, 0], huge(), huge(), huge()]), Fault::Size),
        ("odd counts", column(1, &[vec![0, 1, 0, 0, 1], huge(), vec![0]]), Fault::Size),
        ("odd bytes", column(1, &[vec![0, 1, 0, 0, 1, 2], huge()]), Fault::Size),
        ("rests", column(1, &[vec![0, 1, 0, 0, 0], run(0, 1), huge()]), Fault::Size),
        ("nested parts", column(1, &[vec![0, 0, 1], huge()]), Fault::Overrun),
        (
            "a long value in every row",
            column(cells, &[long_value, vec![0], run(0, cells)]),
            Fault::Columns,
        ),
        (
            "long shares",
            column(cells, &[vec![0, 1, 0, 0, 0], shares, rests.concat()]),
            Fault::Columns,
        ),
        (
            "digits in long casings",
            column(cells, &[vec![0, 2, 15, 15], affixes(), vec![0], run(0, cells)]),
            Fault::Columns,
        ),
        (
            "floats in long casings",
            column(cells, &[vec![0, 3, 8, 0], affixes(), vec![0], run(0, cells)]),
            Fault::Columns,
        ),
        (
            "columns that each fill the block",
            [vec![1], varint(4096), full_column.repeat(2)].concat(),
            Fault::Size,
        ),
    ];
    // Each sequence copies a literal and 254 bytes.
    let count = 2_000_000;
    let counts = [count, count, 0, count, 0].map(varint).concat();
    let streams = [b'x', 0xF9, 0, 254].map(|byte| [0x81, byte]).concat();
    let matches = ("long matches", 3, [counts, streams].concat(), Fault::MatchLength);
    let tables = tables.map(|(name, content, fault)| (name, 4, content, fault));
    for (name, model, content, fault) in tables.into_iter().chain([matches]) {
        let bytes = [vec![0x80 | model], content, vec![0; 4]].concat();
        let archive = full_in(2, &[Body { original: vec![0; LARGEST_BLOCK], bytes }]);
        assert!(archive.len() < 200, "{name}");
        assert_corrupt(name, &archive, fault);
    }
}

#[test]
fn the_index_thins_when_it_would_pass_its_limit() {
    let mut decoders = Decoders::new(None);
    for (blocks, entries) in [(8194, 4096u16), (8195, 2048), (8300, 2074), (16_389, 2048)] {
        let original = samples::text(blocks);
        let archive = compress(&original, &Options::new().block_size(1));
        assert_eq!(archive[archive.len() - 14..][..2], entries.to_le_bytes());
        decoders.assert_decodes(&format!("{blocks} blocks"), &archive, &original);
    }
}

#[test]
fn an_index_that_was_not_thinned_is_rejected() {
    let archive = FullFrame::new(&vec![Body::stored(b"x"); 8195]).to_bytes();
    assert!(Decoders::new(None).agreed_verdict("4,097 entries", &archive).is_err());
}
