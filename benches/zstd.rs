//! The `huff` command beside the `zstd` command, on one thread, as Markdown tables.
//!
//! `cargo bench --bench zstd -- [FOLDER] [HUFF:ZSTD]...` compares those pairs of levels, or the
//! defaults, on the files under a folder, or on generated ones. The commands take turns and each
//! keeps its best time, so that a noisy machine treats them alike.

#[path = "support/files.rs"]
mod files;

use files::File;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs};

/// A pair of commands runs for about this long on a file, but within these numbers of rounds.
const PATIENCE: Duration = Duration::from_millis(1500);
const ROUNDS: [usize; 2] = [2, 100];

/// A program, and its flags for quiet work on one thread.
struct Tool(&'static str, [&'static str; 2]);

const TOOLS: [Tool; 2] =
    [Tool(env!("CARGO_BIN_EXE_huff"), ["-qc", "-T1"]), Tool("zstd", ["-qc", "--single-thread"])];

impl Tool {
    fn on(&self, flag: &str, input: &Path) -> Command {
        let mut command = Command::new(self.0);
        command.args(self.1).arg(flag).arg(input);
        command
    }

    fn output(&self, flag: &str, input: &Path) -> Vec<u8> {
        let output =
            self.on(flag, input).output().unwrap_or_else(|error| panic!("{}: {error}", self.0));
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        output.stdout
    }
}

/// The best time of each, in seconds. Their output is discarded.
fn race(mut commands: [Command; 2]) -> [f64; 2] {
    let (start, mut best) = (Instant::now(), [f64::MAX; 2]);
    for _ in (0..ROUNDS[1]).take_while(|&round| round < ROUNDS[0] || start.elapsed() < PATIENCE) {
        for (command, best) in commands.iter_mut().zip(&mut best) {
            let start = Instant::now();
            assert!(command.stdout(Stdio::null()).status().unwrap().success());
            *best = best.min(start.elapsed().as_secs_f64());
        }
    }
    best
}

/// For huff and for zstd: the size in percent, and the speeds each way in MB/s.
fn measure(file: &File, levels: [&str; 2], scratch: &Path) -> [[f64; 2]; 3] {
    let (original, size) = (scratch.join("original"), file.bytes.len() as f64);
    let (flags, archives) = (
        levels.map(|level| format!("-{level}")),
        ["a.huf", "a.zst"].map(|name| scratch.join(name)),
    );
    fs::write(&original, &file.bytes).unwrap();
    let percents = [0, 1].map(|tool| {
        let archive = TOOLS[tool].output(&flags[tool], &original);
        fs::write(&archives[tool], &archive).unwrap();
        assert!(
            TOOLS[tool].output("-d", &archives[tool]) == file.bytes,
            "{} was spoiled",
            file.name
        );
        100.0 * archive.len() as f64 / size
    });
    let compress = race([0, 1].map(|tool| TOOLS[tool].on(&flags[tool], &original)));
    let decompress = race([0, 1].map(|tool| TOOLS[tool].on("-d", &archives[tool])));
    [percents, compress.map(|time| size / time / 1e6), decompress.map(|time| size / time / 1e6)]
}

fn print_row(name: &str, [[size, zstd_size], speeds @ ..]: [[f64; 2]; 3]) {
    print!("| {name} | {size:.1}% | {:.3} |", size / zstd_size);
    speeds
        .iter()
        .for_each(|[speed, zstd_speed]| print!(" {speed:.0} | {:.2} |", speed / zstd_speed));
    println!();
}

fn compare(files: &[File], levels: [&str; 2], scratch: &Path) {
    println!("\nhuff -{} against zstd -{}:\n", levels[0], levels[1]);
    println!(
        "| file | size | of zstd's | compress, MB/s | times zstd | decompress, MB/s | times zstd |"
    );
    println!("{}|", "| --- ".repeat(7));
    let mut means = [[1.0; 2]; 3];
    for file in files {
        let figures = measure(file, levels, scratch);
        print_row(&file.name, figures);
        for (mean, figure) in means.as_flattened_mut().iter_mut().zip(figures.as_flattened()) {
            *mean *= figure.powf(1.0 / files.len() as f64);
        }
    }
    print_row("geometric mean", means);
}

fn main() {
    let (flags, words): (Vec<String>, Vec<String>) =
        env::args().skip(1).partition(|word| word.starts_with("--"));
    // Without this flag, `cargo test --all-targets` is the caller.
    if !flags.iter().any(|flag| flag == "--bench") {
        return;
    }
    let (folders, pairs): (Vec<&String>, Vec<&String>) =
        words.iter().partition(|word| Path::new(word).is_dir());
    let files = folders.first().map_or_else(files::files, |folder| files::under(Path::new(folder)));
    let scratch = tempfile::tempdir().unwrap();
    for pair in pairs.iter().map(|pair| pair.as_str()).chain(pairs.is_empty().then_some("3:3")) {
        let levels = pair
            .split_once(':')
            .unwrap_or_else(|| panic!("{pair} is no folder, nor two levels such as 5:9"));
        compare(&files, levels.into(), scratch.path());
    }
}
