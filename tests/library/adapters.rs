//! The `Read` and `Write` adapters, and streams whose ends fail.

use crate::strict::strict;
use crate::{MIB, blocks_of, compressed, samples};
use huf::{Compressor, Decoder, Decompressor, Encoder, Error, Fault, Options};
use std::io::{self, ErrorKind, Read, Write};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::thread;

#[test]
fn the_encoder_writes_the_same_archive_however_it_is_fed() {
    for size in [0, 10, 100_000, MIB, 2 * MIB + 5] {
        let input = samples::text(size);
        let mut encoder = Encoder::new(Vec::new());
        input.chunks(7919).for_each(|piece| encoder.write_all(piece).unwrap());
        assert!(encoder.finish().unwrap() == huf::compress(&input));
    }
}

#[test]
fn a_flush_makes_everything_so_far_readable() {
    let mut encoder = Encoder::with_options(Vec::new(), &strict(&Options::new()));
    encoder.flush().unwrap();
    for (line, so_far) in [("one\n", "one\n"), ("", "one\n"), ("two\n", "one\ntwo\n")] {
        encoder.write_all(line.as_bytes()).and_then(|()| encoder.flush()).unwrap();
        let mut read = Vec::new();
        let error = Decoder::new(&encoder.get_ref()[..]).read_to_end(&mut read).unwrap_err();
        assert_eq!((error.kind(), &read[..]), (ErrorKind::UnexpectedEof, so_far.as_bytes()));
    }
    assert_eq!(huf::decompress(&encoder.finish().unwrap()).unwrap(), b"one\ntwo\n");
}

/// Takes a few bytes, and then none until it is asked again.
#[derive(Default)]
struct Congested(Vec<u8>, bool);

impl Write for Congested {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.1 = !self.1;
        if self.1 {
            Err(ErrorKind::WouldBlock.into())
        } else {
            self.0.write(&bytes[..bytes.len().min(50)])
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_failed_write_can_be_tried_again() {
    let (input, options) = (samples::text(5000), Options::new().block_size(1000));
    let (mut encoder, mut rest) =
        (Encoder::with_options(Congested::default(), &options), &input[..]);
    while !rest.is_empty() {
        rest = &rest[encoder.write(rest).unwrap_or(0)..];
    }
    while encoder.flush().is_err() {}
    let whole = compressed(&options, &input);
    let last = blocks_of(&whole).pop().unwrap();
    assert_eq!(
        encoder.get_ref().0,
        whole[..(last.compressed_offset + last.compressed_size) as usize]
    );
    assert_eq!(encoder.finish().err().unwrap().kind(), ErrorKind::WouldBlock);
}

#[test]
fn the_decoder_does_not_read_on_after_an_error() {
    let input = samples::text(3000);
    let mut archive = compressed(&Options::new().block_size(1000), &input);
    let second = blocks_of(&archive)[1].compressed_offset;
    archive[second as usize + 40] ^= 1;
    let (mut decoder, mut read) = (Decoder::new(&archive[..]), Vec::new());
    let error = decoder.read_to_end(&mut read).unwrap_err().downcast::<Error>().unwrap();
    assert!(matches!(error, Error::Corrupt { offset, fault: Fault::Checksum } if offset == second));
    assert!(decoder.read_to_end(&mut read).is_err());
    assert_eq!(read, input[..1000]);
}

#[test]
fn a_cut_stream_gives_its_whole_blocks_at_any_thread_count() {
    let input = samples::text(8 * MIB);
    let archive = compressed(&Options::new().block_size(MIB), &input);
    let cut = blocks_of(&archive)[5].compressed_offset + 1000;
    for threads in [1, 2, 8] {
        let (mut decompressor, mut read) =
            (Decompressor::new(&Options::new().threads(threads)), Vec::new());
        let outcome = decompressor.decompress_stream(&archive[..cut as usize], &mut read);
        assert!(matches!(outcome, Err(Error::Truncated { offset }) if offset == cut));
        assert!(read == input[..5 * MIB]);
    }
}

struct Broken;

impl Read for Broken {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::Error::other("bad sector"))
    }
}

