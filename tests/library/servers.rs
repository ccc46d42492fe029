//! What servers need: input that pauses, slices of their own, and many small messages.

use crate::samples::{self, noise};
use crate::{MIB, at_level, blocks_of, compressed};
use huf::{Base, Compressor, Decoder, Decompressor, Encoder, Error, FedDecoder, Options};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::collections::VecDeque;
use std::io::{self, ErrorKind::WouldBlock, Read, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Gives its pieces with `WouldBlock` after each.
struct Halting<'a>(VecDeque<&'a [u8]>);

impl Read for Halting<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.0.front_mut() {
            None => Ok(0),
            Some([]) => {
                self.0.pop_front();
                Err(WouldBlock.into())
            }
            Some(piece) => piece.read(buffer),
        }
    }
}

/// A live stream, on which a read too many would wait for ever.
struct Live<'a>(&'a [u8]);

impl Read for Live<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        assert!(!self.0.is_empty());
        self.0.read(buffer)
    }
}

/// Takes so many bytes at a time, with `WouldBlock` in between.
struct Choking(Vec<u8>, usize, bool);

impl Write for Choking {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.2 = !self.2;
        if self.2 {
            Err(WouldBlock.into())
        } else {
            self.0.write(&bytes[..bytes.len().min(self.1)])
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn patiently<T>(mut call: impl FnMut() -> io::Result<T>) -> T {
    loop {
        match call() {
            Err(error) if error.kind() == WouldBlock => {}
            outcome => return outcome.unwrap(),
        }
    }
}

fn pull_all(decoder: &mut FedDecoder, most: usize, original: &mut Vec<u8>) -> huf::Result<()> {
    let mut buffer = vec![0; most];
    while let size @ 1.. = decoder.pull(&mut buffer)? {
        original.extend_from_slice(&buffer[..size]);
    }
    Ok(())
}

/// An archive of each kind of frame, and their original.
fn frames(text: &[u8]) -> (Vec<Vec<u8>>, Vec<u8>) {
    let full = at_level(4).block_size(700);
    let frames = [at_level(4), full.clone(), full.long(20).parity(3)]
        .map(|it| compressed(&it, &text.repeat(2)));
    ([&frames[..], &[huf::compress(b"")]].concat(), text.repeat(6))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 6, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_input_may_be_cut_at_every_place(size in 0..1200usize, most in 1..3000usize, threads in 1..3usize) {
        let ((frames, expected), options) = (frames(&samples::text(size)), Options::new().threads(threads));
        let mut archive = frames.concat();
        let mut ends = Vec::from_iter((1..=frames.len()).map(|count| frames[..count].concat().len()));
        archive.resize(archive.len().next_multiple_of(512), 0);
        ends.push(archive.len());
        for cut in 0..=archive.len() {
            let (mut fed, mut original) = (FedDecoder::new(&options), Vec::new());
            fed.push(&archive[..cut]);
            pull_all(&mut fed, most, &mut original).unwrap();
            prop_assert_eq!(fed.is_complete(), ends.contains(&cut), "cut at {}", cut);
            fed.push(&archive[cut..]);
            pull_all(&mut fed, most, &mut original).unwrap();
            prop_assert!(fed.is_complete() && original == expected);

            let input = Halting([&archive[..cut], &archive[cut..]].into());
            let (mut decoder, mut original) = (Decoder::with_options(input, &options), Vec::new());
            patiently(|| decoder.read_to_end(&mut original));
            prop_assert!(original == expected);
        }
    }
}

#[test]
fn a_fed_decoder_can_stop_after_each_kind_of_frame() {
    for frame in frames(&samples::text(1000)).0 {
        let (mut decoder, mut original) =
            (FedDecoder::new(&Options::new()).single_archive(), Vec::new());
        for byte in &frame {
            assert!(!decoder.is_complete());
            decoder.push(&[*byte]);
            pull_all(&mut decoder, 100, &mut original).unwrap();
        }
        decoder.push(&frame);
        pull_all(&mut decoder, 100, &mut original).unwrap();
        assert!(decoder.is_complete() && decoder.unused() == frame);
        assert!(original == huf::decompress(&frame).unwrap());
    }
}

#[test]
fn a_fed_decoder_refuses_damage_at_once_and_for_good() {
    let mut damaged = huf::compress(&samples::text(1000));
    damaged[100] ^= 1;
    for input in [&damaged[..], b"plain"] {
        let mut decoder = FedDecoder::new(&Options::new());
        decoder.push(input);
        assert!(decoder.pull(&mut [0; 10]).unwrap_err().is_damage());
        assert!(decoder.pull(&mut [0; 10]).is_err() && !decoder.is_complete());
    }
}

#[test]
fn an_encoder_goes_on_after_would_block_with_the_same_bytes_on_any_threads() {
    let input = [samples::text(MIB), noise(MIB)].concat().repeat(2);
    for options in [
        at_level(3).block_size(200_000),
        at_level(1).long(27).parity(3),
        at_level(2).rsyncable(true),
    ] {
        for threads in [1, 2, 5] {
            let mut encoder = Encoder::with_options(
                Choking(Vec::new(), 70_000, false),
                &options.clone().threads(threads),
            );
            let mut rest = &input[..];
            while !rest.is_empty() {
                rest = &rest[patiently(|| encoder.write(&rest[..rest.len().min(150_000)]))..];
            }
            let totals = patiently(|| encoder.try_finish());
            assert!(encoder.get_ref().0 == compressed(&options, &input));
            assert_eq!(totals.original_size, input.len() as u64);
        }
    }
}

#[test]
fn with_threads_a_flush_sends_all_and_a_reader_waits_for_no_later_block() {
    let (options, input) = (at_level(1).threads(3), noise(5 * MIB));
    let mut encoder = Encoder::with_options(Vec::new(), &options);
    encoder.write_all(&input).and_then(|()| encoder.flush()).unwrap();
    let sent = encoder.get_ref();
    for (arrived, blocks) in [(sent.len(), 5), (sent.len() - 1000, 4), (MIB + 1000, 1)] {
        let mut read = vec![0; blocks * MIB];
        Decoder::with_options(Live(&sent[..arrived]), &options).read_exact(&mut read).unwrap();
        assert!(read == input[..blocks * MIB]);
    }
}

#[test]
fn with_threads_a_reader_gives_what_was_flushed_even_if_that_fills_its_read() {
    let (options, input) = (at_level(1).threads(2), noise(MIB));
    let flushed = |size: usize| {
        let mut encoder = Encoder::with_options(Vec::new(), &options);
        encoder.write_all(&input[..size]).and_then(|()| encoder.flush()).unwrap();
        encoder.get_ref().clone()
    };
    let overhead = flushed(MIB - 1000).len() - (MIB - 1000);
    let (sent, mut read) = (flushed(MIB + 1 - overhead), vec![0; MIB + 1 - overhead]);
    assert_eq!(sent.len(), MIB + 1);
    Decoder::with_options(Live(&sent), &options).read_exact(&mut read).unwrap();
    assert!(input.starts_with(&read));
}

#[test]
fn with_threads_the_blocks_before_damage_come_first() {
    let input = samples::text(MIB);
    let archive = compressed(&at_level(1).block_size(100_000), &input);
    for place in [5, 40] {
        let (mut damaged, mut read) = (archive.clone(), Vec::new());
        damaged[blocks_of(&archive)[6].compressed_offset as usize + place] ^= 1;
        assert!(
            Decoder::with_options(&damaged[..], &Options::new().threads(4))
                .read_to_end(&mut read)
                .is_err()
        );
        assert!(read == input[..600_000]);
    }
}

#[test]
fn an_encoder_that_lost_a_block_or_meets_a_panic_gives_no_end() {
    let gone = Base::stored(|_, _| Err(io::ErrorKind::NotFound.into()), 1000);
    let mut encoder = Encoder::with_options(Vec::new(), &Options::new().base(gone));
    encoder.write_all(&samples::text(1000)).unwrap();
    assert!(encoder.flush().is_err() && encoder.try_finish().is_err());

    let mut archive = Vec::new();
    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
        let mut encoder = Encoder::new(&mut archive).auto_finish();
        encoder.write_all(b"half").and_then(|()| encoder.flush()).unwrap();
        panic!("the caller's own");
    }));
    assert!(outcome.is_err() && matches!(huf::decompress(&archive), Err(Error::Truncated { .. })));
}

