use super::layout::{Layout, TRANSFORMS, Transform, WIDTHS};
use super::read;
use crate::kernel::{Kernel, MAX_LAG};
use crate::model::interface::testing::Bench;
use fastrand::Rng;

fn random_layout(rng: &mut Rng, width: usize, transform: Transform) -> Layout {
    let (lead, channels) = (rng.usize(..width), rng.usize(1..=MAX_LAG));
    Layout { width, lead, channels, big_endian: rng.bool(), transform }
}

/// Bytes that make carries and borrows run a long way.
fn awkward_bytes(rng: &mut Rng, len: usize) -> Vec<u8> {
    (0..len).map(|_| [0, 0x7f, 0x80, 0xff, rng.u8(..)][rng.usize(..5)]).collect()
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
