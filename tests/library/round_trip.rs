//! What goes in comes out, and the archive depends on nothing but the input and the level.

use crate::{MIB, at_level, blocks_of, compressed, samples};
use huf::{Compressor, Decompressor, Error, Kernel, Options};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use std::io::{self, Read};

fn assert_round_trips(options: &Options, input: &[u8]) {
    let (mut portable, mut original) = (None, Vec::new());
    for kernel in Kernel::available() {
        let options = options.clone().kernel(kernel);
        let archive = compressed(&options, input);
        Decompressor::new(&options).decompress(&archive, &mut original).unwrap();
        assert!(original == input, "{} bytes, {options:?}", input.len());
        assert!(*portable.get_or_insert(archive.clone()) == archive, "{options:?}");
    }
}

/// Stretches of different kinds of data, runs and copies among them.
fn patchwork() -> impl Strategy<Value = Vec<u8>> {
    let size = || prop_oneof![0..100usize, 0..5000usize, 0..90_000usize];
    let patch = prop_oneof![
        prop::collection::vec(any::<u8>(), 0..200),
        (any::<u8>(), size()).prop_map(|(byte, size)| vec![byte; size]),
        (1..300usize, size())
            .prop_map(|(period, size)| samples::noise(period).repeat(size / period)),
        (0..6usize, size()).prop_map(|(kind, size)| samples::all(size).swap_remove(kind).1),
    ];
    prop::collection::vec(patch, 0..6).prop_map(|patches| patches.concat())
}

proptest! {
    #![proptest_config(Config { cases: 150, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn patchworks_round_trip(input in patchwork(), level in 1..=9u8, block_size in 500..400_000usize) {
        assert_round_trips(&at_level(level).block_size(block_size), &input);
    }
}

#[test]
fn the_smallest_alphabets_and_the_deepest_tree_round_trip() {
    let (mut fibonacci, mut counts) = (Vec::new(), (1, 1));
    for byte in 0..22 {
        fibonacci.extend(vec![byte; counts.0]);
        counts = (counts.1, counts.0 + counts.1);
    }
    fastrand::Rng::with_seed(1).shuffle(&mut fibonacci);
    let two_symbols = samples::noise(70_000).iter().map(|byte| byte & 1).collect();
    let all_equally = (0..=255).cycle().take(256 * 300).collect();
    for input in [vec![], vec![9], vec![9; 70_000], two_symbols, all_equally, fibonacci] {
        (1..=9).for_each(|level| assert_round_trips(&at_level(level), &input));
    }
}

#[test]
fn every_length_around_a_boundary_round_trips() {
    let boundaries = [1 << 10, 8 << 10, 12 << 10, 32 << 10, 64 << 10, 128 << 10, 256 << 10, MIB];
    let around = boundaries
        .into_iter()
        .flat_map(|size| [-65, -64, -1, 0, 1, 63, 64].map(|by| size.wrapping_add_signed(by)));
    let inputs = [samples::text(MIB + 64), samples::signal(MIB + 64, 3, 2)];
    for size in (0..300).chain(around) {
        for (level, input) in [(1, &inputs[0]), (2, &inputs[1]), (3, &inputs[0])] {
            assert_round_trips(&at_level(level), &input[..size]);
        }
    }
}

/// Gives its bytes a few at a time, with interruptions.
struct Dribble<'a>(&'a [u8], fastrand::Rng);

impl Read for Dribble<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.1.usize(..5000) >> self.1.u32(..10) {
            0 => Err(io::ErrorKind::Interrupted.into()),
            most => (&mut self.0).take(most as u64).read(buffer),
        }
    }
}

#[test]
fn threads_and_dribbles_change_nothing() {
    let mixed =
        samples::all(MIB + 777).into_iter().flat_map(|(_, bytes)| bytes).collect::<Vec<u8>>();
    for (level, size) in
        [(1, 0), (2, 5000), (2, MIB), (1, 2 * MIB), (2, mixed.len()), (3, mixed.len())]
    {
        let (input, expected) = (&mixed[..size], compressed(&at_level(level), &mixed[..size]));
        for threads in [1, 2, 7] {
            let options = at_level(level).threads(threads);
            let (mut archive, mut original) = (Vec::new(), Vec::new());
            let dribble = |bytes| Dribble(bytes, fastrand::Rng::with_seed(2));
            let totals =
                Compressor::new(&options).compress_stream(dribble(input), &mut archive).unwrap();
            assert!(archive == expected && compressed(&options, input) == expected);
            assert_eq!(
                (totals.original_size, totals.compressed_size),
                (size as u64, archive.len() as u64)
            );
            let read =
                Decompressor::new(&options).decompress_stream(dribble(&expected), &mut original);
            assert!(read.unwrap() == totals && original == input);
        }
    }
}

