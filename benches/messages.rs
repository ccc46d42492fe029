//! The time to compress one short message with a reused context, beside zstd at level 3, with criterion.
//!
//! `cargo bench --bench messages -- [FILTER]`. The messages are JSON lines, and each differs from the last.

use criterion::{BenchmarkId, Criterion};
use huf::{Base, Compressor, Options};
use std::io::Write;
use std::time::Duration;

const DICTIONARY: usize = 32 << 10;

fn events() -> Vec<u8> {
    let (mut rng, mut lines, mut time) =
        (fastrand::Rng::with_seed(1), Vec::new(), 1_700_000_000_000u64);
    let words: Vec<&str> = include_str!("../LICENSE")
        .split(|it: char| !it.is_alphabetic())
        .filter(|it| !it.is_empty())
        .collect();
    for number in 0..8000 {
        time += rng.u64(1..400);
        let [channel, first, second] = [(); 3].map(|()| words[rng.usize(..words.len())]);
        let (kind, user) =
            (["update", "update", "join", "leave"][rng.usize(..4)], rng.u32(1..5000));
        let header = format!(
            r#""type": "{kind}", "sequence": {number}, "timestamp": {time}, "channel": "{channel}""#
        );
        let payload = format!(r#""user_id": {user}, "status": "ok", "text": "{first} {second}""#);
        writeln!(lines, r#"{{{header}, "payload": {{{payload}}}}}"#).unwrap();
    }
    lines
}

fn main() {
    let quick = Criterion::default().warm_up_time(Duration::from_millis(200));
    let mut criterion = quick.measurement_time(Duration::from_secs(1)).configure_from_args();
    let events = events();
    let (dictionary, events) = events.split_at(DICTIONARY);
    for (name, options, dictionary) in [
        ("plain", Options::new(), &[][..]),
        ("dictionary", Options::new().base(Base::new(dictionary.to_vec())), dictionary),
    ] {
        let mut ours = Compressor::new(&options);
        let mut theirs = zstd::bulk::Compressor::with_dictionary(3, dictionary).unwrap();
        let (mut group, mut archive) = (criterion.benchmark_group(name), vec![0; 100_000]);
        for size in [100, 1000, 4000, 16_000, 64_000] {
            let mut messages = events.chunks_exact(size).cycle();
            group.bench_function(BenchmarkId::new("huf", size), |timer| {
                timer.iter(|| ours.compress_into(messages.next().unwrap(), &mut archive).unwrap())
            });
            group.bench_function(BenchmarkId::new("zstd", size), |timer| {
                timer.iter(|| {
                    theirs.compress_to_buffer(messages.next().unwrap(), &mut archive[..]).unwrap()
                })
            });
        }
    }
    criterion.final_summary();
}
