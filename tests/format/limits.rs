//! The limits whose archives are too large to keep as fixtures.

use std::ops::Range;

use huf::{Error, Fault, Options};

use crate::builder::base::{deltas, dictionary, with_dictionary, with_notice};
use crate::builder::columns::{Column, table, table_of};
use crate::builder::far::Far;
use crate::builder::fields::varint;
use crate::builder::frame::{FullFrame, compact, compact_in, full_in};
use crate::builder::parity::{ParityFrame, hollow_record};
use crate::builder::part::{Body, Part, nested, nested_parts};
use crate::builder::repeats::Repeats;
use crate::builder::segment::{Segment, stored_stream, stream};
use crate::builder::series::Series;
use crate::builder::slots::slots;
use crate::builder::utf16::Order::Little;
use crate::builder::utf16::{units, utf16};
use crate::library::{Decoders, compress};
use crate::samples::{self, Random};

pub const LARGEST_BLOCK: usize = 8_388_608;
const MOST_CELLS: usize = 2_097_152;
const MOST_NARROW_BYTES: usize = 8_388_608;
pub const MOST_TOKENS: usize = 4_194_304;
pub const MOST_WORDS: usize = 1_048_576;
pub const MOST_VALUES: usize = 2_097_152;
pub const LARGEST_SKELETON: usize = 8_388_608;
const MOST_RANGES: usize = 65_536;
pub const LARGEST_DICTIONARY: usize = 8_388_608;
pub const LARGEST_DELTAS: usize = 1_048_576;
const MOST_FAR_COPIES: usize = 524_288;
const LARGEST_GROUP: usize = 42_991_616;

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
    assert_fault(&mut Decoders::new(None), name, archive, expected);
}

