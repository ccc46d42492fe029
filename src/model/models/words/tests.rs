use super::groups::{Groups, class_of};
use super::vocabulary::Vocabulary;
use super::write::Words;
use super::{LENGTH, MAX_WORDS};
use crate::kernel::Kernel;
use crate::model::interface::testing::Bench;
use fastrand::Rng;

const FULL_BLOCK: usize = 8 << 20;

fn tokens(kernel: Kernel, text: &[u8]) -> Vec<Vec<u8>> {
    let mut vocabulary = Vocabulary::default();
    assert_eq!(vocabulary.number(kernel, text), text.len());
    let words: Vec<_> =
        vocabulary.words().map(|word| word[..word[LENGTH].into()].to_vec()).collect();
    let numbers = vocabulary.numbers().as_chunks().0.iter();
    numbers.map(|&number| words[u32::from_le_bytes(number) as usize - 1].clone()).collect()
}

/// The sizes of the parts that were written.
fn round_trip(bench: &mut Bench, level: u8, text: &[u8]) -> Vec<usize> {
    bench.round_trip(Kernel::best(), level, (&Words { may_stop: false }, super::read), text).0
}

/// Runs of every class and length, some of them copies of earlier text.
fn jumble(rng: &mut Rng, size: usize) -> Vec<u8> {
    let pieces = ["a", "Zq", "7", " ", "_", ".", "\n", "\0", "é", "水", "🌳"].map(str::as_bytes);
    let mut text = Vec::new();
    while text.len() < size {
        match rng.u8(..12) {
            0 => text.push(rng.u8(..)),
            1 => text.extend(pieces[rng.usize(..pieces.len())].repeat(rng.usize(..70))),
            2 => {
                let start = rng.usize(..=text.len());
                text.extend_from_within(start..text.len().min(start + rng.usize(..2000)));
            }
            _ => text.extend(pieces[rng.usize(..pieces.len())]),
        }
    }
    text.truncate(size);
    text
}

#[test]
fn text_is_cut_into_words_signs_and_wide_characters_at_any_offset() {
    let expected = [
        "The ",
        "café",
        ", ",
        "x86_",
        "64",
        "(); ",
        "水",
        "車",
        "a",
        "\n",
        "supercalifragil",
        "istic",
    ];
    for lead in 0..70 {
        let text = "a ".repeat(lead) + &expected.concat();
        assert_eq!(tokens(Kernel::best(), text.as_bytes())[lead..], expected.map(str::as_bytes));
    }
}

#[test]
fn every_kernel_cuts_alike_and_the_tokens_make_up_the_text() {
    let mut rng = Rng::with_seed(1);
    for size in (1..300).chain(1000..1050).chain((2048..4200).step_by(59)) {
        let text = jumble(&mut rng, size);
        let expected = tokens(Kernel::best(), &text);
        assert_eq!(expected.concat(), text);
        Kernel::available()
            .into_iter()
            .for_each(|kernel| assert_eq!(tokens(kernel, &text), expected));
    }
}

#[test]
fn any_bytes_come_back_with_every_parser() {
    let (mut rng, mut bench) = (Rng::with_seed(2), Bench::default());
    for size in (1..200).chain([5000, 70_000, 600_000]) {
        let text = jumble(&mut rng, size);
        for level in 4..=9 {
            round_trip(&mut bench, level, &text);
        }
    }
}

#[test]
fn a_full_block_with_too_many_tokens_or_words_goes_on_in_a_second_part() {
    let distinct = (0..).flat_map(|number: u32| format!("{number:x} ").into_bytes());
    let inputs = [
        (b"a.".repeat(FULL_BLOCK / 2), 2),
        (distinct.take(FULL_BLOCK).collect(), 2),
        (vec![b'a'; FULL_BLOCK], 1),
    ];
    for (text, fewest) in inputs {
        let sizes = round_trip(&mut Bench::default(), 4, &text);
        assert!(sizes.len() >= fewest && sizes.iter().sum::<usize>() == FULL_BLOCK, "{sizes:?}");
    }
}

#[test]
fn the_largest_vocabulary_fits_the_symbols_however_its_words_are_spread() {
    let even = (0..MAX_WORDS).map(|word| (word % 24) as u8).collect();
    let falling = (1..=MAX_WORDS as u32).map(|rank| class_of((1 << 21) / rank)).collect();
    for classes in [vec![1; MAX_WORDS], vec![23; MAX_WORDS], even, falling] {
        let groups = Groups::suited_to(Kernel::best(), &classes).0[1..]
            .iter()
            .map(|class| class.groups())
            .sum();
        assert!((1..=255usize).contains(&groups), "{groups}");
    }
}