#[test]
fn slices_of_the_bound_suffice_and_shorter_ones_are_refused() {
    let base = Base::new(samples::text(1000));
    for size in [0, 1, 5000, 2 * MIB + 1] {
        for options in [
            at_level(4),
            at_level(2).threads(2),
            at_level(3).rsyncable(true).threads(2),
            at_level(1).block_size(1 + size / 500).long(20).parity(100).base(base.clone()),
            at_level(1).block_size(1 + size / 50).rsyncable(true).parity(1),
        ] {
            let (input, mut buffer) = (noise(size), vec![0; options.compress_bound(size)]);
            let (mut compressor, mut decompressor) =
                (Compressor::new(&options), Decompressor::new(&options));
            let length = compressor.compress_into(&input, &mut buffer).unwrap();
            let (archive, mut original) = (buffer[..length].to_vec(), vec![0; size + 3]);
            assert!(archive == compressed(&options, &input));
            assert_eq!(decompressor.decompress_into(&archive, &mut original).unwrap(), size);
            assert!(original[..size] == input);
            assert!(matches!(
                compressor.compress_into(&input, &mut buffer[..length - 1]),
                Err(Error::TooLarge { .. })
            ));
            let short =
                decompressor.decompress_into(&archive, &mut original[..size.saturating_sub(1)]);
            assert!(size == 0 || matches!(short, Err(Error::TooLarge { .. })));
        }
    }
    assert_eq!(huf::compress_bound(usize::MAX), usize::MAX);
}

#[test]
fn a_small_base_is_read_once_and_no_message_affects_the_next() {
    let (log, reads) = (samples::log(600_000), Arc::new(AtomicUsize::new(0)));
    let (dictionary, counter) = (log[..32 << 10].to_vec(), Arc::clone(&reads));
    let read_at = move |buffer: &mut [u8], offset: u64| {
        counter.fetch_add(1, Relaxed);
        (&dictionary[offset as usize..]).read(buffer)
    };
    let base = Base::stored(read_at, 32 << 10);
    for level in [3, 4, 6, 9] {
        let options = at_level(level).base(base.clone()).verify(false);
        let (mut compressor, mut decompressor) =
            (Compressor::new(&options), Decompressor::new(&options));
        let (mut archive, mut original, mut reused_reads) = (Vec::new(), Vec::new(), 0);
        for (number, size) in [300, 20_000, 1, 100, 300_000, 1000, 300].into_iter().enumerate() {
            let (message, before) = (&log[40_000 + 1000 * number..][..size], reads.load(Relaxed));
            compressor.try_compress(message, &mut archive).unwrap();
            decompressor.decompress(&archive, &mut original).unwrap();
            reused_reads += reads.load(Relaxed) - before;
            assert!(
                original == message && archive == compressed(&options, message),
                "{size} at level {level}"
            );
        }
        assert_eq!(reused_reads, 2);
    }
}
