use super::sequence::Sequence;
use super::{Matcher, read, write};
use crate::error::{Fault, Refusal};
use crate::huffman::segment::StreamReader;
use crate::kernel::Kernel;
use crate::model::Level;
use crate::model::boundaries::Segmenter;
use crate::wire::{Sink, Source};
use fastrand::Rng;

/// Codes `sequences` as if they covered `bytes`, and decodes `size` bytes from that.
fn replayed(bytes: &[u8], sequences: &[Sequence], size: usize) -> Result<Vec<u8>, Refusal> {
    let (kernel, mut out, mut decoded) = (Kernel::best(), Sink::default(), vec![0; size]);
    write(kernel, &mut Segmenter::new(kernel, None), bytes, sequences, &mut Vec::new(), &mut out);
    let mut source = Source(out.bytes());
    read(kernel, &mut StreamReader::new(kernel, None), &mut source, &mut Vec::new(), &mut decoded)?;
    source.expect_end()?;
    Ok(decoded)
}

/// Random sequences of every scale, and the bytes that they stand for.
fn invented(rng: &mut Rng, size: usize) -> (Vec<u8>, Vec<Sequence>) {
    let scaled = |rng: &mut Rng, bits: u32| rng.usize(..1 << bits) >> rng.u32(..bits);
    let (mut bytes, mut sequences) = (Vec::new(), Vec::new());
    while bytes.len() < size {
        let literals = scaled(rng, 8).max(usize::from(bytes.is_empty()));
        bytes.extend((0..literals).map(|_| rng.u8(..)));
        let (length, offset) = (3 + scaled(rng, 9), (1 + scaled(rng, 20)).min(bytes.len()));
        (0..length).for_each(|_| bytes.push(bytes[bytes.len() - offset]));
        sequences.push(Sequence::new(literals, length, offset));
    }
    (bytes, sequences)
}

#[test]
fn any_sequences_replay() {
    let mut rng = Rng::with_seed(1);
    for size in (0..600).chain([1_040_000]) {
        let (mut bytes, sequences) = invented(&mut rng, size);
        bytes.extend((0..size % 40).map(|_| rng.u8(..)));
        assert_eq!(replayed(&bytes, &sequences, bytes.len()), Ok(bytes));
    }
}

#[test]
fn every_search_finds_only_true_matches_at_every_length() {
    let mut rng = Rng::with_seed(2);
    for level in (3..=9).filter_map(Level::new) {
        let mut matcher = Matcher::new(Kernel::best(), level);
        for size in (0..300).chain([32_776, 32_777, 32_778, 100_000]) {
            let two_letters = (0..size).map(|_| rng.u8(..2)).collect();
            for bytes in [invented(&mut rng, size).0, two_letters] {
                let bytes = &bytes[..size];
                assert_eq!(
                    replayed(bytes, matcher.parse(bytes), size).unwrap(),
                    bytes,
                    "{level:?}"
                );
                if let Some(refined) = matcher.refine(bytes) {
                    assert_eq!(replayed(bytes, refined, size).unwrap(), bytes, "{level:?}");
                }
            }
        }
    }
}

#[test]
fn impossible_sequences_are_refused() {
    let refusal = |sequence, size| replayed(&[7; 100], &[sequence], size).unwrap_err();
    assert_eq!(refusal(Sequence::new(4, 50, 5), 100), Fault::MatchOffset.into());
    assert_eq!(refusal(Sequence::new(0, 50, 1), 100), Fault::MatchOffset.into());
    assert_eq!(refusal(Sequence::new(4, 96, 1), 99), Fault::MatchLength.into());
    assert_eq!(refusal(Sequence::new(4, 96, 1), 101), Fault::MatchLength.into());
    assert_eq!(refusal(Sequence::new(97, 3, 1), 99), Fault::Size.into());
}
