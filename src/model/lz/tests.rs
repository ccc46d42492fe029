use super::compare::Text;
use super::sequence::min_match;
use super::write::{Match, Sequences};
use super::{Alphabet, Matcher, Padded, Sizes};
use crate::kernel::Kernel;
use crate::model::interface::testing::{decoding, encoding};
use crate::wire::{Sink, Source};
use fastrand::Rng;

/// Writes `sequences` as a part, and fills `block` from them, from symbol `start` on.
fn replay<const W: usize>(sequences: &Sequences<W>, block: &mut [u8], start: usize) {
    let (mut out, symbols) = (Sink::default(), block.len() / W - start);
    sequences.write_sizes(symbols, &mut out);
    encoding(3, |coder| sequences.write_matches(coder, &mut out));
    let (source, literals) = (&mut Source(out.bytes()), [sequences.literals(), &[0; 64]].concat());
    let sizes = Sizes::<W>::read(source, symbols).unwrap();
    decoding(|coder| {
        sizes.replay(coder, source, &mut Vec::new(), &mut Padded(&literals), (block, start), |_| {})
    })
    .unwrap();
    source.expect_end().unwrap();
}

/// Words are numbered from 0, so only the low byte of a wide symbol is set.
fn widened<const W: usize>(bytes: &[u8]) -> Vec<u8> {
    bytes.iter().flat_map(|&byte| u32::from(byte).to_le_bytes().into_iter().take(W)).collect()
}

/// Random matches of every scale, and the bytes that they stand for.
fn invented(rng: &mut Rng, size: usize, shortest: usize) -> (Vec<u8>, Vec<Match>) {
    let scaled = |rng: &mut Rng, bits: u32| rng.usize(..1 << bits) >> rng.u32(..bits);
    let (mut bytes, mut matches) = (Vec::new(), Vec::new());
    while bytes.len() < size {
        let literals = scaled(rng, 9).max(usize::from(bytes.is_empty()));
        bytes.extend((0..literals).map(|_| rng.u8(..)));
        let (length, offset) = (shortest + scaled(rng, 9), (1 + scaled(rng, 20)).min(bytes.len()));
        matches.push(Match::new(bytes.len(), length, offset));
        (0..length).for_each(|_| bytes.push(bytes[bytes.len() - offset]));
    }
    (bytes, matches)
}

fn any_matches_replay<const W: usize>() {
    let mut rng = Rng::with_seed(1);
    for size in (0..600).chain([1_040_000]) {
        let (mut bytes, matches) = invented(&mut rng, size, min_match(W));
        bytes.extend((0..size % 40).map(|_| rng.u8(..)));
        let bytes = widened::<W>(&bytes);
        let (mut sequences, mut decoded) = (Sequences::<W>::default(), vec![0; bytes.len()]);
        sequences.begin(Kernel::best(), 0, false);
        matches.iter().for_each(|&found| sequences.push(Text(&bytes), found));
        sequences.finish(Text(&bytes));
        replay(&sequences, &mut decoded, 0);
        assert_eq!(decoded, bytes);
    }
}

#[test]
fn any_matches_replay_in_bytes_and_in_words() {
    any_matches_replay::<1>();
    any_matches_replay::<4>();
}

fn only_true_matches_are_found<const W: usize>() {
    let (mut rng, mut matcher) = (Rng::with_seed(2), Matcher::<W>::default());
    for level in 3..=9 {
        let settings = encoding(level, |coder| coder.settings);
        for size in (1..300).chain([32_768, 32_769, 300_000]) {
            let two_letters = (0..size).map(|_| rng.u8(..2)).collect();
            let usual = invented(&mut rng, size, min_match(W)).0;
            for (bytes, alphabet) in [(usual, Alphabet::Usual), (two_letters, Alphabet::Small)] {
                let (bytes, middle) = (widened::<W>(&bytes[..size]), rng.usize(..size));
                let mut decoded = vec![0; bytes.len()];
                matcher.begin_block(size, super::Dictionary::default());
                for part in [0..middle, middle..size].into_iter().filter(|part| !part.is_empty()) {
                    let end = part.end * W;
                    let sequences =
                        matcher.parse(settings, &bytes[..end], part.start, alphabet, &[]);
                    replay(sequences, &mut decoded[..end], part.start);
                }
                assert!(decoded == bytes, "level {level}, {size} symbols");
            }
        }
    }
}

#[test]
fn every_parser_finds_only_true_matches_at_every_length_and_across_parts() {
    only_true_matches_are_found::<1>();
    only_true_matches_are_found::<4>();
}
