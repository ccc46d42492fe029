use super::write::{Match, Streams};
use super::{Matcher, glance, read};
use crate::error::{Fault, Refusal};
use crate::huffman::segment::StreamReader;
use crate::kernel::Kernel;
use crate::model::boundaries::Segmenter;
use crate::wire::{Sink, Source};
use fastrand::Rng;

/// Fills `block` from `start` on from the content of a part.
fn decode(content: &Sink, block: &mut [u8], start: usize) -> Result<(), Refusal> {
    let (kernel, mut source) = (Kernel::best(), Source(content.bytes()));
    read(
        kernel,
        &mut StreamReader::new(kernel, None),
        &mut source,
        &mut Vec::new(),
        (block, start),
    )?;
    Ok(source.expect_end()?)
}

/// Codes `matches` as if they were true of `bytes`, and decodes `size` bytes from that.
fn replayed(bytes: &[u8], matches: &[Match], size: usize) -> Result<Vec<u8>, Refusal> {
    let (kernel, mut out, mut decoded) = (Kernel::best(), Sink::default(), vec![0; size]);
    let mut streams = Streams::new(kernel);
    matches.iter().for_each(|&found| streams.push(bytes, found));
    streams.finish(bytes, &mut Segmenter::new(kernel, None), &mut out);
    decode(&out, &mut decoded, 0).map(|()| decoded)
}

/// Random matches of every scale, and the bytes that they stand for.
fn invented(rng: &mut Rng, size: usize) -> (Vec<u8>, Vec<Match>) {
    let scaled = |rng: &mut Rng, bits: u32| rng.usize(..1 << bits) >> rng.u32(..bits);
    let (mut bytes, mut matches) = (Vec::new(), Vec::new());
    while bytes.len() < size {
        let literals = scaled(rng, 9).max(usize::from(bytes.is_empty()));
        bytes.extend((0..literals).map(|_| rng.u8(..)));
        let (length, offset) = (3 + scaled(rng, 9), (1 + scaled(rng, 20)).min(bytes.len()));
        matches.push(Match::new(bytes.len(), length, offset));
        (0..length).for_each(|_| bytes.push(bytes[bytes.len() - offset]));
    }
    (bytes, matches)
}

#[test]
fn any_matches_replay() {
    let mut rng = Rng::with_seed(1);
    for size in (0..600).chain([1_040_000]) {
        let (mut bytes, matches) = invented(&mut rng, size);
        bytes.extend((0..size % 40).map(|_| rng.u8(..)));
        assert_eq!(replayed(&bytes, &matches, bytes.len()), Ok(bytes));
    }
}

#[test]
fn every_search_finds_only_true_matches_at_every_length_and_across_parts() {
    let (mut rng, kernel) = (Rng::with_seed(2), Kernel::best());
    let (mut streams, mut segmenter) = (Streams::new(kernel), Segmenter::new(kernel, None));
    for level in 3..=9 {
        let mut matcher = Matcher::new(kernel, level);
        for size in (1..300).chain([32_768, 32_769, 300_000]) {
            let two_letters = (0..size).map(|_| rng.u8(..2)).collect();
            for bytes in [invented(&mut rng, size).0, two_letters] {
                let (middle, mut decoded) = (rng.usize(..size), vec![0; size]);
                matcher.begin_block(size);
                for part in [0..middle, middle..size].into_iter().filter(|part| !part.is_empty()) {
                    let mut out = Sink::default();
                    matcher.write(
                        &bytes[..part.end],
                        part.start,
                        &mut streams,
                        &mut segmenter,
                        &mut out,
                    );
                    decode(&out, &mut decoded[..part.end], part.start).unwrap();
                }
                assert!(decoded == bytes[..size], "level {level}, {size} bytes");
            }
        }
    }
}

#[test]
fn impossible_matches_are_refused() {
    let refusal = |found, size| replayed(&[7; 100], &[found], size).unwrap_err();
    assert_eq!(refusal(Match::new(4, 50, 5), 100), Fault::MatchOffset.into());
    assert_eq!(refusal(Match::new(0, 50, 1), 100), Fault::MatchOffset.into());
    assert_eq!(refusal(Match::new(4, 96, 1), 99), Fault::MatchLength.into());
    assert_eq!(refusal(Match::new(4, 96, 1), 101), Fault::MatchLength.into());
    assert_eq!(refusal(Match::new(97, 3, 1), 99), Fault::Size.into());
}

#[test]
fn a_glance_tells_how_much_is_copied() {
    let mut rng = Rng::with_seed(3);
    let noise: Vec<u8> = (0..600_001).map(|_| rng.u8(..)).collect();
    let percent = |bytes: &[u8]| 100 * glance::far_copies(bytes, 32, 64) / bytes.len();
    assert_eq!(percent(&noise), 0);
    assert_eq!(percent(&[0; 100_000]), 0);
    assert!((35..=55).contains(&percent(&noise.repeat(2))));
    assert!(percent(&[&noise[..], &b"period".repeat(5000)].concat()) <= 10);
}