impl Write for Broken {
    fn write(&mut self, _: &[u8]) -> io::Result<usize> {
        panic!("the caller's writer has a bug")
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn an_error_says_which_end_failed() {
    for threads in [1, 4] {
        let mut compressor = Compressor::new(&Options::new().threads(threads));
        let outcome =
            compressor.compress_stream(io::repeat(1).take(9 << 20).chain(Broken), io::sink());
        assert!(matches!(outcome, Err(Error::Read(_))));
        let outcome = compressor.compress_stream(io::repeat(1), &mut [0; 500][..]);
        assert!(matches!(outcome, Err(Error::Write(_))));
    }
}

#[test]
#[should_panic]
fn a_panic_in_the_writer_reaches_the_caller_and_hangs_no_thread() {
    let output = io::BufWriter::with_capacity(500, Broken);
    _ = Compressor::new(&Options::new().threads(4)).compress_stream(io::repeat(1), output);
}

#[test]
fn the_coders_can_move_between_threads() {
    fn is_send_and_sync<T: Send + Sync>(_: T) -> bool {
        true
    }
    let options = Options::new();
    let coders = (Compressor::new(&options), Decompressor::new(&options), Error::Empty);
    assert!(is_send_and_sync((coders, Encoder::new(io::sink()), Decoder::new(io::empty()))));
}

/// An input that has nothing yet, and an output that fails once that input has been waited for.
#[derive(Default)]
struct Stall {
    is_waited_for: AtomicBool,
    writes: AtomicUsize,
}

impl Read for &Stall {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        self.is_waited_for.store(true, Ordering::SeqCst);
        thread::yield_now();
        Err(ErrorKind::Interrupted.into())
    }
}

impl Write for &Stall {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // A second thread starts only with the second block.
        if self.writes.fetch_add(1, Ordering::SeqCst) == 0 {
            return Ok(bytes.len());
        }
        while !self.is_waited_for.load(Ordering::SeqCst) {
            thread::yield_now();
        }
        Err(ErrorKind::StorageFull.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_failed_write_does_not_wait_for_more_input() {
    let options = Options::new().block_size(100_000).threads(2);
    let original = samples::text(200_000);
    let (archive, [first, second]) = (compressed(&options, &original), <[Stall; 2]>::default());
    for outcome in [
        Compressor::new(&options).compress_stream(original.chain(&first), &first),
        Decompressor::new(&options).decompress_stream(archive.chain(&second), &second),
    ] {
        assert!(
            matches!(outcome, Err(Error::Write(error)) if error.kind() == ErrorKind::StorageFull)
        );
    }
}

fn read_at(bytes: &[u8]) -> impl Fn(&mut [u8], u64) -> io::Result<usize> {
    |buffer, offset| {
        let piece = buffer.len().min(70_001);
        bytes.get(offset as usize..).unwrap_or_default().read(&mut buffer[..piece])
    }
}

#[test]
fn input_that_is_read_by_offset_ends_where_it_does_whatever_was_expected() {
    let options = strict(&Options::new().level(huf::Level::FAST).threads(3));
    for size in [0, 3 * MIB, 3 * MIB + 5] {
        let input = samples::text(size);
        let archive = compressed(&options, &input);
        for expected in [0, MIB as u64, size as u64, 1 << 50] {
            let (mut written, mut read) = (Vec::new(), Vec::new());
            Compressor::new(&options).compress_at(read_at(&input), expected, &mut written).unwrap();
            assert!(huf::decompress(&written).unwrap() == input);
            assert!(written == archive || expected > size as u64);

            let mut decompressor = Decompressor::new(&options);
            let totals =
                decompressor.decompress_at(read_at(&archive), expected, &mut read).unwrap();
            assert!(read == input && totals.compressed_size == archive.len() as u64);
            let cut = &archive[..archive.len() / 2];
            let outcome = decompressor.decompress_at(read_at(cut), expected, io::sink());
            assert!(
                matches!(outcome, Err(Error::Truncated { offset }) if offset == cut.len() as u64)
            );
        }
    }
}
