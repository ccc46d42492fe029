//! Listing, ranges and the seeking decoder.

use crate::{blocks_of, compressed, samples};
use fastrand::Rng;
use huf::{Decompressor, Error, Options, SeekDecoder};
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::ops::Range;

/// Frames of every form joined, among them one whose index is thinned, and their original.
fn joined() -> (Vec<u8>, Vec<u8>) {
    let frames =
        [(0, 9), (500, 900), (30_000, 1000), (0, 9), (70, 900), (45_000, 5), (1000, 1000), (9, 10)];
    let originals = frames.map(|(size, _)| samples::text(size));
    let archive =
        |index: usize| compressed(&Options::new().block_size(frames[index].1), &originals[index]);
    ((0..frames.len()).flat_map(archive).collect(), originals.concat())
}

/// Counts the bytes read through it.
pub struct Meter<'a>(pub Cursor<&'a [u8]>, pub usize);

impl Read for Meter<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|got| self.1 += got)
    }
}

impl Seek for Meter<'_> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.0.seek(target)
    }
}

fn sought(archive: &[u8], range: Range<u64>) -> Result<Vec<u8>, Error> {
    let mut out = Vec::new();
    Decompressor::new(&Options::new()).decompress_range_seeking(
        Cursor::new(archive),
        range,
        &mut out,
    )?;
    Ok(out)
}

#[test]
fn the_end_records_say_what_a_full_walk_does() {
    let (archive, original) = joined();
    let listing = huf::list(Cursor::new(&archive)).unwrap();
    assert_eq!(listing, huf::list_blocks(&archive[..], |_| {}).unwrap());
    assert_eq!((listing.frames, listing.blocks, listing.version), (8, 9034, 5));
    assert_eq!(
        (listing.original_size, listing.compressed_size),
        (original.len() as u64, archive.len() as u64)
    );
}

#[test]
fn listing_says_what_is_wrong() {
    let archive = compressed(&Options::new().block_size(100), &samples::text(1000));
    let list = |bytes: &[u8]| huf::list(Cursor::new(bytes)).unwrap_err();
    for cut in 1..archive.len() {
        assert!(
            matches!(list(&archive[..cut]), Error::Truncated { offset } if offset == cut as u64)
        );
    }
    assert!(matches!(list(&[&archive[..], b"junk"].concat()), Error::TrailingData { .. }));
    assert!(matches!(list(&[b"junk", &archive[..]].concat()), Error::Foreign { format: None }));
    assert!(matches!(list(b""), Error::Empty));
}

#[test]
fn any_range_comes_out_the_same_by_every_route() {
    let ((archive, original), mut rng) = (joined(), Rng::with_seed(1));
    let mut decoder = SeekDecoder::new(Cursor::new(&archive)).unwrap();
    let mut decompressor = Decompressor::new(&Options::new());
    let edges = [0, 1, 499, 500, 2500, 30_500, 30_570, 75_569, original.len() - 1, original.len()];
    for round in 0..200 {
        let start = edges.get(round / 5).copied().unwrap_or_else(|| rng.usize(..original.len()));
        let length = [0, 1, 300, 3000, 50_000][round % 5];
        let (range, expected) = (
            start as u64..(start + length) as u64,
            &original[start..original.len().min(start + length)],
        );
        assert_eq!(sought(&archive, range.clone()).unwrap(), expected);
        let (mut piped, mut read) = (Vec::new(), Vec::new());
        decompressor.decompress_range(&archive[..], range, &mut piped).unwrap();
        decoder.seek(SeekFrom::Start(start as u64)).unwrap();
        (&mut decoder).take(length as u64).read_to_end(&mut read).unwrap();
        assert_eq!((&piped[..], &read[..]), (expected, expected));
    }
    let size = original.len() as u64;
    assert!(
        matches!(sought(&archive, size + 1..u64::MAX), Err(Error::PastEnd { size: told, .. }) if told == size)
    );
    assert_eq!(decoder.seek(SeekFrom::End(5)).unwrap(), size + 5);
    assert_eq!(decoder.read(&mut [0]).unwrap(), 0);
    assert!(decoder.seek(SeekFrom::Current(i64::MIN)).is_err());
}

