//! Far copies.

use crate::samples::{self, noise};
use crate::{MIB, at_level, blocks_of, compressed};
use huf::{Base, Decoder, Decompressor, Encoder, Error, Kernel, Options, SeekDecoder};
use std::io::{Cursor, Read, Seek, SeekFrom, Write};

const BLOCK: usize = 100_000;

fn options() -> Options {
    at_level(4).block_size(BLOCK).long(27)
}

/// Three blocks of noise, and then the third, the first and a new one.
fn folder() -> Vec<u8> {
    let all = noise(4 * BLOCK);
    [0, 1, 2, 2, 0, 3].iter().flat_map(|block| &all[block * BLOCK..][..BLOCK]).copied().collect()
}

fn damaged(archive: &[u8], block: usize) -> Vec<u8> {
    let mut damaged = archive.to_vec();
    damaged[blocks_of(archive)[block].compressed_offset as usize + 40] ^= 1;
    damaged
}

fn read_all(mut decoder: impl Read) -> std::io::Result<Vec<u8>> {
    let mut original = Vec::new();
    decoder.read_to_end(&mut original).map(|_| original)
}

#[test]
fn a_repeated_file_is_stored_once_at_every_level() {
    let file = [samples::text(300_000), samples::table(300_000), noise(300_001)].concat();
    for level in 1..=9 {
        let options = at_level(level).block_size(BLOCK).long(27);
        let [once, thrice] = [1, 3].map(|times| compressed(&options, &file.repeat(times)));
        assert!(thrice.len() < once.len() * 102 / 100, "level {level}");
        assert!(huf::decompress(&thrice).unwrap() == file.repeat(3));
    }
}

#[test]
fn a_near_duplicate_costs_little_more_than_its_changes() {
    let file = noise(MIB);
    let mut changed = file.clone();
    changed.iter_mut().step_by(100).for_each(|byte| *byte ^= 0x55);
    let input = [file, changed].concat();
    let archive = compressed(&at_level(4).block_size(MIB).long(27), &input);
    assert!(archive.len() < MIB + MIB / 50);
    assert!(huf::decompress(&archive).unwrap() == input);
}

#[test]
fn a_full_block_may_have_more_runs_than_it_can_list() {
    let file = noise(8 * MIB);
    let mut changed = file.clone();
    changed[4096..].iter_mut().step_by(10).for_each(|byte| *byte ^= 0x55);
    let input = [file, changed].concat();
    let archive = compressed(&at_level(1).block_size(8 * MIB).long(27).verify(true), &input);
    assert!((4 * MIB..5 * MIB).contains(&(blocks_of(&archive)[1].copied_size as usize)));
    assert!(huf::decompress(&archive).unwrap() == input);
}

#[test]
fn structured_data_keeps_its_models() {
    for (name, sample) in samples::all(2 * MIB) {
        let options = at_level(4).block_size(MIB / 2);
        let [without, with] =
            [options.clone(), options.long(27)].map(|it| compressed(&it, &sample).len());
        assert!(with <= without * 102 / 100, "{name}: {with} against {without}");
    }
}

#[test]
fn the_window_holds_only_own_bytes() {
    let copied = |power| {
        Vec::from_iter(
            blocks_of(&compressed(&options().long(power), &folder()))
                .iter()
                .map(|it| it.copied_size as usize),
        )
    };
    assert_eq!(copied(16), [0; 6]);
    assert_eq!(copied(17), [0, 0, 0, BLOCK, 0, 0]);
    assert_eq!(copied(19), [0, 0, 0, BLOCK, BLOCK, 0]);
}

#[test]
fn every_way_to_write_gives_one_archive_and_every_way_to_read_its_original() {
    let (input, archive) = (folder(), compressed(&options(), &folder()));
    for (kernel, threads) in Kernel::available().into_iter().zip([3, 1, 2].into_iter().cycle()) {
        let (options, mut original) = (options().kernel(kernel).threads(threads), Vec::new());
        assert!(compressed(&options, &input) == archive);
        let mut encoder = Encoder::with_options(Vec::new(), &options);
        encoder.write_all(&input).unwrap();
        assert!(encoder.finish().unwrap() == archive);
        Decompressor::new(&options).decompress(&archive, &mut original).unwrap();
        assert!(original == input);
        assert!(read_all(Decoder::with_options(&archive[..], &options)).unwrap() == input);
    }
}

#[test]
fn a_range_needs_only_its_block_and_the_sources() {
    let (input, archive) = (folder(), compressed(&options(), &folder()));
    let (start, decompressor) = (4 * BLOCK + 10, &mut Decompressor::new(&Options::new()));
    for block in 0..6 {
        let (archive, range) = (damaged(&archive, block), start as u64..start as u64 + 500);
        let (mut piped, mut sought) = (Vec::new(), Vec::new());
        let mut decoder = SeekDecoder::new(Cursor::new(&archive)).unwrap();
        decoder.seek(SeekFrom::Start(range.start)).unwrap();
        let outcomes = [
            decompressor
                .decompress_range(&archive[..], range.clone(), &mut piped)
                .ok()
                .map(|_| piped),
            decompressor
                .decompress_range_seeking(Cursor::new(&archive), range, &mut sought)
                .ok()
                .map(|_| sought),
            read_all(decoder.take(500)).ok(),
        ];
        let expected = (block != 0 && block != 4).then(|| input[start..start + 500].to_vec());
        assert!(outcomes.iter().all(|outcome| *outcome == expected), "block {block}");
    }
}

