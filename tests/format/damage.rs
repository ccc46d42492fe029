//! Damaged input: the library notices it, and comes to the same verdict as the reference.

use std::collections::BTreeSet;

use huf::{Base, Level, Model, Options, Table};

use crate::builder::fields::flipped;
use crate::builder::frame::{compact_around_in, compact_in};
use crate::builder::machine_code::{ARM64, X86, code_around};
use crate::builder::part::{Body, Part};
use crate::builder::predicted::Predicted;
use crate::builder::repeats::Repeats;
use crate::builder::utf16::Order::{Big, Little};
use crate::builder::words::Words;
use crate::fixtures::{self, good, good_archives, good_version_2, good_version_3, tables};
use crate::library::{
    Decoders, agree, compress, first_part, first_predictor, models, starts_with_utf16, table,
};
use crate::reference::{self, Block, Refusal, Setting, Verdict, crc};
use crate::samples::{self, Random};

/// The good fixtures, and what the encoder makes of each of `sizes`, up to `limit` original bytes.
fn archives(sizes: &[usize], limit: usize) -> Vec<(&'static str, Vec<u8>)> {
    // Frames with several records of parity are too long for this. parity.rs damages each of their bytes.
    let fixtures = good_archives()
        .filter(|good| good.original.len() <= limit && good.archive.len() < 64 << 10);
    let mut archives: Vec<_> = fixtures.map(|good| (good.name, good.archive)).collect();
    for (kind, original) in sizes.iter().copied().flat_map(samples::every_kind) {
        for level in [Level::new(2).unwrap(), Level::DEFAULT, Level::BEST] {
            archives.push((kind, compress(&original, &Options::new().level(level))));
        }
    }
    archives
}

/// Small archives in which the encoder has used the models of version 2.
fn modelled_archives() -> [(&'static str, Vec<u8>); 5] {
    [
        ("text", samples::text(1500), Model::Repeats),
        ("CSV", samples::csv(4500), Model::Fields),
        ("structs", samples::structs(4500), Model::Fields),
        ("UTF-16 text", samples::utf16(samples::text, Big, 1501), Model::Repeats),
        ("UTF-16 CSV", samples::utf16(samples::csv, Little, 9000), Model::Fields),
    ]
    .map(|(kind, original, model)| {
        let archive = compress(&original, &Options::new());
        assert!(models(&archive).contains(&model), "{kind} is not coded as {model:?}");
        assert_eq!(starts_with_utf16(&archive), kind.starts_with("UTF-16"), "{kind}");
        (kind, archive)
    })
}

/// What the encoder writes in each model of version 3, from as little input as will do, and
/// decoders with any base that it needs.
fn version_3_archives() -> Vec<(&'static str, Vec<u8>, Decoders)> {
    let (text, [old_floats, new_floats]) = (samples::prose(3000), samples::weights(70_000, 2));
    let cases = [
        ("patterns", samples::timetable(4500), None, 4),
        ("words", samples::prose(66_000), None, 6),
        ("slots", samples::log(66_000), None, 7),
        ("x86-64", samples::x86(17_000), None, 8),
        ("ARM64", samples::arm64(17_000), None, 8),
        ("base", samples::edited(&text), Some(text), 9),
        ("deltas", new_floats, Some(old_floats), 10),
    ];
    let by_default = cases.map(|(kind, original, base, model)| {
        let (options, decoders) = match base {
            Some(base) => {
                (Options::new().base(Base::new(base.clone())), Decoders::with_base(None, &base))
            }
            None => (Options::new(), Decoders::new(None)),
        };
        let archive = compress(&original, &options);
        assert_eq!(first_part(&archive, decoders.given()).0, model, "{kind}");
        (kind, archive, decoders)
    });
    // One predictor of model 11 will do, since both read the same fields.
    let [_, records, text] = samples::predictable(66_000);
    let by_context = [records, text].map(|(kind, original, expected)| {
        let archive = compress(&original, &Options::new().level(Level::BEST));
        assert_eq!(first_predictor(&archive), Some(expected), "{kind}");
        (kind, archive, Decoders::new(None))
    });
    by_default.into_iter().chain(by_context).collect()
}

/// Places under `end`: all of the first and last ones, where the headers and the padding are, and
/// some of the others.
fn some_places(end: usize, random: &mut Random) -> BTreeSet<usize> {
    let edges = (0..end.min(160)).chain(end.saturating_sub(16)..end);
    edges.chain((0..200).map(|_| random.below(end))).collect()
}

fn parts<'a>(block: &Block<'a>) -> &'a [u8] {
    &block.body[..block.body.len() - if block.original.len() >= 256 { 4 } else { 0 }]
}

