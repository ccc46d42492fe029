//! The zeros that tar puts after an archive, through every reader.

use crate::{MIB, compressed, samples};
use huf::{Decoder, Decompressor, Error, Options, SeekDecoder};
use std::io::{Cursor, Read};

fn padded(archive: &[u8], multiple: usize) -> Vec<u8> {
    let mut padded = archive.to_vec();
    padded.resize((archive.len() + 1).next_multiple_of(multiple), 0);
    padded
}

fn read_all(mut reader: impl Read) -> Result<Vec<u8>, Error> {
    let mut original = Vec::new();
    reader.read_to_end(&mut original).map_err(|error| error.downcast::<Error>().unwrap())?;
    Ok(original)
}

fn by_every_reader(archive: &[u8]) -> [Result<Vec<u8>, Error>; 5] {
    let mut decompressor = Decompressor::new(&Options::new());
    let (mut streamed, mut sought) = (Vec::new(), Vec::new());
    [
        huf::decompress(archive),
        decompressor.decompress_stream(archive, &mut streamed).map(|_| streamed),
        (decompressor.decompress_range_seeking(Cursor::new(archive), 0..u64::MAX, &mut sought))
            .map(|_| sought),
        read_all(Decoder::new(archive)),
        SeekDecoder::new(Cursor::new(archive)).and_then(read_all),
    ]
}

fn rescued(archive: &[u8]) -> (Vec<u8>, huf::Recovery) {
    let mut saved = Cursor::new(Vec::new());
    let recovery = Decompressor::new(&Options::new()).recover(archive, &mut saved).unwrap();
    (saved.into_inner(), recovery)
}

#[track_caller]
fn assert_holds(archive: &[u8], original: &[u8]) {
    by_every_reader(archive).into_iter().for_each(|read| assert!(read.unwrap() == original));
    let listing = huf::list(Cursor::new(archive)).unwrap();
    assert_eq!(listing, huf::list_blocks(archive, |_| {}).unwrap());
    assert_eq!(listing.compressed_size, archive.len() as u64);
    let (saved, recovery) = rescued(archive);
    assert!(saved == original && recovery.is_complete() && recovery.skipped == 0);
}

#[test]
fn padding_of_any_length_follows_any_frame() {
    // Noise is stored, so the frames end at every distance from a multiple of 512.
    for size in 0..520 {
        let original = samples::noise(size);
        for block_size in [200, 1000] {
            let once = padded(&compressed(&Options::new().block_size(block_size), &original), 512);
            assert_holds(&once, &original);
            assert_holds(&padded(&once.repeat(2), 10_240), &original.repeat(2));
        }
    }
    assert_holds(&padded(&huf::compress(b"longest"), MIB), b"longest");
}

#[test]
fn other_tails_are_junk() {
    let frames = (400..).map(|size| huf::compress(&samples::noise(size)));
    let frame = frames.take(200).find(|frame| frame.len() == 512).unwrap();
    let nonzero = [&[0; 511][..], &[1]].concat();
    for tail in [&[0][..], &[0; 511], &[0; 513], &nonzero, &vec![0; MIB]] {
        let archive = [&frame, tail].concat();
        let listed = huf::list(Cursor::new(&archive)).map(|_| Vec::new());
        for read in by_every_reader(&archive).into_iter().chain([listed]) {
            assert!(matches!(read, Err(Error::TrailingData { offset: 512 })), "{}", tail.len());
        }
        assert!(!rescued(&archive).1.is_complete());
    }
}

#[test]
fn padded_frames_are_found_from_the_end() {
    let original = samples::text(5000);
    let full = compressed(&Options::new().block_size(1000), &original);
    let mut archive = padded(&[padded(&full, 10_240), huf::compress(&[0xff; 3])].concat(), 512);
    // A walk from the front would stop here.
    archive[5] ^= 1;
    assert_eq!(huf::list(Cursor::new(archive)).unwrap().original_size, 5003);
}

#[test]
fn padding_after_damage_is_no_further_loss() {
    let mut archive = padded(&huf::compress(&samples::text(1000)), 10_240);
    archive[100] ^= 1;
    let (_, recovery) = rescued(&archive);
    assert_eq!((recovery.lost.first(), recovery.gaps.len()), (Some(&(0..1000)), 0));
}