#[test]
fn a_rescue_loses_just_the_damaged_block_and_its_copies() {
    let all = noise(4 * BLOCK);
    let input = [
        &all[..2 * BLOCK + 1000],
        &all[5000..45_000],
        &all[BLOCK..BLOCK + 30_000],
        &all[3 * BLOCK..],
    ]
    .concat();
    let (archive, mut saved) =
        (damaged(&compressed(&options(), &input), 0), Cursor::new(Vec::new()));
    let recovery = Decompressor::new(&Options::new()).recover(&archive[..], &mut saved).unwrap();
    assert_eq!(recovery.lost, [0..100_000, 201_000..241_000]);
    let mut expected = input;
    recovery.lost.iter().for_each(|lost| expected[lost.start as usize..lost.end as usize].fill(0));
    assert!(saved.into_inner() == expected);
}

#[test]
fn joined_archives_keep_to_their_own_windows() {
    let other = Vec::from_iter(folder().into_iter().rev());
    let joined = [
        compressed(&options(), &folder()),
        huf::compress(b"plain"),
        compressed(&options().long(20), &other),
    ]
    .concat();
    assert!(huf::decompress(&joined).unwrap() == [&folder()[..], b"plain", &other].concat());
    assert_eq!(huf::list(Cursor::new(&joined)).unwrap().window, Some(1 << 27));
    let mut decoder = SeekDecoder::new(Cursor::new(&joined)).unwrap();
    decoder.seek(SeekFrom::End(-3 * BLOCK as i64)).unwrap();
    assert!(read_all(decoder).unwrap() == other[3 * BLOCK..]);
}

#[test]
fn copies_reach_across_flushes() {
    let (message, mut encoder) = (noise(5000), Encoder::with_options(Vec::new(), &options()));
    for sent in 1..=20 {
        encoder.write_all(&message).and_then(|()| encoder.flush()).unwrap();
        let so_far = Decoder::new(&encoder.get_ref()[..]).take(5000 * sent as u64);
        assert!(read_all(so_far).unwrap() == message.repeat(sent));
    }
    assert!(encoder.finish().unwrap().len() < 7000);
}

#[test]
fn an_archive_with_a_window_takes_a_base_and_can_be_one() {
    let old = compressed(&options(), &folder());
    let new = [&folder()[3 * BLOCK + 7..], &samples::text(BLOCK).repeat(3)].concat();
    let with_base = options().base(Base::new(old).unpacked(&Options::new()));
    let (archive, mut original) = (compressed(&with_base, &new), Vec::new());
    assert!(archive.len() < BLOCK);
    Decompressor::new(&Options::new().base(Base::new(folder())))
        .decompress(&archive, &mut original)
        .unwrap();
    assert!(original == new);
}

#[test]
fn over_the_limit_on_a_window_a_stream_is_refused_and_a_file_is_read_again() {
    let (archive, mut original) = (compressed(&options(), &folder()), Vec::new());
    let limited = |limit: usize| Decompressor::new(&Options::new().max_window(limit as u64));
    limited(4 * BLOCK).decompress(&archive, &mut original).unwrap();
    let outcome = limited(4 * BLOCK - 1).decompress(&archive, &mut original);
    assert!(matches!(outcome, Err(Error::WindowTooLarge { needed: 0x800_0000, limit: 399_999 })));
    for limit in [0, BLOCK, 2 * BLOCK] {
        let read_at = |buffer: &mut [u8], offset: u64| (&archive[offset as usize..]).read(buffer);
        original.clear();
        limited(limit).decompress_at(read_at, archive.len() as u64, &mut original).unwrap();
        assert!(original == folder());
    }
}

#[test]
fn a_range_of_an_archive_that_has_lost_its_index_takes_linear_time() {
    let reads_for = |blocks: usize| {
        let input = noise(blocks * 2000).repeat(2);
        let archive = compressed(&at_level(1).block_size(2000).long(27), &input);
        let mut meter = crate::seeking::Meter(Cursor::new(&archive[..archive.len() - 20]), 0);
        let (range, mut out) = (input.len() / 2..input.len() - 2000, Vec::new());
        Decompressor::new(&Options::new())
            .decompress_range_seeking(&mut meter, range.start as u64..range.end as u64, &mut out)
            .unwrap();
        assert!(out == input[range]);
        meter.1
    };
    assert!(reads_for(3000) < 11 * reads_for(300));
}