/// The agreed verdict on `block` with other parts and size, and every checksum made to fit them.
fn mended_verdict(
    decoders: &mut Decoders,
    name: &str,
    block: &Block,
    mut body: Vec<u8>,
    size: usize,
) -> Verdict<Vec<u8>> {
    if size >= 256 {
        let original = reference::decode_without_crc(
            &body,
            size,
            Setting::of_body(block.version, decoders.given()),
        );
        body.extend(crc(original.as_ref().unwrap_or(&block.original)).to_le_bytes());
    }
    decoders.agreed_verdict(name, &compact_around_in(block.version, size, &body))
}

fn mutated(bytes: &[u8], random: &mut Random) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for _ in 0..1 + random.below(2) {
        if bytes.is_empty() {
            break;
        }
        // Headers come first and padding last, so the ends get more than their share.
        let near = random.below(bytes.len().min(16));
        let at = [near, bytes.len() - 1 - near, random.below(bytes.len())][random.below(3)];
        match random.below(10) {
            0 => bytes.truncate(at),
            1 => bytes.insert(at, random.below(256) as u8),
            2 => _ = bytes.remove(at),
            3 => bytes[at] = random.below(256) as u8,
            4 => bytes[at] = random.choices(&[0, 1, 0x7F, 0x80, 0xFF], 1)[0],
            5 => bytes[at] = bytes[at].wrapping_add(random.choices(&[1, 0xFF], 1)[0]),
            _ => bytes[at] ^= 1 << random.below(8),
        }
    }
    bytes
}

/// Asserts that `damaged` is refused, or else is whole frames of `archive` with the same original.
/// Their versions may differ, since no CRC covers that of a full frame.
fn assert_refused_or_harmless(decoders: &mut Decoders, name: &str, archive: &[u8], damaged: &[u8]) {
    let Ok(original) = decoders.agreed_verdict(name, damaged) else { return };
    let sound = &archive[..damaged.len()];
    let is_full_version = |at: usize| sound[..at].ends_with(b"\x89H\r\n") && sound[at] < 0x80;
    assert!((0..sound.len()).all(|at| sound[at] == damaged[at] || is_full_version(at)), "{name}");
    decoders.assert_decodes(name, sound, &original);
}

#[test]
fn every_flipped_bit_is_an_error_unless_it_only_changes_a_version() {
    let mut decoders = fixtures::decoders();
    for (name, archive) in archives(&[300], 1000).into_iter().chain(modelled_archives()) {
        for bit in 0..8 * archive.len() {
            let damaged = flipped(archive.clone(), (bit / 8) as isize, 1 << (bit % 8));
            assert_refused_or_harmless(
                &mut decoders,
                &format!("{name}, bit {bit}"),
                &archive,
                &damaged,
            );
        }
    }
}

#[test]
fn every_flipped_bit_with_mended_checksums_gets_the_same_verdict() {
    let mut decoders = fixtures::decoders();
    let fixtures = good_version_2::all().into_iter().chain(good_version_3::all());
    let fixtures = fixtures.filter(|good| good.original.len() <= 1000);
    for (name, archive) in fixtures.map(|good| (good.name, good.archive)).chain(modelled_archives())
    {
        for block in reference::decode_blocks(&archive, decoders.given()).unwrap() {
            for bit in 0..8 * parts(&block).len() {
                let body = flipped(parts(&block).to_vec(), (bit / 8) as isize, 1 << (bit % 8));
                let name = format!("{name}, bit {bit} of the body");
                _ = mended_verdict(&mut decoders, &name, &block, body, block.original.len());
            }
        }
    }
}

