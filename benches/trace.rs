//! Where the contest's time goes: to detectors, samples, kept work and discarded work.
//!
//! `cargo bench --features forcing --bench trace -- [FOLDER] [LEVEL]` prints a Markdown table for the
//! files under a folder, or for generated ones. With a file in place of the folder it prints every
//! step: the bids, their estimates, the real sizes and the times.

#[path = "support/files.rs"]
mod files;

use huf::{Compressor, Level, Options, trace};
use std::path::Path;
use std::time::{Duration, Instant};
use std::{env, fs};

/// Of this many runs the fastest counts. All are on one thread, so their time is CPU time.
const RUNS: usize = 3;

/// One step of a contest. The steps inside it follow it, with a greater depth.
struct Step {
    depth: usize,
    text: String,
    /// The steps inside it count too.
    time: Duration,
    /// Whether it wrote bytes that lost to others.
    is_discarded: bool,
}

fn steps_of(log: Vec<(Instant, String)>) -> Vec<Step> {
    let (mut steps, mut open) = (Vec::<Step>::new(), Vec::<(usize, Instant)>::new());
    for (now, line) in log {
        let Some(result) = line.strip_prefix('<') else {
            let (depth, text) = (open.len(), line.trim_start_matches('>').to_owned());
            open.extend(line.starts_with('>').then_some((steps.len(), now)));
            steps.push(Step { depth, text, time: Duration::ZERO, is_discarded: false });
            continue;
        };
        let (index, start) = open.pop().unwrap();
        steps[index].time = now - start;
        steps[index].text += &format!(" {result}");
        // Rivals come right after the step that they contest.
        let contested = steps[..index].iter().rposition(|step| step.depth == open.len());
        match result {
            "win" => steps[contested.unwrap()].is_discarded = true,
            "lose" => steps[index].is_discarded = true,
            _ => {}
        }
    }
    steps
}

/// The steps of compressing `input`, and its seconds in all.
fn traced(level: Level, input: &[u8]) -> (Vec<Step>, f64) {
    let (mut compressor, mut archive) = (Compressor::new(&Options::new().level(level)), Vec::new());
    let run = |_| {
        let start = Instant::now();
        let log = trace::record(|| compressor.compress(input, &mut archive));
        let seconds = start.elapsed().as_secs_f64();
        (steps_of(log), seconds)
    };
    (0..RUNS).map(run).min_by(|a, b| a.1.total_cmp(&b.1)).unwrap()
}

/// The percentages of detectors, samples and discarded work. What is inside a step counts as that.
fn shares((steps, total): (Vec<Step>, f64)) -> [f64; 3] {
    let (mut shares, mut counted_depth) = ([0.0; 3], usize::MAX);
    for step in steps {
        if step.depth <= counted_depth {
            let kind = [
                step.text.starts_with("Detect"),
                step.text.starts_with("Sample"),
                step.is_discarded,
            ]
            .iter()
            .position(|&it| it);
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
        for Step { depth, text, time, is_discarded } in traced(level, &input).0 {
            let (indent, micros) = ("  ".repeat(depth), time.as_micros());
            println!(
                "{micros:>7} us {indent}{text}{}",
                if is_discarded { ", discarded" } else { "" }
            );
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
