//! Bases that have bases.

use crate::{MIB, at_level, blocks_of, compressed, samples};
use fastrand::Rng;
use huf::{Base, Compressor, Decompressor, Error, Options};
use std::io::{self, Cursor, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The chain of these archives, the full one first.
pub fn chain(archives: &[Vec<u8>]) -> Options {
    archives.iter().fold(Options::new(), |lower, it| {
        Options::new().base(Base::new(it.clone()).unpacked(&lower))
    })
}

/// The original and the archive of each night. A night `edits` so many places, and moves some content.
pub fn nights(count: usize, size: usize, edits: usize) -> (Vec<Vec<u8>>, Vec<Vec<u8>>) {
    let (rng, mut originals) = (&mut Rng::with_seed(1), vec![samples::noise(size)]);
    let mut archives = vec![compressed(&at_level(1).block_size(200_000), &originals[0])];
    while archives.len() < count {
        let mut next = originals.last().unwrap().clone();
        next[size / 2..].rotate_left(rng.usize(..size / 4));
        for _ in 0..edits {
            let place = rng.usize(..size - 100);
            next.splice(place..place + rng.usize(..50), samples::text(rng.usize(1..50)));
        }
        next.resize(size, 0);
        archives.push(compressed(&chain(&archives).block_size(MIB), &next));
        originals.push(next);
    }
    (originals, archives)
}

fn decompressed(options: &Options, archive: &[u8]) -> huf::Result<Vec<u8>> {
    let mut original = Vec::new();
    Decompressor::new(options).decompress(archive, &mut original).map(|()| original)
}

#[test]
fn each_night_holds_its_changes_and_names_its_base() {
    for edits in [10, 2000] {
        let (originals, archives) = nights(5, 3 * MIB, edits);
        for night in 1..5 {
            let (lower, archive) = (chain(&archives[..night]), &archives[night]);
            assert!(decompressed(&lower.clone().threads(2), archive).unwrap() == originals[night]);
            let plain =
                Options::new().block_size(MIB).base(Base::new(originals[night - 1].clone()));
            assert!(decompressed(&plain, archive).unwrap() == originals[night]);
            assert_eq!(archive.len(), compressed(&plain, &originals[night]).len() + 3 * 9);
            assert!(archive.len() < 1000 + edits * 60, "{}", archive.len());
            let [listing, base] =
                [archive, &archives[night - 1]].map(|it| huf::list(Cursor::new(it)).unwrap());
            assert_eq!(listing.base_identity, Some(base.identity));
            let mut part = Vec::new();
            Decompressor::new(&lower)
                .decompress_range_seeking(Cursor::new(archive), 2_000_000..2_200_000, &mut part)
                .unwrap();
            assert!(part == originals[night][2_000_000..2_200_000]);
        }
    }
}

#[test]
fn a_chain_of_64_is_read_and_a_longer_one_is_not_written() {
    let (originals, archives) = nights(65, 20_000, 3);
    assert!(decompressed(&chain(&archives[..64]), &archives[64]).unwrap() == originals[64]);
    let error =
        Compressor::new(&chain(&archives)).try_compress(b"one more", &mut Vec::new()).unwrap_err();
    assert!(error.to_string().contains("start a full archive"), "{error}");
}

#[test]
fn a_missing_or_wrong_link_is_named_and_nothing_is_coded_against_it() {
    let (originals, archives) = nights(4, 2 * MIB, 10);
    let error = decompressed(&chain(&archives[1..3]), &archives[3]).unwrap_err();
    assert!(matches!(error, Error::BadBase { depth: 0, offset: None, .. }), "{error}");
    let mut other = originals[0].clone();
    other[100_000] ^= 1;
    let wrong = chain(&[huf::compress(&other), archives[1].clone(), archives[2].clone()]);
    assert!(decompressed(&wrong, &archives[3]).is_err());
    let outcome = Compressor::new(&wrong).try_compress(&originals[3], &mut Vec::new());
    assert!(matches!(outcome, Err(Error::BadBase { .. })), "{outcome:?}");
}

#[test]
fn damage_in_one_link_costs_only_the_bytes_that_come_from_it() {
    for edits in [10, 2000] {
        let (originals, mut archives) = nights(4, 3 * MIB, edits);
        let place = blocks_of(&archives[0])[2].compressed_offset as usize;
        archives[0][place + 100] ^= 1;
        let (mut saved, mut expected) = (Cursor::new(Vec::new()), originals[3].clone());
        let recovery = Decompressor::new(&chain(&archives[..3]))
            .recover(&archives[3][..], &mut saved)
            .unwrap();
        recovery
            .lost
            .iter()
            .for_each(|lost| expected[lost.start as usize..lost.end as usize].fill(0));
        let lost: u64 = recovery.lost.iter().map(|lost| lost.end - lost.start).sum();
        assert!(saved.into_inner() == expected && recovery.unchecked.is_empty());
        assert!((180_000..201_000).contains(&lost), "{lost}");
    }
}

#[test]
fn a_link_with_blocks_of_a_nearly_identical_archive_is_not_trusted_by_its_identity() {
    let (originals, archives) = nights(3, 3 * MIB, 10);
    let mut other = originals[0].clone();
    other[700_000] ^= 1;
    let stale = compressed(&at_level(1).block_size(200_000), &other);
    let [damaged, replaced, next] =
        [2, 3, 4].map(|it| blocks_of(&stale)[it].compressed_offset as usize);
    for (night, is_header_lost) in [(1, false), (2, false), (1, true), (2, true)] {
        let mut links = archives[..night].to_vec();
        links[0][replaced..next].copy_from_slice(&stale[replaced..next]);
        links[0][damaged + if is_header_lost { 10 } else { 100 }] ^= 1;
        let mut saved = Cursor::new(Vec::new());
        let recovery =
            Decompressor::new(&chain(&links)).recover(&archives[night][..], &mut saved).unwrap();
        let listed = [recovery.lost, recovery.unchecked].concat();
        let is_listed = |at: usize| listed.iter().any(|range| range.contains(&(at as u64)));
        let mut pairs = saved.get_ref().iter().zip(&originals[night]).enumerate();
        assert!(pairs.all(|(at, (saved, original))| saved == original || is_listed(at)));
        assert!(!is_listed(2 * MIB + 500_000));
    }
}

#[test]
fn with_a_scratch_file_no_block_is_decoded_over_and_over() {
    let old = samples::noise(72 * MIB);
    let mut members = Vec::from_iter(old.chunks(256 << 10));
    Rng::with_seed(1).shuffle(&mut members);
    let (packed, new) = (Arc::new(compressed(&at_level(1), &old)), members.concat());
    let archive = compressed(&at_level(3).base(Base::new(old)), &new);
    let bytes_read = |open: fn() -> io::Result<std::fs::File>| {
        let (count, packed) = (Arc::new(AtomicUsize::new(0)), packed.clone());
        let (counter, size) = (count.clone(), packed.len() as u64);
        let read_at = move |buffer: &mut [u8], at: u64| {
            (&packed[at as usize..])
                .read(buffer)
                .inspect(|&got| _ = counter.fetch_add(got, Relaxed))
        };
        let base = Base::stored(read_at, size).unpacked(&Options::new().scratch_file(open));
        assert!(decompressed(&Options::new().base(base), &archive).unwrap() == new);
        count.load(Relaxed)
    };
    let with_file = bytes_read(tempfile::tempfile);
    assert!(with_file < 2 * packed.len());
    assert!(bytes_read(|| std::fs::File::open(std::env::current_exe()?)) > with_file);
}