pub fn assert_fault(decoders: &mut Decoders, name: &str, archive: &[u8], expected: Fault) {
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

pub fn run(byte: u8, count: usize) -> Vec<u8> {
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

/// Asserts that version 3 takes the first part, and finds `fault` in the second.
fn assert_limit(base: Option<&[u8]>, [within, past]: [Part; 2], fault: Fault) {
    let mut decoders = base.map_or(Decoders::new(None), |base| Decoders::with_base(None, base));
    let frame = |part: &Part| {
        let parts = std::slice::from_ref(part);
        full_in(3, &[base.map_or_else(|| Body::new(parts), |base| with_notice(base.len(), parts))])
    };
    decoders.assert_decodes("at the limit", &frame(&within), &within.original);
    assert_fault(&mut decoders, "past the limit", &frame(&past), fault);
}

#[test]
fn a_block_of_version_3_may_reach_its_limit_but_not_pass_it() {
    assert_limit(None, [LARGEST_BLOCK, LARGEST_BLOCK + 1].map(|n| Part::run(1, n)), Fault::Size);
}

/// A part of model 6 in which one match makes `n` tokens of one word.
fn one_word(word: &[u8], n: usize) -> Part {
    let length = varint(n - 1);
    let content = [
        [varint(n), vec![1], run(word.len() as u8, 1), nested(word), vec![0x81, 0]].concat(),
        vec![1, 1, 0, 1, length.len() as u8, 0],
        [0, 0xF9, 0, 255].map(|byte| [0x81, byte]).concat(),
        stored_stream(&length),
    ];
    Part { model: 6, original: word.repeat(n), content: content.concat() }
}

#[test]
fn the_tokens_may_reach_their_limit_but_not_pass_it() {
    assert_limit(None, [MOST_TOKENS, MOST_TOKENS + 1].map(|n| one_word(b"a", n)), Fault::Size);
}

#[test]
fn the_words_may_reach_their_limit_but_not_pass_it() {
    // The last literal has the last place in a group of the largest width.
    let words = |v: usize| {
        let spellings = [Part::run(b'a', v - 1), Part::run(b'z', 1)];
        let content = [
            [varint(v + 1), varint(v), run(1, v), nested_parts(&spellings)].concat(),
            [vec![0x81, 1, 20], varint(v + 1), vec![0; 5]].concat(),
            stream(&[Segment::run(0, v), Segment::run(1, 1)]),
            vec![0xFF, 0xFF, 0x0F],
        ];
        let original = [vec![b'a'; v - 1], b"zz".to_vec()].concat();
        Part { model: 6, original, content: content.concat() }
    };
    assert_limit(None, [MOST_WORDS, MOST_WORDS + 1].map(words), Fault::Size);
}

#[test]
fn the_values_of_slots_may_reach_their_limit_but_not_pass_it() {
    // Each of the two slots alone is within the limit.
    let values = |count: usize| {
        let mut skeleton = Repeats::after(&[]).sequence(b"$\x01$\0", 2_000_000, 2);
        skeleton = skeleton.sequence(b"", 2_000_000, 2).sequence(b"", 2 * count - 4_000_004, 2);
        let column = |rows: usize| Column::plain(Series::fixed(1, &vec![b'x'; rows]));
        slots(b'$', &[skeleton.part()], &[column(count - 1), column(1)])
    };
    assert_limit(None, [MOST_VALUES, MOST_VALUES + 1].map(values), Fault::Size);
}

#[test]
fn a_skeleton_may_reach_its_limit_but_not_pass_it() {
    let skeleton = |k: usize| {
        let parts = [Part::run(b'-', k - 2), Part::stored(b"$\0")];
        slots(b'$', &parts, &[Column::plain(Series::fixed(1, b"x"))])
    };
    assert_limit(None, [LARGEST_SKELETON, LARGEST_SKELETON + 1].map(skeleton), Fault::Size);
}

/// A part of model 9 that copies the first bytes of its dictionary.
fn copying(base: &[u8], ranges: &[Range<usize>]) -> Part {
    let earlier = Part::stored(&dictionary(base, ranges));
    let offset = earlier.original.len().min(LARGEST_DICTIONARY);
    with_dictionary(base, ranges, &[Repeats::after(&[earlier]).sequence(b"", 99, offset).part()])
}

#[test]
fn the_ranges_may_reach_their_limit_but_not_pass_it() {
    let base = Random(3).bytes(2 * MOST_RANGES + 1);
    let ranges: Vec<Range<usize>> = (0..=MOST_RANGES).map(|n| 2 * n..2 * n + 1).collect();
    let parts = [MOST_RANGES, MOST_RANGES + 1].map(|count| copying(&base, &ranges[..count]));
    assert_limit(Some(&base), parts, Fault::Size);
}

#[test]
fn a_dictionary_may_reach_its_limit_but_not_pass_it() {
    let base = Random(4).bytes(LARGEST_DICTIONARY + 2);
    let part = |size: usize| copying(&base, &[0..1000, 1001..size + 1]);
    assert_limit(Some(&base), [LARGEST_DICTIONARY, LARGEST_DICTIONARY + 1].map(part), Fault::Size);
}

#[test]
fn deltas_may_reach_their_limit_but_not_pass_it() {
    let mut random = Random(5);
    let base = random.bytes(LARGEST_DELTAS + 9);
    for width in [2, 4, 8] {
        let count = LARGEST_DELTAS / width;
        let changes: Vec<i64> = (0..=count).map(|_| random.below(999) as i64 - 499).collect();
        let parts = [count, count + 1].map(|count| deltas(&base, 1, width, &changes[..count]));
        assert_limit(Some(&base), parts, Fault::Size);
    }
}

#[test]
fn words_and_slots_that_give_far_too_much_get_an_error() {
    let words = one_word(b"fifteen letters", MOST_TOKENS);
    let long_value = [vec![1, 1, 0], varint(1 << 20), run(1, 1 << 20), vec![0], run(0, 1 << 20)];
    let skeleton = Repeats::after(&[]).sequence(b"$\0", (1 << 21) - 2, 2).part();
    let counts = [b"$\x01".to_vec(), varint(1 << 21), varint(1 << 20)].concat();
    let slots = [counts, nested_parts(&[skeleton]), long_value.concat()].concat();
    for (model, content, fault) in [(6, words.content, Fault::Words), (7, slots, Fault::Slots)] {
        let part = Part { model, original: vec![0; LARGEST_BLOCK], content };
        assert_corrupt(&format!("model {model}"), &full_in(3, &[Body::new(&[part])]), fault);
    }
}

#[test]
fn far_copies_may_reach_their_limit_but_not_pass_it() {
    let source = Random(6).bytes(MOST_FAR_COPIES + 1);
    let frame = |count: usize| {
        let far = Far::new(20).reference(source.len(), &source);
        let far = (0..count).fold(far, |far, start| far.copy(0, start, 1));
        full_in(4, &[Far::new(20).own(&source).body(), far.body()])
    };
    let original = [&source, &source[..MOST_FAR_COPIES]].concat();
    Decoders::new(None).assert_decodes("most copies", &frame(MOST_FAR_COPIES), &original);
    assert_corrupt("a copy more", &frame(MOST_FAR_COPIES + 1), Fault::Size);
}

#[test]
fn a_group_may_reach_its_limit_but_not_pass_it() {
    let frame = |group: usize| {
        let mut bodies = vec![Body::stored(&vec![0; LARGEST_BLOCK]); 5];
        // The start, six headers, six bytes more in each body, and an end record with two entries.
        let around = 35 + 6 * 36 + 76;
        bodies.push(Body::stored(&vec![0; group - 5 * LARGEST_BLOCK - around]));
        let mut frame = ParityFrame::new(1, &bodies, &[]);
        assert_eq!(frame.frame.length, group);
        // The reference would take long over this much parity, and these decoders skip it.
        frame.record = hollow_record;
        frame.to_bytes()
    };
    assert!(Decoders::new(None).agreed_verdict("largest group", &frame(LARGEST_GROUP)).is_ok());
    assert_corrupt("a byte more", &frame(LARGEST_GROUP + 1), Fault::Parity);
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
