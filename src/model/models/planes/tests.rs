use super::layout::{Layout, TRANSFORMS, Transform, WIDTHS};
use super::{read, transform};
use crate::error::{Fault, Refusal};
use crate::kernel::{Kernel, MAX_LAG};
use crate::model::interface::testing::Bench;
use crate::wire::Source;
use fastrand::Rng;

fn random_layout(rng: &mut Rng, width: usize, transform: Transform) -> Layout {
    let (lead, channels) = (rng.usize(..width), rng.usize(1..=MAX_LAG));
    Layout { width, lead, channels, big_endian: rng.bool(), transform }
}

/// Bytes that make carries and borrows run a long way.
fn awkward_bytes(rng: &mut Rng, len: usize) -> Vec<u8> {
    (0..len).map(|_| [0, 0x7f, 0x80, 0xff, rng.u8(..)][rng.usize(..5)]).collect()
}

/// The transform in whole numbers, as the format states it.
fn transformed(layout: Layout, transform: Transform, numbers: Vec<u64>) -> Vec<u64> {
    let top = 8 * layout.width - 1;
    let previous = |at: usize| at.checked_sub(layout.channels).map_or(0, |at| numbers[at]);
    let difference =
        |at: usize| numbers[at].wrapping_sub(previous(at)).wrapping_add(0x8080_8080_8080_8080);
    match transform {
        Transform::None => numbers,
        Transform::Rotate => numbers.iter().map(|number| number << 1 | number >> top).collect(),
        Transform::Difference => (0..numbers.len()).map(difference).collect(),
        Transform::SecondDifference => {
            let once = transformed(layout, Transform::Difference, numbers);
            transformed(layout, Transform::Difference, once)
        }
    }
}

#[test]
fn planes_are_the_bytes_of_the_transformed_numbers() {
    let (mut rng, mut scratch) = (Rng::with_seed(1), Vec::new());
    for round in 0..2000 {
        let layout = random_layout(&mut rng, WIDTHS[round % 5], TRANSFORMS[round % 4]);
        let bytes = awkward_bytes(&mut rng, round / 10 * layout.width);
        let number = |element: &[u8]| {
            (0..layout.width).map(|rank| u64::from(element[layout.place(rank)]) << (8 * rank)).sum()
        };
        let numbers = bytes.chunks(layout.width).map(number).collect();
        let numbers = transformed(layout, layout.transform, numbers);
        let plane =
            |place| numbers.iter().map(move |number| (number >> (8 * layout.place(place))) as u8);
        let expected: Vec<u8> = (0..layout.width).flat_map(plane).collect();
        for kernel in Kernel::available() {
            assert_eq!(
                transform::forward(kernel, layout, &bytes, &mut scratch),
                expected,
                "{layout:?}"
            );
        }
    }
}

#[test]
fn every_layout_round_trips_at_every_length() {
    let (mut rng, mut bench) = (Rng::with_seed(2), Bench::default());
    for kernel in Kernel::available() {
        for (width, transform) in
            WIDTHS.into_iter().flat_map(|width| TRANSFORMS.map(|each| (width, each)))
        {
            for extra in 0..=66 * width {
                let layout = random_layout(&mut rng, width, transform);
                let bytes = awkward_bytes(&mut rng, (layout.lead + extra).max(1));
                let (sizes, _) = bench.round_trip(kernel, 2, (&layout, read), &bytes);
                assert_eq!(sizes, [bytes.len()], "{layout:?}");
            }
        }
    }
}

#[test]
fn impossible_layouts_are_refused() {
    let refusal = |bytes: [u8; 4]| Layout::read(&mut Source(&bytes), 2).unwrap_err();
    assert_eq!(refusal([5, 0, 1, 0]), Refusal::Unknown { feature: "element width", number: 5 });
    assert_eq!(refusal([2, 0x84, 1, 0]), Refusal::Unknown { feature: "transform", number: 4 });
    for bytes in [[2, 2, 0, 0], [2, 2, 9, 0], [2, 0, 1, 2], [4, 0, 1, 3]] {
        assert_eq!(refusal(bytes), Fault::Size.into());
    }
}