#[test]
fn listing_and_ranges_read_little() {
    let frame = compressed(&Options::new().block_size(4000), &samples::text(2_000_000));
    let archive =
        [&frame[..], &huf::compress(b"between"), &frame, &huf::compress(b"last")].concat();
    let mut meter = Meter(Cursor::new(&archive), 0);
    huf::list(&mut meter).unwrap();
    let mut decompressor = Decompressor::new(&Options::new());
    decompressor.decompress_range_seeking(&mut meter, 3_500_000..3_501_000, io::sink()).unwrap();
    assert!(meter.1 < archive.len() / 50, "{} bytes read", meter.1);
}

#[test]
fn damage_elsewhere_does_not_stop_a_range() {
    let original = samples::text(10_000);
    let mut archive = compressed(&Options::new().block_size(1000), &original);
    let spot = blocks_of(&archive)[4].compressed_offset as usize + 100;
    archive[spot] ^= 1;
    assert!(matches!(sought(&archive, 3999..4001), Err(Error::Corrupt { .. })));
    assert_eq!(sought(&archive, 5000..6000).unwrap(), original[5000..6000]);
    assert_eq!(sought(&archive[..spot], 1500..4000).unwrap(), original[1500..4000]);

    let (mut decoder, mut rest) = (SeekDecoder::new(Cursor::new(archive)).unwrap(), Vec::new());
    assert!(decoder.read_to_end(&mut rest).is_err());
    decoder.seek(SeekFrom::Current(1000)).and_then(|_| decoder.read_to_end(&mut rest)).unwrap();
    assert_eq!(rest, [&original[..4000], &original[5000..]].concat());
}

/// The range from a file, from a pipe and through the seeking decoder.
fn by_every_route(archive: &[u8], range: Range<u64>) -> [Option<Vec<u8>>; 3] {
    let (mut piped, mut read) = (Vec::new(), vec![0; (range.end - range.start) as usize]);
    let through_pipe =
        Decompressor::new(&Options::new()).decompress_range(archive, range.clone(), &mut piped);
    let through_decoder = SeekDecoder::new(Cursor::new(archive)).ok().and_then(|mut decoder| {
        decoder.seek(SeekFrom::Start(range.start)).and_then(|_| decoder.read_exact(&mut read)).ok()
    });
    [sought(archive, range).ok(), through_pipe.ok().map(|_| piped), through_decoder.map(|()| read)]
}

#[test]
fn a_damaged_header_stops_only_the_ranges_in_its_block() {
    let frame = compressed(&Options::new().block_size(1000), &samples::text(5000));
    let (archive, original) = (frame.repeat(2), samples::text(5000).repeat(2));
    for (hit, block) in blocks_of(&archive).iter().enumerate() {
        for spoilt in [0..1, 17..18, 0..200] {
            let mut damaged = archive.clone();
            damaged[block.compressed_offset as usize..][spoilt].fill(0x55);
            for wanted in 0..10 {
                let range = wanted * 1000..wanted * 1000 + 1000;
                let expected = (wanted != hit).then(|| original[range.clone()].to_vec());
                let found = by_every_route(&damaged, range.start as u64..range.end as u64);
                assert!(found.iter().all(|found| *found == expected), "{hit} hit, {wanted} wanted");
            }
        }
    }
}

#[test]
fn a_file_whose_first_sector_is_lost_gives_its_other_blocks() {
    let original = samples::text(5000);
    let mut archive = compressed(&Options::new().block_size(2000), &original);
    archive[..512].fill(0);
    assert_eq!(sought(&archive, 2000..5000).unwrap(), original[2000..]);
    assert!(sought(&archive, 1999..5000).is_err());
}

#[test]
fn damage_that_hides_a_join_gives_no_range_from_the_wrong_place() {
    // The frames begin alike, and so have the same id.
    let original = samples::text(6000);
    let frame = |size| compressed(&Options::new().block_size(1000), &original[..size]);
    let mut archive = [frame(2000), frame(6000)].concat();
    let blocks = blocks_of(&archive);
    archive[blocks[1].compressed_offset as usize..blocks[4].compressed_offset as usize].fill(0x55);
    assert_eq!(by_every_route(&archive, 4000..4010), [None, None, None]);
}

#[test]
fn very_many_frames_can_be_sought() {
    let frames = [0, 1, 2].map(|byte| huf::compress(&[byte])).concat().repeat(50_000);
    let mut decoder = SeekDecoder::new(Cursor::new(frames)).unwrap();
    for offset in [149_999, 0, 1, 77_777, 77_778, 77_776] {
        let mut byte = [9];
        decoder.seek(SeekFrom::Start(offset)).and_then(|_| decoder.read_exact(&mut byte)).unwrap();
        assert_eq!(u64::from(byte[0]), offset % 3);
    }
}
