//! The examples of the specification, taken from its text.

use crate::builder::code::{code, code_lengths, pivot};
use crate::builder::fields::bit_string;
use crate::builder::frame::{FullFrame, compact};
use crate::builder::part::{Body, Part};
use crate::builder::segment::{Layout, Segment};
use crate::library::Decoders;
use crate::reference::{Lengths, crc};
use crate::specification::{ENGLISH, after};

const LETTERS: &[u8] = b"AAAABBCDAAAABBCDAAAABBCD";

fn letter_code() -> Lengths {
    code(b"ABCD", &[1, 2, 3, 3])
}

fn letters(layout: Layout) -> Part {
    Part::bytes(&[Segment::own(layout, &letter_code(), 2, LETTERS)])
}

/// The words between backticks.
fn quoted(text: &str) -> impl Iterator<Item = &str> {
    text.split('`').skip(1).step_by(2).flat_map(str::split_whitespace)
}

fn hex(text: &str) -> Vec<u8> {
    quoted(text).map(|digits| u8::from_str_radix(digits, 16).unwrap()).collect()
}

/// The first column of the first table after `phrase`.
fn first_column(phrase: &str) -> String {
    let lines = after(phrase).lines().skip_while(|line| !line.starts_with('|'));
    lines.map_while(|row| row.split('|').nth(1)).collect()
}

#[test]
fn the_empty_archive() {
    let archive = hex(after("The empty archive is").lines().next().unwrap());
    assert_eq!(archive, compact(&[]));
    Decoders::new(None).assert_decodes("empty", &archive, b"");
}

#[test]
fn the_compact_frame() {
    let archive = hex(&first_column("makes this compact frame"));
    assert_eq!(archive, compact(&[letters(Layout::Serial)]));
    Decoders::new(None).assert_decodes("compact", &archive, LETTERS);
}

#[test]
fn the_bits_of_the_code_lengths() {
    let bits: String = quoted(&first_column("The bits of the code lengths")).collect();
    assert_eq!(bits.len(), 40);
    assert_eq!(bit_string(&bits), code_lengths(&letter_code(), 2));
}

#[test]
fn the_pivot_layout() {
    let is_bytes = |span: &&str| *span != "B" && *span != "CD";
    let sentence = after("coded symbols would be").split('.').next().unwrap();
    let spans: Vec<&str> = quoted(sentence).filter(is_bytes).collect();
    assert_eq!(hex(&format!("`{}`", spans.join(" "))), pivot(&letter_code(), LETTERS));
    let part = letters(Layout::Pivot);
    assert_eq!(hex(after("would start with").split('.').next().unwrap()), part.content[..1]);
    Decoders::new(None).assert_decodes("pivot", &compact(&[part]), LETTERS);
}

#[test]
fn the_full_frame() {
    let archive = hex(&first_column("make this full frame"));
    let parts = [letters(Layout::Serial), Part::bytes(&[Segment::run(b'z', 4)])];
    assert_eq!(archive, FullFrame::new(&parts.map(|part| Body::new(&[part]))).to_bytes());
    Decoders::new(None).assert_decodes("full", &archive, &[LETTERS, b"zzzz"].concat());
}

#[test]
fn the_english_code_is_the_one_built_in() {
    assert_eq!(*huf::Table::english().lengths(), *ENGLISH);
}

#[test]
fn the_crc_is_crc_32c() {
    assert_eq!(crc(b"123456789"), 0xE306_9283);
}
