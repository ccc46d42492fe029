//! The reference decodes all that the library's encoder writes.

use std::collections::BTreeSet;
use std::io::Write;

use huf::{Base, Counts, Encoder, Level, Model, Options, Table};

use crate::builder::frame::compact_around_in;
use crate::builder::machine_code::{ARM64, X86};
use crate::builder::utf16::Order::{Big, Little};
use crate::library::{Decoders, compress, first_part, first_predictor, models, starts_with_utf16};
use crate::reference::{self, Given, Refusal};
use crate::samples::{self, Random};
use crate::strict::strict;

fn level(number: u8) -> Options {
    strict(&Options::new().level(Level::new(number).unwrap()))
}

fn trained_table() -> Table {
    let mut counts = Counts::new();
    counts.add(&samples::records(20_000));
    Table::train(&counts)
}

#[test]
fn every_level_on_every_kind_of_input() {
    let mut decoders = Decoders::new(None);
    let mut used = BTreeSet::new();
    for size in [0, 1, 40, 255, 256, 3000, 70_001] {
        for (kind, original) in samples::every_kind(size) {
            for number in 1..=9 {
                let archive = compress(&original, &level(number));
                let name = format!("{size} bytes of {kind} at level {number}");
                decoders.assert_decodes(&name, &archive, &original);
                used.extend(models(&archive));
            }
        }
    }
    let expected = BTreeSet::from([Model::Bytes, Model::Planes, Model::Repeats, Model::Fields]);
    assert!(used.is_superset(&expected), "{used:?}");
}

#[test]
fn tables_of_many_sizes() {
    let mut decoders = Decoders::new(None);
    for size in [6000, 20_011, 300_000] {
        for (kind, original) in [("CSV", samples::csv(size)), ("structs", samples::structs(size))] {
            for number in [3, 6] {
                let archive = compress(&original, &level(number));
                let name = format!("{size} bytes of {kind} at level {number}");
                assert!(models(&archive).contains(&Model::Fields), "{name}");
                decoders.assert_decodes(&name, &archive, &original);
            }
        }
    }
}

#[test]
fn utf16_in_both_orders_and_of_odd_sizes() {
    let mut decoders = Decoders::new(None);
    for size in [1501, 20_000, 140_001] {
        for (kind, original) in [
            ("little-endian text", samples::utf16(samples::text, Little, size)),
            ("big-endian text", samples::utf16(samples::text, Big, size)),
            ("little-endian CSV", samples::utf16(samples::csv, Little, size)),
            ("big-endian CSV", samples::utf16(samples::csv, Big, size)),
        ] {
            for number in [2, 3, 6, 9] {
                let archive = compress(&original, &level(number));
                let name = format!("{size} bytes of {kind} at level {number}");
                assert_eq!(starts_with_utf16(&archive), number >= 3, "{name}");
                decoders.assert_decodes(&name, &archive, &original);
            }
        }
    }
}

#[test]
fn words_and_slots() {
    let mut decoders = Decoders::new(None);
    for size in [70_001, 300_000] {
        for (kind, original, model) in [
            ("prose", samples::prose(size), Model::Words),
            ("a log", samples::log(size), Model::Slots),
            ("UTF-16 prose", samples::utf16(samples::prose, Little, 2 * size), Model::Words),
            ("a UTF-16 log", samples::utf16(samples::log, Big, 2 * size), Model::Slots),
        ] {
            for number in [4, 6, 9] {
                let archive = compress(&original, &level(number));
                let name = format!("{size} characters of {kind} at level {number}");
                assert!(models(&archive).contains(&model), "{name}: {:?}", models(&archive));
                decoders.assert_decodes(&name, &archive, &original);
            }
        }
    }
}

#[test]
fn only_level_9_codes_literals_by_context() {
    let mut decoders = Decoders::new(None);
    for (kind, original, expected) in samples::predictable(66_000) {
        for number in [8, 9] {
            let (archive, name) =
                (compress(&original, &level(number)), format!("{kind} at level {number}"));
            let found = first_predictor(&archive).filter(|&found| found != (6, 0));
            assert_eq!(found, (number == 9).then_some(expected), "{name}");
            decoders.assert_decodes(&name, &archive, &original);
        }
    }
}

#[test]
fn patterns() {
    let mut decoders = Decoders::new(None);
    let original = samples::timetable(20_000);
    for number in [3, 4, 9] {
        let (archive, name) = (compress(&original, &level(number)), format!("level {number}"));
        assert_eq!(first_part(&archive, Given::default()).0, 4, "{name}");
        decoders.assert_decodes(&name, &archive, &original);
        // In a table this small, only form 4 can be unknown to version 2.
        let body = reference::decode_blocks(&archive, Given::default()).unwrap()[0].body;
        let verdict = decoders.agreed_verdict(&name, &compact_around_in(2, original.len(), body));
        assert_eq!(verdict.err(), (number >= 4).then_some(Refusal::Unsupported), "{name}");
    }
}

