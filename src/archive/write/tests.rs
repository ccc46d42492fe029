//! What becomes of a block that the encoder gets wrong, in every way of compressing.

use super::injected_faults::{CUT_SHORT, INCURABLE, PAST_LIMIT, WRONG_BYTES};
use crate::{Compressor, Encoder, Error, Level, Model, Options, Result, decompress, list_blocks};
use std::io::{Read, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Large enough to be shared among threads.
const BLOCK: usize = 100_000;

type Way = fn(&Options, &[u8], &mut Vec<u8>) -> Result<()>;

const FALLIBLE_WAYS: [Way; 3] = [
    |options, input, archive| Compressor::new(options).compress_stream(input, archive).map(drop),
    |options, input, archive| {
        let from = |offset: u64| input.get(offset as usize..).unwrap_or_default();
        let read_at = |buffer: &mut [u8], offset: u64| from(offset).read(buffer);
        Compressor::new(options).compress_at(read_at, input.len() as u64, archive).map(drop)
    },
    |options, input, archive| {
        let mut encoder = Encoder::with_options(archive, options);
        let outcome = encoder.write_all(input).and_then(|()| encoder.finish());
        outcome.map(drop).map_err(|error| error.downcast().unwrap())
    },
];

const FROM_A_SLICE: Way = |options, input, archive| {
    Compressor::new(options).compress(input, archive);
    Ok(())
};

fn at_level(level: u8) -> Options {
    Options::new().level(Level::new(level).unwrap())
}

fn block_starting(front: &[u8], size: usize) -> Vec<u8> {
    front.iter().chain(b"again and ".iter().cycle()).take(size).copied().collect()
}

/// The archive, and how many blocks were written again.
fn compressed(way: Way, options: &Options, input: &[u8]) -> (Vec<u8>, usize) {
    let (mut archive, count) = (Vec::new(), Arc::new(AtomicUsize::new(0)));
    let counter = Arc::clone(&count);
    let options = options.clone().on_rewrite(move || _ = counter.fetch_add(1, Relaxed));
    way(&options, input, &mut archive).unwrap();
    (archive, count.load(Relaxed))
}

#[test]
fn only_the_faulty_blocks_are_written_again_plainly_and_each_is_reported() {
    let fronts = [WRONG_BYTES, b"", CUT_SHORT, PAST_LIMIT, b""];
    let mut input = fronts.map(|front| block_starting(front, BLOCK)).concat();
    // Too short for a checksum, and written only when the input ends.
    input.extend(block_starting(WRONG_BYTES, 200));
    for way in FALLIBLE_WAYS.into_iter().chain([FROM_A_SLICE]) {
        for threads in [1, 3] {
            let options = at_level(3).verify(true).block_size(BLOCK).threads(threads);
            let (archive, rewritten) = compressed(way, &options, &input);
            assert!(decompress(&archive).unwrap() == input);
            let mut is_plain = Vec::new();
            list_blocks(&archive[..], |block| is_plain.push(block.models == [Model::Bytes]))
                .unwrap();
            assert_eq!((rewritten, is_plain), (4, vec![true, false, true, true, false, true]));
        }
    }
}

#[test]
fn the_largest_block_can_be_written_again() {
    let input = block_starting(CUT_SHORT, Options::MAX_BLOCK_SIZE);
    let options = at_level(3).verify(true).block_size(input.len());
    let (archive, rewritten) = compressed(FROM_A_SLICE, &options, &input);
    assert!(rewritten == 1 && decompress(&archive).unwrap() == input);
}

#[test]
fn verifying_starts_at_level_7_unless_it_is_set() {
    let input = block_starting(WRONG_BYTES, 1000);
    for level in 1..=9 {
        let settings =
            [at_level(level), at_level(level).verify(true), at_level(level).verify(false)];
        let rewritten = settings.map(|options| compressed(FROM_A_SLICE, &options, &input).1);
        assert_eq!(rewritten, [usize::from(level >= 7), 1, 0], "level {level}");
    }
}

#[test]
fn a_field_past_its_limit_is_caught_without_verifying() {
    let input = [PAST_LIMIT, b""].map(|front| block_starting(front, BLOCK)).concat();
    for way in FALLIBLE_WAYS.into_iter().chain([FROM_A_SLICE]) {
        let options = at_level(3).verify(false).block_size(BLOCK);
        let (archive, rewritten) = compressed(way, &options, &input);
        assert!(rewritten == 1 && decompress(&archive).unwrap() == input);
    }
}

#[test]
fn a_block_that_fails_twice_is_an_error_and_leaves_the_archive_unfinished() {
    let input = [b"", INCURABLE, b""].map(|front| block_starting(front, BLOCK)).concat();
    for way in FALLIBLE_WAYS {
        for (threads, verify) in [(1, true), (3, true), (1, false)] {
            let options = at_level(3).verify(verify).block_size(BLOCK).threads(threads);
            let mut archive = Vec::new();
            assert!(matches!(way(&options, &input, &mut archive), Err(Error::Unverified)));
            assert!(matches!(decompress(&archive), Err(Error::Truncated { .. })));
        }
    }
}

#[test]
#[should_panic(expected = "could not be written so that it reads back")]
fn from_a_slice_a_block_that_fails_twice_is_a_panic() {
    crate::compress(&block_starting(INCURABLE, 1000));
}
