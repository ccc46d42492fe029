//! Far copies: the library and the reference agree on what the encoder and the builder write.

use huf::{Base, Decompressor, Error, Fault, Level, Options};

use crate::builder::far::Far;
use crate::builder::fields::flipped;
use crate::builder::frame::full_in;
use crate::builder::part::Body;
use crate::builder::segment::{Layout, Segment, stream};
use crate::fixtures::good_far::{self, TIDE, source};
use crate::fixtures::{self, tables};
use crate::library::{Decoders, compress};
use crate::reference::{self, Given, Refusal, crc};
use crate::samples::{self, Random};

/// Whether each block has copies. All must have far bodies.
fn have_copies(archive: &[u8], given: Given) -> Vec<bool> {
    let blocks = reference::decode_blocks(archive, given).unwrap();
    assert!(blocks.iter().all(|block| (block.version, block.body[0]) == (5, 0x7E)));
    blocks.iter().map(|block| block.body[2] != 0).collect()
}

#[test]
fn near_duplicates_of_every_kind() {
    let mut decoders = Decoders::new(None);
    for (kind, once) in samples::every_kind(20_000) {
        let original = samples::versions(&once);
        for (number, power, block_size) in [(1, 27, 20_000), (4, 16, 7001), (7, 32, 30_000)] {
            let options = Options::new().level(Level::new(number).unwrap());
            let archive = compress(&original, &options.long(power).block_size(block_size));
            let name = format!("{kind} at level {number}");
            decoders.assert_decodes(&name, &archive, &original);
            assert!(kind != "noise" || have_copies(&archive, Given::default()).contains(&true));
        }
    }
}

#[test]
fn windows_that_drop_blocks() {
    let mut random = Random(1);
    let pieces: Vec<Vec<u8>> = (0..12).map(|_| random.bytes(1500)).collect();
    let original: Vec<u8> = (0..60).flat_map(|_| pieces[random.below(12)].clone()).collect();
    for block_size in [700, 4000] {
        let sizes = [10, 12, 13, 15].map(|power| {
            let archive = compress(&original, &Options::new().long(power).block_size(block_size));
            Decoders::new(None).assert_decodes(&format!("2^{power}"), &archive, &original);
            archive.len()
        });
        assert!(sizes[3] < sizes[2] && sizes[2] < sizes[0], "{sizes:?}");
    }
}

#[test]
fn a_window_with_a_base() {
    let old = samples::prose(20_000);
    // With a base, the encoder finds no copies in small blocks.
    let original = [samples::edited(&old), Random(2).bytes(70_000).repeat(3)].concat();
    let options = Options::new().long(20).block_size(70_000).base(Base::new(old.clone()));
    let (archive, mut decoders) = (compress(&original, &options), Decoders::with_base(None, &old));
    decoders.assert_decodes("with it", &archive, &original);
    assert!(have_copies(&archive, decoders.given()).contains(&true));
    let without = Decoders::new(None).agreed_verdict("without it", &archive);
    assert_eq!(without, Err(Refusal::NeedsBase(20_000)));
}

#[test]
fn a_window_with_parity() {
    let original = samples::versions(&Random(4).bytes(9000));
    let archive = compress(&original, &Options::new().long(16).block_size(5000).parity(20));
    Decoders::new(None).checking_parity().assert_decodes("both", &archive, &original);
    assert!(have_copies(&archive, Given::default()).contains(&true));
}

#[test]
fn a_window_on_little_or_nothing() {
    for (kind, original) in [0, 1, 255, 256].into_iter().flat_map(samples::every_kind) {
        let archive = compress(&original, &Options::new().long(10));
        Decoders::new(None).assert_decodes(kind, &archive, &original);
    }
}

#[test]
fn a_decoder_may_refuse_what_a_window_holds() {
    let archive = full_in(4, &[source(11, TIDE)]);
    let within = |limit| {
        Decompressor::new(&Options::new().max_window(limit)).decompress(&archive, &mut Vec::new())
    };
    assert!(within(1024).is_ok());
    assert!(matches!(within(1023), Err(Error::WindowTooLarge { needed: 2048, limit: 1023 })));
}

#[test]
fn a_list_cannot_use_the_shared_table() {
    let far = Far::new(10).reference(TIDE.len(), TIDE).copy(0, 4, 4);
    let shared =
        |counts: &[u8]| stream(&[Segment::shared(Layout::Serial, &tables::shared(), counts)]);
    let archive = full_in(4, &[source(10, TIDE), far.body_around(&[], &far.list_with(shared))]);
    let verdict = fixtures::decoders().agreed_verdict("kind 5", &archive);
    assert_eq!(verdict, Err(Refusal::NeedsTable(crc(&tables::shared()))));
}

/// A block with own bytes of any weight, and copies from some of the last few `blocks`.
fn any_block(blocks: &[Far], random: &mut Random) -> Far {
    let mut far = Far::new([11, 12, 13, 13][random.below(4)]);
    let mut distance = 0;
    for earlier in blocks.iter().rev().take(4) {
        distance += earlier.original.len();
        if !earlier.own.is_empty() && random.below(3) == 0 {
            far = far.reference(distance, &earlier.own);
        }
    }
    for _ in 0..3 * far.references.len() {
        let (gap, reference) = (random.below(3), random.below(far.references.len()));
        let size = far.references[reference].1.len();
        let start = random.below(size);
        far = far.own(&random.bytes(gap)).copy(reference, start, 1 + random.below(size - start));
    }
    let rest = 1 + random.below(1500);
    far.own(&random.bytes(rest))
}

#[test]
fn any_copies_in_any_windows_get_the_same_verdict() {
    let (mut decoders, mut random) = (Decoders::new(None), Random(3));
    let mut accepted = 0;
    for round in 0..300 {
        let mut blocks = Vec::new();
        (0..6).for_each(|_| blocks.push(any_block(&blocks, &mut random)));
        let bodies: Vec<Body> = blocks.iter().map(Far::body).collect();
        let verdict = decoders.agreed_verdict(&format!("round {round}"), &full_in(4, &bodies));
        accepted += usize::from(verdict.is_ok());
    }
    assert!((50..250).contains(&accepted), "a verdict is hardly tested: {accepted} of 300");
}

// The CRC of the original would hide a rule that only one decoder checks, so both must get as far.
#[test]
fn every_flipped_bit_of_a_far_body_gets_the_same_verdict() {
    let mut decoders = fixtures::decoders();
    for (name, bodies) in good_far::frames() {
        for (number, body) in bodies.iter().enumerate() {
            for bit in 0..8 * body.bytes.len() {
                let mut damaged = bodies.clone();
                damaged[number].bytes =
                    flipped(body.bytes.clone(), (bit / 8) as isize, 1 << (bit % 8));
                let (name, archive) =
                    (format!("{name}, bit {bit} of body {number}"), full_in(4, &damaged));
                let verdict = decoders.agreed_verdict(&name, &archive);
                let at_crc = verdict == Err(Refusal::Rejected("the original matches its CRC"));
                for (_, result) in decoders.on_every_kernel(&archive) {
                    let is_crc =
                        matches!(result, Err(Error::Corrupt { fault: Fault::ContentChecksum, .. }));
                    assert_eq!(is_crc, at_crc, "{name}: {verdict:?} and {result:?}");
                }
            }
        }
    }
}