#[test]
fn machine_code() {
    let mut decoders = Decoders::new(None);
    for size in [20_001, 300_002] {
        for (set, original) in [(X86, samples::x86(size)), (ARM64, samples::arm64(size))] {
            for number in [4, 6, 9] {
                let archive = compress(&original, &level(number));
                let name = format!("{size} bytes of instruction set {set} at level {number}");
                assert_eq!(first_part(&archive, Given::default()), (8, set), "{name}");
                decoders.assert_decodes(&name, &archive, &original);
            }
        }
    }
}

#[test]
fn edited_copies_of_a_base() {
    for (kind, old) in [3000, 70_001].into_iter().flat_map(samples::every_kind) {
        let (new, base) = (samples::edited(&old), Base::new(old.clone()));
        let mut decoders = Decoders::with_base(None, &old);
        for options in [level(1), level(4), level(9), level(4).block_size(old.len() / 3)] {
            let archive = compress(&new, &options.base(base.clone()));
            decoders.assert_decodes(kind, &archive, &new);
            // Runs need no base to be small.
            assert!(kind == "runs" || first_part(&archive, decoders.given()).0 == 9, "{kind}");
            let without = Decoders::new(None).agreed_verdict(kind, &archive);
            let expected = match models(&archive).contains(&Model::Base) {
                true => Err(Refusal::NeedsBase(old.len() as u64)),
                false => Ok(new.clone()),
            };
            assert!(without == expected, "{kind}");
        }
    }
}

#[test]
fn floats_that_differ_a_little_from_a_base() {
    for (size, width) in [(70_000, 2), (70_000, 4), (70_000, 8), (1_200_003, 4)] {
        let [old, new] = samples::weights(size, width);
        let mut decoders = Decoders::with_base(None, &old);
        for number in [1, 4, 9] {
            let archive = compress(&new, &level(number).base(Base::new(old.clone())));
            let name = format!("{size} bytes of width {width} at level {number}");
            assert_eq!(first_part(&archive, decoders.given()), (10, width as u8), "{name}");
            decoders.assert_decodes(&name, &archive, &new);
        }
    }
}

#[test]
fn a_base_that_is_of_no_use() {
    for base in [Vec::new(), Random(7).bytes(5000)] {
        let mut decoders = Decoders::with_base(None, &base);
        for (kind, original) in [0, 1, 3000].into_iter().flat_map(samples::every_kind) {
            let archive = compress(&original, &level(4).base(Base::new(base.clone())));
            decoders.assert_decodes(kind, &archive, &original);
        }
    }
}

#[test]
fn levels_1_and_2_write_blocks_of_1_mib_unless_asked_for_larger_ones() {
    let original = samples::text(1_100_000);
    let large = |number| level(number).block_size(2 << 20);
    for (options, count) in [(level(1), 2), (level(2), 2), (large(2), 1), (large(3), 1)] {
        let archive = compress(&original, &options);
        let blocks = reference::decode_blocks(&archive, Given::default()).unwrap();
        assert_eq!((blocks[0].version, blocks.len()), (5, count));
        Decoders::new(None).assert_decodes("large blocks", &archive, &original);
    }
}

#[test]
fn whole_blocks_of_changing_content() {
    let original: Vec<u8> =
        samples::every_kind(140_000).into_iter().flat_map(|(_, bytes)| bytes).collect();
    for number in 1..=4 {
        let archive = compress(&original, &level(number));
        Decoders::new(None).assert_decodes(&format!("level {number}"), &archive, &original);
    }
}

#[test]
fn small_blocks() {
    let mut decoders = Decoders::new(None);
    for (kind, original) in samples::every_kind(10_000) {
        for size in [7, 255, 256, 4097] {
            let archive = compress(&original, &level(3).block_size(size));
            decoders.assert_decodes(&format!("{kind} in blocks of {size}"), &archive, &original);
        }
    }
}

#[test]
fn flushes() {
    let mut random = Random(1);
    for (kind, original) in samples::every_kind(20_000) {
        let mut encoder = Encoder::with_options(Vec::new(), &level(4));
        encoder.flush().unwrap();
        for piece in original.chunks(100 + random.below(3000)) {
            encoder.write_all(piece).unwrap();
            (0..random.below(3)).for_each(|_| encoder.flush().unwrap());
        }
        Decoders::new(None).assert_decodes(kind, &encoder.finish().unwrap(), &original);
    }
}

#[test]
fn a_shared_table() {
    let table = trained_table();
    let lengths = reference::read_table(&table.to_bytes()).unwrap();
    assert_eq!(lengths, *table.lengths());
    let mut need_the_table = 0;
    for size in [30, 100, 1000, 10_000] {
        for number in 1..=3 {
            let original = samples::records(size);
            let archive = compress(&original, &level(number).table(table.clone()));
            Decoders::new(Some(lengths)).assert_decodes("with it", &archive, &original);
            let without = Decoders::new(None).agreed_verdict("without it", &archive);
            need_the_table += usize::from(without == Err(Refusal::NeedsTable(table.id())));
        }
    }
    assert!(need_the_table > 0);
}

#[test]
fn bare_messages() {
    let mut coded = Vec::new();
    for table in [trained_table(), Table::english()] {
        for (kind, message) in (0..40).chain([5000]).flat_map(samples::every_kind) {
            table.encode(&message, &mut coded);
            assert_eq!(reference::decode_message(&coded, table.lengths()), Ok(message), "{kind}");
        }
    }
}
