//! Parity: the library writes the records that the page fixes, checks them, and mends by them.

use huf::{Base, Options};

use crate::builder::fields::flipped;
use crate::builder::frame::compact;
use crate::builder::parity::ParityFrame;
use crate::builder::part::{Body, Part};
use crate::fixtures::good_parity;
use crate::library::{Decoders, compress};
use crate::reference::{Group, Sizes};
use crate::samples::{self, Random};

/// The only group of `archive`, whose size is in the closing label.
fn only_group(archive: &[u8], percent: u8) -> Group<'_> {
    let size = u32::from_le_bytes(archive[archive.len() - 24..][..4].try_into().unwrap());
    Group { bytes: &archive[..size as usize], percent, turn: 1 }
}

/// Asserts that the library writes the reference's record, and gives its sizes.
fn assert_reproduced(original: &[u8], percent: u8, options: Options, decoders: Decoders) -> Sizes {
    let name = format!("{} bytes with {percent}%", original.len());
    let archive = compress(original, &options.parity(percent));
    let group = only_group(&archive, percent);
    assert!(archive[group.bytes.len()..] == group.record(), "{name}");
    decoders.checking_parity().assert_decodes(&name, &archive, original);
    group.sizes()
}

#[test]
fn records_of_many_sizes_and_percentages() {
    for size in [0, 1, 300, 2000, 5000, 20_000, 70_000] {
        for percent in [1, 3, 10, 37, 100] {
            let options = Options::new().block_size(3000);
            assert_reproduced(&Random(1).bytes(size), percent, options, Decoders::new(None));
        }
    }
}

#[test]
fn each_size_of_shard_starts_where_the_page_says() {
    for shard in [128, 256, 512, 1024, 2048, 4096] {
        for (group, expected) in [(shard * shard / 16 - 1, shard / 2), (shard * shard / 16, shard)]
        {
            // The frame around one stored block takes 115 bytes.
            let body = Body::stored(&Random(2).bytes(group - 115));
            let archive = ParityFrame::new(2, std::slice::from_ref(&body), &[]).to_bytes();
            assert_eq!(only_group(&archive, 2).sizes().shard, expected);
            Decoders::new(None).checking_parity().assert_decodes(
                &format!("{group} bytes"),
                &archive,
                &body.original,
            );
        }
    }
}

#[test]
fn the_largest_shards_in_several_chunks() {
    let original = Random(3).bytes(1_100_000);
    let sizes = assert_reproduced(&original, 5, Options::new(), Decoders::new(None));
    assert_eq!((sizes.shard, sizes.shards, sizes.packets), (4096, 269, 13));
}

#[test]
fn a_record_before_the_last_may_have_several_packets() {
    let bodies = [Body::stored(&Random(4).bytes(250_000)), Body::stored(b"end")];
    assert_eq!(Sizes::new(250_071, 30, 0).packets, 3);
    let archive = ParityFrame::new(30, &bodies, &[1]).to_bytes();
    let original = bodies.map(|body| body.original).concat();
    Decoders::new(None).checking_parity().assert_decodes("two records", &archive, &original);
}

#[test]
fn parity_with_a_base() {
    let old = samples::text(10_000);

    let options = Options::new().block_size(5000).base(Base::new(old.clone()));
    assert_reproduced(&samples::edited(&old), 20, options, Decoders::with_base(None, &old));
}

#[test]
fn frames_with_parity_may_be_joined_and_padded() {
    // The zeros of a record count from its group, wherever the frame starts.
    let (mut archive, mut original) = (compact(&[Part::stored(b"word")]), b"word".to_vec());
    for good in good_parity::all() {
        archive.extend(good.archive);
        original.extend(good.original);
    }
    archive.resize(archive.len().next_multiple_of(512), 0);
    Decoders::new(None).assert_decodes("skipping", &archive, &original);
    Decoders::new(None).checking_parity().assert_decodes("checking", &archive, &original);
    assert_eq!(repaired(&flipped(archive.clone(), 100, 1)), Some(archive));
}

#[test]
fn a_decoder_that_skips_parity_passes_over_the_same_bytes() {
    let mut decoders = Decoders::new(None);
    for good in good_parity::all() {
        decoders.assert_decodes(good.name, &good.archive, &good.original);
        let mut skipped = 0;
        for place in 0..good.archive.len() {
            let damaged = flipped(good.archive.clone(), place as isize, 1 << (place % 8));
            let name = format!("{}, byte {place}", good.name);
            if let Ok(original) = decoders.agreed_verdict(&name, &damaged) {
                assert!(original == good.original, "{name}");
                skipped += 1;
            }
        }
        assert!(skipped > 0, "{}", good.name);
    }
}

fn repaired(damaged: &[u8]) -> Option<Vec<u8>> {
    let mut archive = Vec::new();
    huf::repair(damaged, &mut archive).ok().map(|_| archive)
}

/// `archive` with every byte wrong from each of `starts` on, for `length` bytes.
fn spoiled(archive: &[u8], starts: impl IntoIterator<Item = usize>, length: usize) -> Vec<u8> {
    let mut damaged = archive.to_vec();
    for start in starts {
        damaged[start..].iter_mut().take(length).for_each(|byte| *byte ^= 0xFF);
    }
    damaged
}

// The fixtures are frozen, so these two fail if the library's erasure code ever changes.
#[test]
fn damage_to_a_fixture_is_mended() {
    for good in good_parity::all() {
        for start in (0..good.archive.len()).step_by(192) {
            let mended = repaired(&spoiled(&good.archive, [start], 20));
            assert!(mended.as_ref() == Some(&good.archive), "{}, from {start}", good.name);
        }
    }
}

#[test]
fn as_many_shards_are_mended_as_the_record_has() {
    let archive = good_parity::chunks().archive;
    let group = only_group(&archive, 25);
    let Sizes { shard, shards, packets, fragment, .. } = group.sizes();
    assert_eq!((shard, shards, packets, fragment), (128, 21, 5, 64));
    let losing = |count: usize| spoiled(&archive, (0..count).map(|n| 3 * n * shard), shard);
    assert_eq!(repaired(&losing(packets)).as_ref(), Some(&archive));
    assert_eq!(repaired(&losing(packets + 1)), None);
    // Three of the five fragments are enough.
    let fragments = (0..2).map(|n| group.bytes.len() + n * (30 + fragment + shard) + 30);
    assert_eq!(repaired(&spoiled(&losing(packets), fragments, fragment)).as_ref(), Some(&archive));
}
