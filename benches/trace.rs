//! Where the contest's time goes: to detectors, samples, kept work and discarded work.
//!
//! `cargo bench --features forcing --bench trace -- [FOLDER] [LEVEL]` prints a Markdown table for the
//! files under a folder, or for generated ones. With a file in place of the folder it prints every
//! step: the bids, their estimates, the real sizes and the times.

#[path = "support/files.rs"]
mod files;

use huf::trace::{self, Step, Task};
use huf::{Compressor, Level, Options};
use std::path::Path;
use std::time::Instant;
use std::{env, fs};

/// Of this many runs the fastest counts. All are on one thread, so their time is CPU time.
const RUNS: usize = 3;

/// The steps of compressing `input`, and its seconds in all.
fn traced(level: Level, input: &[u8]) -> (Vec<Step>, f64) {
    let (mut compressor, mut archive) = (Compressor::new(&Options::new().level(level)), Vec::new());
    let run = |_| {
        let start = Instant::now();
        let steps = trace::record(|| compressor.compress(input, &mut archive));
        (steps, start.elapsed().as_secs_f64())
    };
    (0..RUNS).map(run).min_by(|a, b| a.1.total_cmp(&b.1)).unwrap()
}

/// The percentages of detectors, samples and discarded work. What is inside a step counts as that.
fn shares((steps, total): (Vec<Step>, f64)) -> [f64; 3] {
    let (mut shares, mut counted_depth) = ([0.0; 3], usize::MAX);
    for step in steps {
        if step.depth <= counted_depth {
            let kind = [Task::Detect, Task::Sample, Task::Discard]
                .iter()
                .position(|&task| task == step.task);
            counted_depth = kind.map_or(usize::MAX, |_| step.depth);
            kind.into_iter()
                .for_each(|kind| shares[kind] += 100.0 * step.time.as_secs_f64() / total);
        }
    }
    shares
}

fn print_mean(name: &str, rows: &[[f64; 3]]) {
    let mean = |kind: usize| rows.iter().map(|row| row[kind]).sum::<f64>() / rows.len() as f64;
    let [detectors, samples, discarded] = [0, 1, 2].map(mean);
    let all = detectors + samples + discarded;
    println!(
        "| {name} | {detectors:.1}% | {samples:.1}% | {discarded:.1}% | {all:.1}% | {:.1}% |",
        100.0 - all
    );
}

fn main() {
    // Without this flag, `cargo test --all-targets` is the caller.
    if !env::args().any(|word| word == "--bench") {
        return;
    }
    let level = env::args().find_map(|word| Level::new(word.parse().ok()?)).unwrap_or_default();
    let path = env::args().skip(1).find(|word| Path::new(word).exists());
    if let Some(input) = path.as_ref().and_then(|path| fs::read(path).ok()) {
        for Step { depth, task, model, range, text, time } in traced(level, &input).0 {
            let (indent, micros) = ("  ".repeat(depth), time.as_micros());
            println!("{micros:>7} us {indent}{task:?} {model} {range:?} {text}");
        }
        return;
    }
    let files = path.map_or_else(files::files, |folder| files::under(Path::new(&folder)));
    println!("| file | detectors | samples | discarded | those three | kept |");
    println!("{}|", "| --- ".repeat(6));
    let mut all = Vec::new();
    for set in files.chunk_by(|a, b| a.set == b.set) {
        for file in set {
            all.push(shares(traced(level, &file.bytes)));
            print_mean(&file.name, &all[all.len() - 1..]);
        }
        print_mean(&format!("**{}**", set[0].set), &all[all.len() - set.len()..]);
    }
    print_mean("**all**", &all);
}
