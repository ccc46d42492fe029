//! Size and speed of each kernel as ratios to huff0, in memory, as a Markdown table.
//!
//! The coders take turns and each keeps its best time, so that a noisy machine treats them alike.
//! `cargo bench --bench ratios -- files` adds a row for each file.

mod support;

use huf::Kernel;
use std::time::Instant;
use support::{Coder, File};

/// What one coder made of one file. Times are in seconds.
#[derive(Clone, Copy)]
struct Score {
    original: f64,
    size: f64,
    encode: f64,
    decode: f64,
}

/// The scores by coder, and then by file.
fn measure(coders: &mut [Box<dyn Coder>], files: &[File], rounds: usize) -> Vec<Vec<Score>> {
    let blank = |file: &File| Score {
        original: file.bytes.len() as f64,
        size: 0.0,
        encode: f64::MAX,
        decode: f64::MAX,
    };
    let mut scores = vec![files.iter().map(blank).collect::<Vec<_>>(); coders.len()];
    for (index, file) in files.iter().enumerate() {
        let mut out = vec![0; file.bytes.len()];
        for _ in 0..rounds {
            for (coder, scores) in coders.iter_mut().zip(&mut scores) {
                let (score, start) = (&mut scores[index], Instant::now());
                score.size = coder.encode(&file.bytes) as f64;
                score.encode = score.encode.min(start.elapsed().as_secs_f64());
                out.fill(0);
                let start = Instant::now();
                coder.decode(&mut out);
                score.decode = score.decode.min(start.elapsed().as_secs_f64());
                assert!(out == file.bytes, "{} spoiled {}", coder.name(), file.name);
            }
        }
    }
    scores
}

fn geometric_mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    (values.map(f64::ln).sum::<f64>() / count).exp()
}

/// One row: the mean size, and then for each direction the speed and how it compares with `peer`.
fn print_row(name: &str, scores: &[Score], peer: &[Score]) {
    let size = geometric_mean(scores.iter().map(|score| 100.0 * score.size / score.original));
    print!("| {name} | {size:.2}% |");
    for time in [|score: &Score| score.encode, |score: &Score| score.decode] {
        let total = |scores: &[Score]| scores.iter().map(time).sum::<f64>();
        let ratios = || scores.iter().zip(peer).map(|(own, peer)| time(peer) / time(own));
        let speed = scores.iter().map(|score| score.original).sum::<f64>() / total(scores) / 1e6;
        let (mean, worst) = (geometric_mean(ratios()), ratios().fold(f64::MAX, f64::min));
        print!(" {speed:.0} | {:.2} | {mean:.2} | {worst:.2} |", total(peer) / total(scores));
    }
    println!();
}

/// Compares all the coders with the first.
fn compare(mut coders: Vec<Box<dyn Coder>>, files: &[File], rounds: usize, each_file: bool) {
    let scores = measure(&mut coders, files, rounds);
    println!(
        "\nSpeed as a multiple of {}: by total time, as a geometric mean, and at worst.\n",
        coders[0].name()
    );
    println!(
        "| coder | size | encode MB/s | total | mean | worst | decode MB/s | total | mean | worst |"
    );
    println!("{}|", "| --- ".repeat(10));
    for (coder, own) in coders.iter().zip(&scores) {
        print_row(&coder.name(), own, &scores[0]);
        for (index, file) in files.iter().enumerate().filter(|_| each_file) {
            print_row(
                &format!("    {}", file.name),
                &own[index..=index],
                &scores[0][index..=index],
            );
        }
    }
}

fn main() {
    let is_asked = |word: &str| std::env::args().any(|argument| argument == word);
    // Without this flag, `cargo test --all-targets` is the caller.
    if !is_asked("--bench") {
        return;
    }
    let mut coders = vec![support::huff0()];
    for level in [1, 2] {
        coders.extend(
            Kernel::available().into_iter().rev().map(|kernel| support::huff(level, kernel)),
        );
    }
    compare(coders, &support::files(), 40, is_asked("files"));
}
