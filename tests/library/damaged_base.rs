//! Recovering an intact archive against a damaged base.

use crate::damage::Disk;
use crate::{MIB, at_level, blocks_of, compressed, samples};
use huf::{Base, Decompressor, Error, Options, Recovery};
use std::io::Cursor;

const BLOCK: usize = 100_000;

/// Asserts that every byte that is not listed as lost is right, and gives the number of those that are.
fn lost_bytes(base: Base, archive: &[u8], original: &[u8]) -> (usize, Recovery) {
    let mut saved = Cursor::new(Vec::new());
    let recovery =
        Decompressor::new(&Options::new().base(base)).recover(archive, &mut saved).unwrap();
    let mut expected = original.to_vec();
    recovery.lost.iter().for_each(|lost| expected[lost.start as usize..lost.end as usize].fill(0));
    assert!(saved.into_inner() == expected);
    (recovery.lost.iter().map(|lost| (lost.end - lost.start) as usize).sum(), recovery)
}

/// The archive of `old` with these of its blocks destroyed, headers and all.
fn without_blocks(old: &[u8], options: &Options, lost: std::ops::Range<usize>) -> Base {
    let mut archive = compressed(&options.clone().block_size(BLOCK), old);
    let blocks = blocks_of(&archive);
    archive[blocks[lost.start].compressed_offset as usize
        ..blocks[lost.end].compressed_offset as usize]
        .fill(0);
    Base::new(archive).unpacked(&Options::new())
}

fn edited(old: &[u8]) -> Vec<u8> {
    old.chunks(3000).flat_map(|chunk| [chunk, b"an edit"]).flatten().copied().collect()
}

#[test]
fn only_the_bytes_from_the_lost_ranges_are_lost() {
    let old = samples::noise(3 * MIB);
    let new = edited(&old);
    let archive = compressed(&at_level(4).base(Base::new(old.clone())), &new);
    for lost in [0..1, 7..8, 9..14] {
        let (count, recovery) =
            lost_bytes(without_blocks(&old, &at_level(1), lost.clone()), &archive, &new);
        assert!(count.abs_diff(lost.len() * BLOCK) < 100, "{lost:?}: {count}");
        assert!(!recovery.unchecked.is_empty());
    }
    let disk = Disk { bytes: old, unreadable: Vec::from_iter(Some(MIB..MIB + 4096)) };
    let base = Base::stored(move |buffer, offset| disk.read_at(buffer, offset), 3 * MIB as u64);
    assert!(lost_bytes(base, &archive, &new).0.abs_diff(4096) < 10);
}

#[test]
fn the_loss_follows_far_copies_in_the_base_and_in_the_archive() {
    let old = samples::noise(MIB).repeat(2);
    let new = [edited(&old), samples::text(MIB), edited(&old)].concat();
    let archive =
        compressed(&at_level(4).block_size(MIB).long(27).base(Base::new(old.clone())), &new);
    let (count, _) = lost_bytes(without_blocks(&old, &at_level(1).long(27), 3..4), &archive, &new);
    assert!(count.abs_diff(4 * BLOCK) < 1000, "{count}");
}

#[test]
fn models_that_compute_with_lost_bytes_give_no_wrong_ones() {
    let weights = samples::weights(3 * MIB, 2);
    let tuned =
        Vec::from_iter(weights.iter().enumerate().map(|(at, byte)| byte ^ u8::from(at % 6 == 0)));
    let text = samples::text(400_000);
    let rewritten =
        Vec::from_iter(text.iter().enumerate().map(|(at, byte)| byte ^ u8::from(at % 50 < 2)));
    for (level, old, new) in [(4, &weights, &tuned), (9, &text, &rewritten)] {
        let archive = compressed(
            &at_level(level).block_size(old.len() / 2).base(Base::new(old.clone())),
            new,
        );
        let joined = [&huf::compress(b"x")[..], &archive].concat();
        let original = [b"x", &new[..]].concat();
        assert!(lost_bytes(without_blocks(old, &at_level(1), 2..3), &joined, &original).0 > 0);
    }
}

#[test]
fn a_wrong_base_that_is_damaged_too_gives_no_unchecked_bytes() {
    let old = samples::noise(3 * MIB);
    let archive = compressed(&at_level(4).block_size(MIB).base(Base::new(old.clone())), &old);
    let mut other = old.clone();
    [500_000, 2 * MIB + 500_000].iter().for_each(|&at| other[at] ^= 1);
    let (count, recovery) = lost_bytes(without_blocks(&other, &at_level(1), 1..2), &archive, &old);
    assert!(count == 2 * MIB && recovery.unchecked.is_empty());
}

#[test]
fn the_error_gives_the_cause_and_its_place_in_the_base() {
    let old = samples::noise(MIB);
    let packed = compressed(&at_level(1).block_size(BLOCK), &old);
    let archive = compressed(&at_level(4).base(Base::new(old.clone())), &old);
    let fifth = blocks_of(&packed)[5].compressed_offset;
    for (place, cause, at) in [(4, "version byte", 4), (fifth + 100, "is damaged", fifth)] {
        let mut damaged = packed.clone();
        damaged[place as usize] ^= 0x40;
        let options = Options::new().base(Base::new(damaged).unpacked(&Options::new()));
        let error = Decompressor::new(&options).decompress(&archive, &mut Vec::new()).unwrap_err();
        assert!(
            matches!(error, Error::BadBase { reason, offset, .. } if reason.contains(cause) && offset == Some(at)),
            "{error}"
        );
    }
}
