//! The encoder finds what suits the content, wherever it lies.

use crate::{MIB, at_level, blocks_of, compressed, samples};
use huf::Model;

fn percent(level: u8, input: &[u8]) -> f64 {
    100.0 * compressed(&at_level(level), input).len() as f64 / input.len() as f64
}

fn big_endian(mut bytes: Vec<u8>, width: usize) -> Vec<u8> {
    bytes.chunks_mut(width).for_each(<[u8]>::reverse);
    bytes
}

/// Each kind of number, and the percentage that only the right layout reaches.
fn numbers(size: usize) -> Vec<(&'static str, Vec<u8>, f64)> {
    vec![
        ("16-bit mono", samples::signal(size, 2, 1), 25.0),
        ("bfloat16", samples::weights(size, 2), 66.2),
        ("float32", samples::weights(size, 4), 83.2),
        ("float64", samples::weights(size, 8), 86.0),
        ("big-endian float32", big_endian(samples::weights(size, 4), 4), 83.2),
        ("8-bit mono", samples::signal(size, 1, 1), 36.0),
        ("RGB", samples::signal(size, 1, 3), 36.0),
        ("16-bit stereo", samples::signal(size, 2, 2), 25.0),
        ("big-endian stereo", big_endian(samples::signal(size, 2, 2), 2), 25.0),
        ("24-bit stereo", samples::signal(size, 3, 2), 46.5),
        ("timestamps", samples::timestamps(size), 11.5),
    ]
}

#[test]
fn numbers_are_found_at_any_offset() {
    for (name, bytes, most) in numbers(240_000) {
        for skipped in 0..8 {
            let percent = percent(2, &bytes[skipped..]);
            assert!(percent < most, "{name} from byte {skipped}: {percent}");
        }
    }
}

#[test]
fn numbers_stay_in_step_from_one_part_to_the_next() {
    for (name, bytes, most) in numbers(720_000) {
        let percent = percent(2, &bytes[1..bytes.len() - 1]);
        assert!(percent < most, "{name}: {percent}");
    }
}

#[test]
fn neighbours_cost_numbers_next_to_nothing() {
    let kinds = numbers(1_200_000);
    let size = |bytes: &[u8]| huf::compress(bytes).len();
    for (index, (name, bytes, _)) in kinds.iter().enumerate() {
        let next = &kinds[(index + 1) % kinds.len()].1[..333_333];
        let header = samples::text([45, 3001, 20_003, 150_001, 900_005][index % 5]);
        let apart = size(&header) + size(bytes) + size(next);
        let lost = size(&[&header, bytes, next].concat()).saturating_sub(apart);
        assert!(lost * 1000 <= bytes.len() * 3, "{name} loses {lost} bytes");
    }
}

#[test]
fn each_kind_gets_its_model() {
    let models =
        |level, input: &[u8]| blocks_of(&compressed(&at_level(level), input)).remove(0).models;
    let (text, weights) = (samples::text(MIB / 2), samples::weights(MIB / 2, 4));
    assert_eq!(models(1, &weights), [Model::Bytes]);
    assert_eq!(models(2, &text), [Model::Bytes]);
    assert_eq!(models(9, &samples::noise(MIB)), [Model::Bytes]);
    assert_eq!(models(9, &weights), [Model::Planes]);
    assert_eq!(models(4, &text), [Model::Words]);
    assert_eq!(models(3, &[&text[..], &weights].concat()), [Model::Repeats, Model::Planes]);
}

#[test]
fn a_distant_copy_is_found_even_among_numbers_or_noise() {
    for once in [samples::weights(400_004, 4), samples::noise(400_001)] {
        assert!(percent(3, &once.repeat(2)) < 51.0);
    }
}

#[test]
fn doubles_that_recur_are_not_taken_for_noise() {
    let mut rng = fastrand::Rng::with_seed(1);
    // The pool, and what zstd -3 takes.
    for (count, most) in [(1000, 23.0), (10_000, 31.0)] {
        let pool = samples::weights(8 * count, 8);
        let pick = |_| pool.as_chunks::<8>().0[rng.usize(..count)];
        let input: Vec<u8> = (0..500_000).flat_map(pick).collect();
        for percent in [3, 4, 6].map(|level| percent(level, &input)) {
            assert!(percent < most, "{count}: {percent}");
        }
    }
}

#[test]
fn near_copies_of_a_genome_cost_little_more_than_the_first() {
    let (mut rng, mut genomes) = (fastrand::Rng::with_seed(2), Vec::new());
    let mut genome: Vec<u8> = (0..200_000).map(|_| b"ACGT"[rng.usize(..4)]).collect();
    for _ in 0..10 {
        genome.chunks(70).for_each(|line| genomes.extend([line, b"\n"].concat()));
        (0..400).for_each(|_| genome[rng.usize(..200_000)] = b"ACGT"[rng.usize(..4)]);
    }
    // The first alone takes 2.8%.
    (3..=6).for_each(|level| assert!(percent(level, &genomes) < 4.0, "level {level}"));
}

