//! A recovery loses only the blocks that damage touches.

use crate::{blocks_of, compressed, samples};
use fastrand::Rng;
use huf::{BlockInfo, Decompressor, Error, Options, Recovery};
use std::io::Cursor;
use std::ops::Range;

fn recovered(archive: &[u8]) -> (Vec<u8>, Recovery) {
    let mut out = Cursor::new(Vec::new());
    let recovery = Decompressor::new(&Options::new()).recover(archive, &mut out).unwrap();
    assert_eq!(recovery.size, out.get_ref().len() as u64);
    (out.into_inner(), recovery)
}

fn in_blocks(original: &[u8]) -> Vec<u8> {
    compressed(&Options::new().block_size(1000), original)
}

fn extent(block: &BlockInfo) -> Range<usize> {
    block.compressed_offset as usize..(block.compressed_offset + block.compressed_size) as usize
}

/// Puts `new` in the place of `old`, and checks that just the blocks there are lost.
fn assert_loses_only_what_is_touched(archive: &[u8], old: Range<usize>, new: &[u8]) {
    let damaged = [&archive[..old.start], new, &archive[old.end..]].concat();
    let (mut expected, mut lost) = (huf::decompress(archive).unwrap(), Vec::<Range<u64>>::new());
    for block in blocks_of(archive) {
        let (Range { start, end }, record) = (extent(&block), &archive[extent(&block)]);
        // By chance, damage may leave a block as it was.
        let is_touched = start < old.end && old.start < end;
        if is_touched && !damaged.windows(record.len()).any(|bytes| bytes == record) {
            let range = block.original_offset..block.original_offset + block.original_size;
            expected[range.start as usize..range.end as usize].fill(0);
            let earlier = lost.pop_if(|last| last.end == range.start);
            lost.push(earlier.map_or(range.start, |earlier| earlier.start)..range.end);
        }
    }
    let (saved, recovery) = recovered(&damaged);
    assert_eq!(recovery.lost, lost, "{old:?} became {} bytes", new.len());
    assert!(saved == expected, "{old:?} became {} bytes", new.len());
}

fn assert_survives_random_damage(archive: &[u8], within: Range<usize>) {
    let mut rng = Rng::with_seed(1);
    for round in 0..300 {
        let start = rng.usize(within.clone());
        let size = (1 + (rng.usize(..2000) >> rng.u32(..11))).min(within.end - start);
        let (removed, added) = [(size, size), (0, size), (size, 0)][round % 3];
        assert_loses_only_what_is_touched(archive, start..start + removed, &samples::noise(added));
    }
}

#[test]
fn an_intact_archive_is_complete() {
    let archive = [in_blocks(&samples::text(2500)), huf::compress(b""), huf::compress(b"small")]
        .concat()
        .repeat(2);
    let (saved, recovery) = recovered(&archive);
    assert_eq!(saved, huf::decompress(&archive).unwrap());
    assert!(recovery.is_complete() && recovery.skipped == 0);
}

#[test]
fn overwritten_inserted_and_missing_bytes_lose_only_their_blocks() {
    let (first, second) = (in_blocks(&samples::text(9500)), in_blocks(&samples::weights(6000, 2)));
    let blocks_end = |archive| extent(blocks_of(archive).last().unwrap()).end;
    assert_survives_random_damage(&first, 0..blocks_end(&first));
    let joined = [&first[..], &second, &huf::compress(b"last")].concat();
    assert_survives_random_damage(&joined, 0..blocks_end(&first));
    assert_survives_random_damage(&joined, first.len()..first.len() + blocks_end(&second));
}

#[test]
fn inner_archives_are_not_taken_for_outer_ones() {
    let small = |size| compressed(&Options::new().block_size(200), &samples::noise(size));
    let inner: Vec<u8> = [3000, 150, 5000].into_iter().flat_map(small).collect();
    for level in [1, 2, 9] {
        let outer = compressed(&crate::at_level(level).block_size(1000), &inner);
        assert_survives_random_damage(&outer, 0..extent(blocks_of(&outer).last().unwrap()).end);
    }
}

#[test]
fn a_lost_header_loses_nothing() {
    let original = samples::text(3000);
    let archive = in_blocks(&original);
    let (saved, recovery) = recovered(&[b"xyz", &archive[3..]].concat());
    assert!(saved == original && recovery.is_complete() && recovery.skipped == 5);
    // Whole archives may have been dropped with the first bytes.
    let (saved, recovery) = recovered(&archive[3..]);
    assert!(saved == original && recovery.lost.is_empty() && recovery.gaps == [0]);
}

#[test]
fn damage_that_wipes_a_joined_archive_and_the_start_of_the_next_is_a_gap() {
    let (first, last) = (in_blocks(&samples::text(2000)), in_blocks(&samples::text(5000)));
    let small = huf::compress(b"wiped");
    for reach in [3, 500] {
        let mut joined = [&first[..], &small, &last].concat();
        joined[first.len()..][..small.len() + reach].fill(0x55);
        assert_eq!(recovered(&joined).1.gaps, [2000], "{reach}");
    }
    // Equal archives have one id, so the blocks around the damage fit together.
    let blocks = blocks_of(&first);
    let mut twice = first.repeat(2);
    twice[extent(&blocks[1]).start..first.len() + extent(&blocks[0]).end].fill(0x55);
    assert_eq!(recovered(&twice).1.gaps, [1000]);
}