#[test]
fn flipped_bits_in_the_models_of_version_3_get_the_same_verdict() {
    let mut random = Random(5);
    for (kind, archive, mut decoders) in version_3_archives() {
        let block = &reference::decode_blocks(&archive, decoders.given()).unwrap()[0];
        let mut refused = 0;
        for bit in some_places(8 * parts(block).len(), &mut random) {
            let body = flipped(parts(block).to_vec(), (bit / 8) as isize, 1 << (bit % 8));
            let name = format!("{kind}, bit {bit} of the body");
            let verdict = mended_verdict(&mut decoders, &name, block, body, block.original.len());
            refused += usize::from(verdict.is_err());
        }
        assert!(refused > 0, "{kind}");
    }
}

#[test]
fn a_cut_body_of_version_3_is_an_error_even_with_mended_checksums() {
    let mut random = Random(6);
    let fixtures = good_version_3::all().into_iter().filter(|good| !good.original.is_empty());
    let fixtures = fixtures.filter(|good| good.original.len() <= 1 << 20);
    let fixtures = fixtures.map(|good| (good.name, good.archive, fixtures::decoders()));
    for (kind, archive, mut decoders) in fixtures.chain(version_3_archives()) {
        let block = &reference::decode_blocks(&archive, decoders.given()).unwrap()[0];
        for length in some_places(parts(block).len(), &mut random) {
            let (name, body) =
                (format!("{kind}, cut to {length}"), parts(block)[..length].to_vec());
            let verdict = mended_verdict(&mut decoders, &name, block, body, block.original.len());
            assert!(verdict.is_err(), "{name}");
        }
    }
}

#[test]
fn any_bytes_as_machine_code_give_the_same_original() {
    let mut decoders = Decoders::new(None);
    let mut random = Random(7);
    // Nearly every byte could start an instruction or end an address.
    let alphabet = b"\xE8\xE8\xFF\x10\x6F\x80\x8D\x8E\x05\x3D\0\x07\x08\xF7\xF8\x90\x94\x97\xF0";
    for size in (1..300).chain([4099, 70_001]) {
        for set in [X86, ARM64] {
            let coded = [Part::stored(&random.choices(alphabet, size))];
            let Body { original, bytes } = Body::without_crc(&[code_around(set, &coded)]);
            let block = Block { version: 3, body: &bytes, original };
            let name = format!("{size} bytes of instruction set {set}");
            assert!(mended_verdict(&mut decoders, &name, &block, bytes.clone(), size).is_ok());
        }
    }
}

/// Adds sequences and last literals from `alphabet`. Runs, lengths and offsets are of all sizes.
fn any_sequences(mut repeats: Repeats, alphabet: &[u8], random: &mut Random) -> Repeats {
    let number = |random: &mut Random| {
        let bits = random.below(10);
        random.below(1 << bits)
    };
    for _ in 0..random.below(30) {
        let (run, length) = (number(random), 3 + number(random));
        let reach = repeats.earlier.len() + repeats.original.len() + run;
        let offset = 1 + number(random) % reach;
        repeats = repeats.sequence(&random.choices(alphabet, run), length, offset);
    }
    let run = 1 + number(random);
    repeats.literals(&random.choices(alphabet, run))
}

#[test]
fn any_sequences_with_contexts_give_the_same_original() {
    let mut decoders = Decoders::new(None);
    let mut random = Random(8);
    let bytes: Vec<u8> = (0..=255).collect();
    let vocabulary = ["so ", "(a", "end\n", ", ", "it,", "\n", "be", "--"].map(|word| (word, 1));
    let places = &bytes[..vocabulary.len()];
    for round in 0..100 {
        let first = [Part::stored(&random.bytes(1 + round))];
        let repeats = any_sequences(Repeats::after(&first), &bytes, &mut random);
        let tokens =
            any_sequences(Repeats::of_tokens().sequence(places, 1, 1), places, &mut random);
        let words = Words { predictor: 1, ..Words::new(&vocabulary, &[round as u8 % 4], tokens) };
        let predicted = Predicted::new(round as u8 % 2, repeats);
        let parts = [first[0].clone(), predicted.part(), words.part()];
        let (name, original) = (format!("round {round}"), Body::without_crc(&parts).original);
        decoders.assert_decodes(&name, &compact_in(3, &parts), &original);
    }
}

