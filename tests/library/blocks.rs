//! Where blocks end.

use crate::{MIB, at_level, blocks_of, compressed, samples};
use huf::{Decompressor, Encoder, Options, SeekDecoder};
use std::collections::HashSet;
use std::io::{Cursor, Read, Seek, SeekFrom, Write};

fn sizes(archive: &[u8]) -> Vec<usize> {
    blocks_of(archive).iter().map(|block| block.original_size as usize).collect()
}

fn body(archive: &[u8], block: &huf::BlockInfo) -> Vec<u8> {
    archive[block.compressed_offset as usize..][30..block.compressed_size as usize].to_vec()
}

#[test]
fn blocks_are_large_only_where_that_pays_or_is_asked_for() {
    let (text, weights) = (samples::text(9 * MIB), samples::weights(3 * MIB, 2));
    assert_eq!(sizes(&huf::compress(&text)), [4 * MIB, 4 * MIB, MIB]);
    assert_eq!(sizes(&compressed(&at_level(5), &text)), [8 * MIB, MIB]);
    assert_eq!(sizes(&huf::compress(&weights)), [MIB; 3]);
    assert_eq!(sizes(&compressed(&Options::new().block_size(2 * MIB), &weights)), [2 * MIB, MIB]);
    assert_eq!(
        sizes(&compressed(&at_level(1).block_size(usize::MAX), &text)),
        [Options::MAX_BLOCK_SIZE, MIB]
    );
}

#[test]
fn noise_that_comes_twice_is_stored_once() {
    assert!(huf::compress(&samples::noise(1_500_000).repeat(2)).len() < 1_520_000);
    let input = [samples::noise(3 * MIB).repeat(2), vec![0; 2 * MIB]].concat();
    for level in 3..=9 {
        let size = compressed(&at_level(level).block_size(8 * MIB), &input).len();
        assert!(size < 3 * MIB * 101 / 100, "{size} at level {level}");
    }
}

#[test]
fn joined_levels_are_listed_read_in_part_and_recovered() {
    let original = [samples::text(2 * MIB), samples::table(5 * MIB), samples::text(1000)].concat();
    let pieces = [(2, 0..2 * MIB), (3, 2 * MIB..7 * MIB), (1, 7 * MIB..original.len())];
    let mut archive =
        pieces.map(|(level, range)| compressed(&at_level(level), &original[range])).concat();
    let listing = huf::list(Cursor::new(&archive)).unwrap();
    assert_eq!((listing.frames, listing.blocks), (3, 5));

    let mut decoder = SeekDecoder::new(Cursor::new(&archive)).unwrap();
    for start in [7 * MIB - 50, 2 * MIB - 50, 6 * MIB - 50] {
        let mut bytes = [0; 100];
        decoder.seek(SeekFrom::Start(start as u64)).unwrap();
        decoder.read_exact(&mut bytes).unwrap();
        assert_eq!(bytes, original[start..][..100]);
    }

    let damaged = blocks_of(&archive)[3].compressed_offset as usize;
    archive[damaged + 500] ^= 1;
    let mut saved = Cursor::new(Vec::new());
    let recovery = Decompressor::new(&Options::new()).recover(&archive[..], &mut saved).unwrap();
    assert_eq!((recovery.lost.len(), &recovery.lost[0]), (1, &(6 * MIB as u64..7 * MIB as u64)));
    assert!(saved.get_ref()[..6 * MIB] == original[..6 * MIB]);
    assert_eq!(saved.get_ref()[7 * MIB..], original[7 * MIB..]);
}

#[test]
fn an_insertion_changes_only_the_rsyncable_blocks_near_it() {
    let (options, original) =
        (Options::new().rsyncable(true).block_size(256 << 10), samples::text(4 * MIB));
    let bodies = |input: &[u8]| -> HashSet<Vec<u8>> {
        let archive = compressed(&options, input);
        assert!(huf::decompress(&archive).unwrap() == input);
        blocks_of(&archive).iter().map(|block| body(&archive, block)).collect()
    };
    let before = bodies(&original);
    let after = bodies(&[b"!", &original[..MIB], b"inserted", &original[MIB..]].concat());
    assert!(before.len() > 30 && (2..=5).contains(&after.difference(&before).count()));
}

#[test]
fn every_way_of_compressing_gives_the_same_blocks() {
    let kinds = [
        samples::weights(MIB + 5, 2),
        samples::table(5 * MIB),
        samples::records(4 * MIB),
        samples::text(MIB),
        samples::log(MIB),
    ];
    let original = kinds.concat();
    for options in [Options::new(), Options::new().rsyncable(true)] {
        let archive = compressed(&options, &original);
        assert!(huf::decompress(&archive).unwrap() == original);
        assert!(compressed(&options.clone().threads(3), &original) == archive);
        let mut encoder = Encoder::with_options(Vec::new(), &options);
        original.chunks(100_003).for_each(|chunk| encoder.write_all(chunk).unwrap());
        assert!(encoder.finish().unwrap() == archive);
    }
}

#[test]
fn a_block_does_not_depend_on_the_one_that_its_thread_had_before() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut table: Vec<u8> = (0..2700).flat_map(|_| [rng.u8(b'0'..=b'9'), b',', b'\n']).collect();
    for cell in 1.. {
        let last = if (490_000..550_000).contains(&table.len()) { b'z' } else { b'9' };
        table.extend((0..rng.u8(1..30)).map(|_| rng.u8(b'0'..=last)));
        table.push(if cell % 400 == 0 { b'\n' } else { b',' });
        if table.len() >= MIB {
            break;
        }
    }
    for options in [3, 4].map(|level| at_level(level).block_size(MIB)) {
        let second_block = |first: Vec<u8>| {
            let archive = compressed(&options, &[&first[..], &table[..MIB]].concat());
            body(&archive, &blocks_of(&archive)[1])
        };
        let fresh = compressed(&options, &[&table[..MIB], b"more"].concat());
        for (name, first) in samples::all(MIB) {
            assert!(second_block(first) == body(&fresh, &blocks_of(&fresh)[0]), "after {name}");
        }
    }
}