#[test]
fn the_gaps_in_a_tar_are_text() {
    let mut tar = samples::text(4000);
    tar[2048 + 257..][..5].copy_from_slice(b"ustar");
    let mut archive = in_blocks(&tar);
    archive[100] ^= 1;
    let (saved, recovery) = recovered(&archive);
    assert!(recovery.is_tar && saved[1000..] == tar[1000..]);
    assert!(saved[..1000].iter().all(|byte| (b' '..=b'~').contains(byte)));
}

#[test]
fn a_lost_end_is_reported_as_a_gap() {
    let original = samples::text(3000);
    let archive = in_blocks(&original);
    let blocks = blocks_of(&archive);
    let (saved, recovery) = recovered(&archive[..extent(&blocks[1]).end]);
    assert_eq!((&saved[..], &recovery.gaps[..]), (&original[..2000], &[2000][..]));
    let (saved, recovery) = recovered(&archive[..extent(&blocks[1]).end - 1]);
    assert_eq!((&saved[..1000], recovery.lost.first()), (&original[..1000], Some(&(1000..2000))));
}

#[test]
fn damage_across_a_join_loses_no_block_even_between_equal_files() {
    let archive = in_blocks(&samples::text(3000));
    let end_record = extent(&blocks_of(&archive)[2]).end;
    assert_loses_only_what_is_touched(&archive.repeat(2), end_record..archive.len() + 5, b"junk");
}

#[test]
fn a_damaged_compact_frame_keeps_its_place() {
    let archive = [b"first ", b"second", b" third"].map(|text| huf::compress(text)).concat();
    let spot = extent(&blocks_of(&archive)[1]).end - 1;
    assert_loses_only_what_is_touched(&archive, spot..spot + 1, &[!archive[spot]]);
}

#[test]
fn swapped_and_doubled_blocks_go_to_their_places() {
    let original = samples::text(4000);
    let archive = in_blocks(&original);
    let blocks = blocks_of(&archive);
    let shuffled = [2, 0, 3, 3, 1].map(|index| &archive[extent(&blocks[index])]).concat();
    let (saved, recovery) =
        recovered(&[&archive[..5], &shuffled, &archive[extent(&blocks[3]).end..]].concat());
    assert!(saved == original && recovery.is_complete());
}

/// Changes a header's bytes from `at` on, and mends its checksum.
fn forge(header: &mut [u8], at: usize, bytes: &[u8]) {
    header[at..at + bytes.len()].copy_from_slice(bytes);
    let checksum = crc_fast::crc32_iscsi(&header[..26]);
    header[26..30].copy_from_slice(&checksum.to_le_bytes());
}

#[test]
fn a_forged_offset_fills_nothing() {
    let original = samples::text(3000);
    let archive = in_blocks(&original);
    let blocks = blocks_of(&archive);
    for record in [extent(&blocks[0]).start, extent(&blocks[1]).start, extent(&blocks[2]).end] {
        for offset in [1 << 31, 1 << 50, u64::MAX - 1000] {
            let mut forged = archive.clone();
            forge(&mut forged[record..], 8, &offset.to_le_bytes());
            let (saved, recovery) = recovered(&forged);
            assert!(saved == original && !recovery.is_complete());
        }
    }
}

#[test]
fn a_block_that_straddles_a_lost_range_is_not_listed_as_lost() {
    let mut archive = in_blocks(&samples::text(3000));
    let first = extent(&blocks_of(&archive)[0]).start;
    forge(&mut archive[first..], 8, &2500u64.to_le_bytes());
    let (saved, recovery) = recovered(&archive);
    assert_eq!(recovery.lost.first(), Some(&(0..1000)));
    assert_eq!((recovery.lost.len(), &saved[..1000]), (1, &[0; 1000][..]));
}

#[test]
fn a_mixture_of_two_versions_of_a_file_is_not_complete() {
    let old = samples::noise(3000);
    let new = [&old[..1000], &samples::noise(2000)].concat();
    let (old, new) = (in_blocks(&old), in_blocks(&new));
    let seam = extent(&blocks_of(&new)[1]).end;
    let (_, recovery) = recovered(&[&new[..seam], &old[seam..]].concat());
    assert_eq!(recovery.gaps, [3000]);
}

#[test]
fn a_flood_of_forged_headers_hides_no_block() {
    // Summing the megabyte that each one claims would take hours in all.
    let original = samples::text(3000);
    let archive = in_blocks(&original);
    let mut header = archive[5..35].to_vec();
    forge(&mut header, 19, &[0, 0, 0x10]);
    let (saved, _) = recovered(&[&archive[..5], &header.repeat(500_000), &archive[5..]].concat());
    assert!(saved.ends_with(&original));
}

#[test]
fn what_is_plainly_no_archive_is_an_error() {
    let recover =
        |bytes: &[u8]| Decompressor::new(&Options::new()).recover(bytes, Cursor::new(Vec::new()));
    assert!(matches!(recover(b""), Err(Error::Empty)));
    assert!(matches!(recover(b"\x1f\x8b\x08\0"), Err(Error::Foreign { format: Some("gzip") })));
    assert!(!recover(b"perhaps an archive once").unwrap().is_complete());
}

#[test]
fn a_recovery_tells_whether_it_found_an_archive() {
    assert!(!recovered(&samples::text(3000)).1.found_archive);
    assert!(!recovered(&[0; 512]).1.found_archive);
    assert!(recovered(&huf::compress(b"")).1.found_archive);
    assert!(recovered(&in_blocks(&samples::text(3000))[100..]).1.found_archive);
}