#[test]
fn every_cut_is_an_error_unless_it_is_between_frames() {
    let mut decoders = fixtures::decoders();
    let ends = |frames: &[good::Good]| -> Vec<usize> {
        let end = |count| frames[..count].iter().map(|frame| frame.archive.len()).sum();
        (1..frames.len()).map(end).collect()
    };
    for (name, archive) in archives(&[300], 1000).into_iter().chain(modelled_archives()) {
        let seams = match name {
            "good-joined.huf" => ends(&good::joined_frames()),
            "good-joined-versions.huf" => ends(&good_version_2::joined_frames()),
            "good-padded.huf" => vec![20, 512, 773],
            _ => Vec::new(),
        };
        for size in 0..archive.len() {
            let verdict = decoders.agreed_verdict(name, &archive[..size]);
            assert_eq!(verdict.is_ok(), seams.contains(&size), "{name}, cut to {size}");
        }
    }
}

#[test]
fn mutated_archives_get_the_same_verdict() {
    let mut decoders = fixtures::decoders();
    let mut random = Random(1);
    for (name, archive) in archives(&[100, 2000], 4000) {
        for _ in 0..200 {
            let damaged = mutated(&archive, &mut random);
            assert_refused_or_harmless(&mut decoders, name, &archive, &damaged);
        }
    }
}

#[test]
fn mutated_bodies_with_mended_checksums_get_the_same_verdict() {
    let mut decoders = fixtures::decoders();
    let mut random = Random(2);
    let [mut accepted, mut rejected, mut unsupported, mut need_a_table] = [0; 4];
    let [mut need_a_base, mut changed_base] = [0; 2];
    for (name, archive) in archives(&[60, 255, 2000, 20_000], 40_000) {
        for block in reference::decode_blocks(&archive, decoders.given()).unwrap() {
            let size = block.original.len();
            for _ in 0..(500_000 / (size + 1)).clamp(40, 1000) {
                // Now and then the block claims a size that its body was not made for.
                let size = if random.below(16) == 0 { 1 + random.below(size + 8) } else { size };
                let body = mutated(parts(&block), &mut random);
                match mended_verdict(&mut decoders, name, &block, body, size) {
                    Ok(_) => accepted += 1,
                    Err(Refusal::Rejected(_)) => rejected += 1,
                    Err(Refusal::Unsupported) => unsupported += 1,
                    Err(Refusal::NeedsTable(_)) => need_a_table += 1,
                    Err(Refusal::NeedsBase(_)) => need_a_base += 1,
                    Err(Refusal::ChangedBase) => changed_base += 1,
                }
            }
        }
    }
    let verdicts = [accepted, rejected, unsupported, need_a_table, need_a_base, changed_base];
    assert!(verdicts.iter().all(|&count| count > 50), "a verdict is hardly tested: {verdicts:?}");
}

#[test]
fn mutated_tables_get_the_same_verdict() {
    let mut random = Random(3);
    let [(_, file), _] = tables::good();
    for _ in 0..3000 {
        let mut damaged = mutated(&file[..133], &mut random);
        damaged.extend(crc(&damaged).to_le_bytes());
        let result = Table::from_bytes(&damaged).map(|table| *table.lengths());
        assert!(agree(&reference::read_table(&damaged), &result), "{result:?} for {damaged:02X?}");
    }
}

#[test]
fn any_bytes_as_a_bare_message_get_the_same_verdict() {
    let mut random = Random(4);
    for table in [table(&tables::shared()), Table::english()] {
        for size in (0..3000).map(|round| round % 50) {
            let (coded, mut message) = (random.bytes(size), Vec::new());
            let result = table.decode(&coded, &mut message).map(|()| message);
            let verdict = reference::decode_message(&coded, table.lengths());
            assert!(agree(&verdict, &result), "{result:?} for {coded:02X?}");
        }
    }
}