#[test]
fn sparse_bytes_take_no_more_than_with_gzip_at_the_top_level() {
    let mut rng = fastrand::Rng::with_seed(3);
    let flags: Vec<u8> = (0..2_000_000).map(|_| u8::from(rng.u8(..100) == 0)).collect();
    let pixel = |_| [if rng.u16(..2000) == 0 { 0 } else { 255 }; 3];
    let dots: Vec<u8> = (0..700_000).flat_map(pixel).collect();
    for (name, input, by_gzip) in [("flags", flags, 1.56), ("dots", dots, 0.13)] {
        assert!(percent(9, &input) < by_gzip, "{name}: {}", percent(9, &input));
    }
}

#[test]
fn codes_follow_the_statistics_and_runs_cost_next_to_nothing() {
    let stretch =
        |kind: u8| samples::noise(40_000).into_iter().map(move |byte| byte % 4 + 4 * kind);
    let changing: Vec<u8> = (0..16).flat_map(stretch).collect();
    assert!(percent(2, &changing) < 28.0 && percent(1, &changing) > 45.0);

    let text = samples::text(100_000);
    let padded: Vec<u8> =
        text.chunks(5000).flat_map(|piece| [piece, &[0; 20_000]].concat()).collect();
    let size = |level, bytes: &[u8]| compressed(&at_level(level), bytes).len();
    assert!(size(2, &padded) < size(2, &text) + 600);
    // Repeats are still found, though they lie further apart.
    assert!(size(3, &padded) < size(3, &text) * 11 / 10);
}

#[test]
fn no_level_is_much_larger_than_the_one_below() {
    for (name, input) in samples::all(300_000) {
        let sizes = [1, 2, 3, 4, 5, 6, 7, 8, 9].map(|level| percent(level, &input));
        assert!(sizes.is_sorted_by(|below, above| *above <= below * 1.005), "{name}: {sizes:?}");
    }
}

#[test]
fn a_deeper_search_does_not_lose_on_lines_that_count() {
    for (before, after) in [("", "\n"), ("{\"user\":", ",\"action\":\"login\"}\n")] {
        let lines: String = (1..50_000).map(|number| format!("{before}{number}{after}")).collect();
        let sizes = [3, 4, 5, 6, 7, 8, 9].map(|level| percent(level, lines.as_bytes()));
        assert!(sizes.iter().all(|&size| size <= sizes[0]), "{before}: {sizes:?}");
    }
}

#[test]
fn periodic_input_all_but_vanishes() {
    for period in [1, 2, 3, 7, 255, 1000] {
        let input = samples::noise(period).repeat(MIB / period);
        (3..=9).for_each(|level| assert!(percent(level, &input) < 0.2, "{period} at {level}"));
    }
}

#[test]
fn no_level_loses_to_a_lower_one_on_odd_input() {
    let (noise, mut rng) = (samples::noise(7000), fastrand::Rng::with_seed(6));
    let mut picks = |length: fn(usize) -> usize| -> Vec<u8> {
        let pick = |_| rng.usize(..1000);
        (0..60_000).map(pick).flat_map(|pick| &noise[7 * pick..][..length(pick)]).copied().collect()
    };
    let mut fibonacci = [b"a".to_vec(), b"ab".to_vec()];
    (0..25).for_each(|_| {
        fibonacci = [fibonacci[1].clone(), [&fibonacci[1][..], &fibonacci[0]].concat()]
    });
    let counting: String = (0..100_000).map(|number| format!("{number} ")).collect();
    let inputs = [picks(|_| 4), picks(|pick| 3 + pick % 4), fibonacci[1].clone(), counting.into()];
    for (index, input) in inputs.iter().enumerate() {
        let sizes = [3, 4, 5, 6, 7, 8, 9].map(|level| percent(level, input));
        // Where next to nothing is left, a few matches more are a large share of it.
        let is_no_loss = |below: &f64, above: &f64| *above <= (below * 1.02).max(0.3);
        assert!(sizes.is_sorted_by(is_no_loss), "{index}: {sizes:?}");
    }
    // gzip -9 takes 47%.
    assert!(percent(9, &inputs[0]) < 45.0);
}

#[test]
fn chance_matches_in_noise_do_not_eat_up_the_true_ones() {
    let noise = samples::noise(300_000);
    let input: Vec<u8> =
        noise.chunks(3000).flat_map(|piece| [piece, b"the same header again"].concat()).collect();
    assert!(compressed(&at_level(9), &input).len() < noise.len() + 700);
}
