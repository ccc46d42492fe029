//! Identities and copies from a base: the library and the reference agree on them.

use std::io::Cursor;

use huf::{Base, Level, Options};

use crate::builder::base_copies::BaseCopies;
use crate::builder::fields::flipped;
use crate::builder::frame::full_in;
use crate::fixtures::{base, good_archives, good_version_5};
use crate::library::{Decoders, compress};
use crate::reference::{self, Given, Refusal, split_identity};
use crate::samples::{self, Random};

/// Asserts that both listings have the reference's identities. Gives its own and its base's.
fn agreed_identities(name: &str, archive: &[u8], given: Given) -> (u64, Option<u64>) {
    let frames = reference::decode_frames(archive, given).unwrap();
    let named = |block: &reference::Block| split_identity(block.body, block.version).unwrap().0;
    let in_first_blocks = frames.iter().find_map(|frame| named(frame.blocks.first()?));
    let in_any_block = frames.iter().flat_map(|frame| &frame.blocks).find_map(named);
    let identity = reference::identity(&frames);
    let quick = huf::list(Cursor::new(archive)).unwrap();
    let walked = huf::list_blocks(archive, |_| {}).unwrap();
    assert_eq!((quick.identity, quick.base_identity), (identity, in_first_blocks), "{name}");
    assert_eq!((walked.identity, walked.base_identity), (identity, in_any_block), "{name}");
    (identity, in_first_blocks)
}

#[test]
fn the_identities_of_the_fixtures() {
    let (decoders, mut joined) = (crate::fixtures::decoders(), Vec::new());
    for good in good_archives().filter(|good| good.original.len() < 10_000) {
        agreed_identities(good.name, &good.archive, decoders.given());
        if good.name != "good-padded.huf" {
            joined.extend(good.archive);
        }
    }
    agreed_identities("all of them, joined", &joined, decoders.given());
}

#[test]
fn an_identity_depends_on_the_order_of_the_frames() {
    let [a, b] = [3000, 70_001].map(|size| compress(&samples::text(size), &Options::new()));
    let [ab, ba] = [[&a[..], &b, &b], [&b, &a, &b]].map(|it| it.concat());
    let of = |archive| agreed_identities("joined", archive, Given::default());
    assert_ne!(of(&ab), of(&ba));
}

#[test]
fn an_identity_depends_on_neither_parity_nor_the_form_of_the_frame() {
    for size in [0, 1, 3000, 70_001] {
        let [plain, with_parity] = [0, 10].map(|percent| {
            let archive = compress(&samples::text(size), &Options::new().parity(percent));
            agreed_identities(&format!("{size} bytes"), &archive, Given::default())
        });
        assert_eq!((plain, plain.0 == 0), (with_parity, size == 0));
    }
}

#[test]
fn each_link_of_a_chain_names_the_one_before_and_copies_from_it() {
    for (number, block_size) in [(1, 1 << 20), (4, 1 << 20), (6, 2 << 20)] {
        let mut random = Random(number.into());
        let (mut old, mut lower) = (random.bytes(1_200_000), Options::new());
        let mut archive = compress(&old, &lower);
        let mut identity = agreed_identities("full", &archive, Given::default()).0;
        for night in 1..4 {
            let mut new = old.clone();
            new.rotate_left(random.below(100_000));
            let place = random.below(200_000);
            new.splice(place..place + 20, samples::text(700));
            lower = Options::new().base(Base::new(archive).unpacked(&lower));
            let options = lower.clone().level(Level::new(number).unwrap()).block_size(block_size);
            archive = compress(&new, &options);

            let name = format!("night {night} at level {number}");
            let mut decoders = Decoders::with_base(None, &old);
            decoders.assert_decodes(&name, &archive, &new);
            let blocks = reference::decode_blocks(&archive, decoders.given()).unwrap();
            assert_eq!(split_identity(blocks[0].body, 5).unwrap().1[0], 0x7C, "{name}");
            let without = Decoders::new(None).agreed_verdict(&name, &archive);
            assert_eq!(without, Err(Refusal::NeedsBase(old.len() as u64)));
            let (own, named) = agreed_identities(&name, &archive, decoders.given());
            assert_eq!(named, Some(identity), "{name}");
            (old, identity) = (new, own);
        }
    }
}

#[test]
fn copies_need_their_base_but_check_only_the_bytes_that_they_use() {
    let (shared, size) = (base::shared(), base::SIZE as u64);
    let archive = full_in(5, &[good_version_5::copies().body()]);
    for (name, base, refusal) in [
        ("shorter", shared[1..].to_vec(), Some(Refusal::NeedsBase(size))),
        ("longer", [&shared[..], &[0]].concat(), Some(Refusal::NeedsBase(size))),
        ("changed", flipped(shared.clone(), 4, 1), Some(Refusal::ChangedBase)),
        ("changed elsewhere", flipped(shared.clone(), 20, 1), None),
    ] {
        assert_eq!(Decoders::with_base(None, &base).agreed_verdict(name, &archive).err(), refusal);
    }
}

#[test]
fn a_block_may_have_as_many_copies_as_the_limit_and_no_more() {
    let mut decoders = Decoders::with_base(None, b"ab");
    for (count, is_valid) in [(524_288, true), (524_289, false)] {
        let copies = (0..count).fold(BaseCopies::new(b"ab"), |copies, n| copies.copy(n % 2, 1));
        let verdict = decoders.agreed_verdict("copies", &full_in(5, &[copies.body()]));
        assert_eq!(verdict.is_ok(), is_valid);
    }
}

#[test]
fn every_flipped_bit_and_cut_of_a_body_of_version_5_gets_the_same_verdict() {
    for mut decoders in [crate::fixtures::decoders(), Decoders::new(None)] {
        for (name, bodies) in good_version_5::frames() {
            for (number, body) in bodies.iter().enumerate() {
                let flip =
                    |bit: usize| flipped(body.bytes.clone(), (bit / 8) as isize, 1 << (bit % 8));
                let cuts = (1..body.bytes.len()).map(|size| body.bytes[..size].to_vec());
                for bytes in (0..8 * body.bytes.len()).map(flip).chain(cuts) {
                    let mut damaged = bodies.clone();
                    damaged[number].bytes = bytes;
                    _ = decoders.agreed_verdict(name, &full_in(5, &damaged));
                }
            }
        }
    }
}