/// A wide table that starts with rows too short for it. The letters in its middle make it look
/// hard for the other models.
fn short_rows_first() -> Vec<u8> {
    let (mut rng, mut table) = (fastrand::Rng::with_seed(1), Vec::new());
    (0..2700).for_each(|_| table.extend([rng.u8(b'0'..=b'9'), b',', b'\n']));
    while table.len() < MIB {
        let last = if (490_000..550_000).contains(&table.len()) { b'z' } else { b'9' };
        for column in 1..=400 {
            table.extend((0..rng.u8(1..30)).map(|_| rng.u8(b'0'..=last)));
            table.push(if column == 400 { b'\n' } else { b',' });
        }
    }
    table.truncate(MIB);
    table
}

#[test]
fn a_block_does_not_depend_on_what_its_thread_did_before() {
    let input = [short_rows_first(), samples::noise(MIB)].concat().repeat(4);
    for level in [3, 4] {
        let options = at_level(level).block_size(MIB);
        let archive = compressed(&options, &input);
        // Which thread gets a block is luck, but the first block always finds a new one.
        let sizes: Vec<_> = blocks_of(&archive).iter().map(|block| block.compressed_size).collect();
        assert_eq!(sizes, sizes[..2].repeat(4), "level {level}");
        for threads in [2, 3, 8] {
            assert!(compressed(&options.clone().threads(threads), &input) == archive, "{threads}");
        }
    }
}

#[test]
fn reused_coders_and_buffers_carry_nothing_over() {
    let (mut archive, mut original) = (vec![0xaa; 99], vec![0xbb; 3 * MIB]);
    let (mut compressor, mut decompressor) =
        (Compressor::new(&at_level(5)), Decompressor::new(&Options::new()));
    for (_, input) in [300_000, 70, 0, 9000].into_iter().flat_map(samples::all) {
        compressor.compress(&input, &mut archive);
        decompressor.decompress(&archive, &mut original).unwrap();
        assert!(archive == compressed(&at_level(5), &input) && original == input);
    }
    assert!(
        decompressor.decompress(&archive[..100], &mut original).is_err() && original.is_empty()
    );
}

#[test]
fn the_framing_stays_within_its_promises() {
    assert!(huf::compress(b"").len() <= 12);
    for size in
        [1, 255, 256, 65_536, 300_000, 530_000, MIB - 1, MIB, MIB + 1, MIB + 300, 2 * MIB + 300]
    {
        for level in 1..=3 {
            let archive = compressed(&at_level(level), &samples::noise(size));
            assert!(archive.len() <= size + size / 10_000 + 32, "{size} became {}", archive.len());
        }
    }
    for level in 1..=3 {
        let zeros = io::repeat(0).take(1 << 30);
        let totals = Compressor::new(&at_level(level)).compress_stream(zeros, io::sink()).unwrap();
        assert!(totals.compressed_size < 64 << 10, "{totals:?}");
    }
}

#[test]
fn the_cap_holds_on_every_path() {
    let archive = huf::compress(&vec![0; 3 * MIB]);
    for (limit, threads) in
        [(3 * MIB as u64, 1), (3 * MIB as u64 - 1, 1), (3 * MIB as u64 - 1, 2), (0, 2)]
    {
        let options = Options::new().max_output(limit).threads(threads);
        let (mut decompressor, mut out) = (Decompressor::new(&options), Vec::new());
        let from_io = |error: io::Error| error.downcast::<Error>().unwrap();
        let outcomes = [
            decompressor.decompress(&archive, &mut out),
            decompressor.decompress_stream(&archive[..], &mut out).map(drop),
            decompressor.recover(&archive[..], io::Cursor::new(Vec::new())).map(drop),
            huf::Decoder::with_options(&archive[..], &options)
                .read_to_end(&mut out)
                .map(drop)
                .map_err(from_io),
            huf::SeekDecoder::with_options(io::Cursor::new(&archive), &options).map(drop),
        ];
        for outcome in outcomes {
            match outcome {
                Ok(()) => assert_eq!(limit, 3 * MIB as u64),
                Err(error) => {
                    assert!(limit < 3 * MIB as u64 && matches!(error, Error::TooLarge { .. }))
                }
            }
        }
    }
}
