//! Short messages with a reused context: their size and time as multiples of zstd's at level 3, with the microseconds in brackets.
//!
//! `cargo bench --bench messages -- [FILTER]`. `HUFF_KERNEL` picks the kernel. Each message differs from the last, so that the CPU cannot learn its branches.

use huf::{Base, Compressor, Decompressor, Kernel, Options};
use std::io::Write;
use std::time::Instant;

const DICTIONARY: usize = 32 << 10;
const MAX_MESSAGES: usize = 500;
const ROUNDS: usize = 30;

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

/// A random walk, as 32-bit floats and as 32-bit integers.
fn numbers() -> [Vec<u8>; 2] {
    let (mut rng, mut level) = (fastrand::Rng::with_seed(1), 1000.0);
    let walk = Vec::from_iter((0..1 << 19).map(|_| {
        level += rng.f32() - 0.5;
        level
    }));
    let floats = walk.iter().flat_map(|it| it.to_le_bytes()).collect();
    [floats, walk.iter().flat_map(|it| ((it * 100.0) as i32).to_le_bytes()).collect()]
}

/// Microseconds for each of `count` calls, as the best of several rounds in which the two take turns.
fn best_times(count: usize, mut rivals: [&mut dyn FnMut(usize); 2]) -> [f64; 2] {
    let mut best = [f64::MAX; 2];
    for _ in 0..ROUNDS {
        for (call, best) in rivals.iter_mut().zip(&mut best) {
            let start = Instant::now();
            (0..count).for_each(&mut **call);
            *best = best.min(start.elapsed().as_secs_f64() * 1e6 / count as f64);
        }
    }
    best
}

fn print_row(name: &str, data: &[u8], size: usize, dictionary: &[u8]) {
    let base = (!dictionary.is_empty()).then(|| Base::new(dictionary.to_vec()));
    let kernel =
        std::env::var("HUFF_KERNEL").map_or(Kernel::best(), |it| Kernel::named(&it).unwrap());
    let options = base.into_iter().fold(Options::new().kernel(kernel), Options::base);
    let (mut compressor, mut decompressor) =
        (Compressor::new(&options), Decompressor::new(&options));
    let mut zstd_in = zstd::bulk::Compressor::with_dictionary(3, dictionary).unwrap();
    let mut zstd_out = zstd::bulk::Decompressor::with_dictionary(dictionary).unwrap();
    let messages = Vec::from_iter(data.chunks_exact(size).take(MAX_MESSAGES));
    let [mut ours, mut theirs] = [(); 2].map(|()| vec![0; 2 * size + 1000]);
    let archives = Vec::from_iter(messages.iter().map(|message| {
        let size = compressor.compress_into(message, &mut ours).unwrap();
        [ours[..size].to_vec(), zstd_in.compress(message).unwrap()]
    }));
    let [packing, their_packing] = best_times(
        messages.len(),
        [&mut |at| _ = compressor.compress_into(messages[at], &mut ours).unwrap(), &mut |at| {
            _ = zstd_in.compress_to_buffer(messages[at], &mut theirs[..]).unwrap()
        }],
    );
    let [unpacking, their_unpacking] = best_times(
        messages.len(),
        [
            &mut |at| _ = decompressor.decompress_into(&archives[at][0], &mut ours).unwrap(),
            &mut |at| _ = zstd_out.decompress_to_buffer(&archives[at][1], &mut theirs[..]).unwrap(),
        ],
    );
    let [our_size, their_size] =
        [0, 1].map(|at| archives.iter().map(|it| it[at].len() as f64).sum::<f64>());
    let (slower_in, slower_out) = (packing / their_packing, unpacking / their_unpacking);
    println!(
        "| {name}, {size} B | {:.2} | {slower_in:.1} ({packing:.1}) | {slower_out:.1} ({unpacking:.1}) |",
        our_size / their_size
    );
}

fn main() {
    let filter = std::env::args().skip(1).find(|it| !it.starts_with('-')).unwrap_or_default();
    let (events, [floats, integers]) = (events(), numbers());
    let prose = &include_bytes!("../docs/format.md")[..];
    let (dictionary, events) = events.split_at(DICTIONARY);
    println!("| message | size | compress | decompress |\n| --- | --- | --- | --- |");
    for (name, data, sizes, dictionary) in [
        ("prose", prose, &[100, 1000, 16_000][..], &[][..]),
        ("JSON", events, &[100, 1000, 4000, 16_000, 64_000], &[]),
        ("JSON with a base", events, &[1000], dictionary),
        ("floats", &floats, &[4 << 10, 16 << 10, 128 << 10], &[]),
        ("integers", &integers, &[4 << 10, 32 << 10, 128 << 10], &[]),
    ] {
        for &size in sizes.iter().filter(|size| format!("{name}, {size} B").contains(&filter)) {
            print_row(name, data, size, dictionary);
        }
    }
}
