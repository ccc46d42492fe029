//! The `huff` command beside zstd or xz, on one thread, as Markdown tables.
//!
//! `cargo bench --bench rivals -- [FOLDER] [LEVEL:RIVAL]...` compares a level of huff with a rival,
//! such as `4:zstd,-3` or `9:xz,--x86,--lzma2`, on the files under a folder or on generated ones.
//! Files under 1 MB are left out, since they time only the start of a process.
//! The commands take turns and each keeps its best time, so that a noisy machine treats them alike.

#[path = "support/files.rs"]
mod files;

use files::File;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs};

/// A pair of commands takes turns on a file until this much time has passed.
const PATIENCE: Duration = Duration::from_millis(1000);

/// A program, its flag for one thread, and its flags for compressing.
struct Tool<'a> {
    program: &'a str,
    one_thread: &'a str,
    flags: Vec<&'a str>,
}

impl Tool<'_> {
    fn on(&self, flags: &[&str], input: &Path) -> Command {
        let mut command = Command::new(self.program);
        command.args(["-qc", self.one_thread]).args(flags).arg(input);
        command
    }
}

/// The best time of each in seconds, and what each wrote in the first round. The later rounds
/// discard their output.
fn race(mut commands: [Command; 2], rounds: usize) -> ([f64; 2], [Vec<u8>; 2]) {
    let (start, mut best, mut outputs) = (Instant::now(), [f64::MAX; 2], [Vec::new(), Vec::new()]);
    for _ in (0..).take_while(|&round| round < rounds || start.elapsed() < PATIENCE) {
        for ((command, best), kept) in commands.iter_mut().zip(&mut best).zip(&mut outputs) {
            let start = Instant::now();
            let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
            *best = best.min(start.elapsed().as_secs_f64());
            assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
            kept.extend(output.stdout);
            command.stdout(Stdio::null());
        }
    }
    (best, outputs)
}

/// For huff and for its rival: the size in percent, and the speeds each way in MB/s.
type Figures = [[f64; 2]; 3];

fn measure(file: &File, tools: &[Tool; 2], scratch: &Path) -> Figures {
    let (original, size) = (scratch.join("original"), file.bytes.len() as f64);
    fs::write(&original, &file.bytes).unwrap();
    let (compress, archives) =
        race(tools.each_ref().map(|tool| tool.on(&tool.flags, &original)), 1);
    let decoders = [0, 1].map(|tool| {
        let path = scratch.join(tool.to_string());
        fs::write(&path, &archives[tool]).unwrap();
        tools[tool].on(&["-d"], &path)
    });
    let (decompress, restored) = race(decoders, 2);
    assert!(restored.iter().all(|bytes| *bytes == file.bytes), "{} was spoiled", file.name);
    let speeds = |times: [f64; 2]| times.map(|time| size / time / 1e6);
    [
        archives.map(|archive| 100.0 * archive.len() as f64 / size),
        speeds(compress),
        speeds(decompress),
    ]
}

fn print_row(name: &str, [[size, rival_size], speeds @ ..]: Figures) {
    print!("| {name} | {size:.1}% | {:.3} |", size / rival_size);
    speeds.iter().for_each(|[speed, rival]| print!(" {speed:.0} | {:.2} |", speed / rival));
    println!();
}

fn compare(files: &[File], level: &str, rival: &str, scratch: &Path) {
    println!("\nhuff -{level} against {} ({}):\n", rival.replace(',', " "), version_of(rival));
    println!("| file | size | ratio | compress, MB/s | ratio | decompress, MB/s | ratio |");
    println!("{}|", "| --- ".repeat(7));
    let (level, mut words) = (format!("-{level}"), rival.split(','));
    let program = words.next().unwrap_or_default();
    // With -T1, zstd still reads and writes on a second thread.
    let one_thread = if program == "zstd" { "--single-thread" } else { "-T1" };
    let tools = [
        Tool { program: env!("CARGO_BIN_EXE_huff"), one_thread: "-T1", flags: vec![&level] },
        Tool { program, one_thread, flags: words.collect() },
    ];
    let mut all = Vec::new();
    for set in files.chunk_by(|a, b| a.set == b.set) {
        for file in set {
            all.push(measure(file, &tools, scratch));
            print_row(&file.name, all[all.len() - 1]);
        }
        print_row(&format!("**{}**", set[0].set), geometric_mean(&all[all.len() - set.len()..]));
    }
    print_row("**all**", geometric_mean(&all));
}

fn geometric_mean(rows: &[Figures]) -> Figures {
    let mean = |kind: usize, tool: usize| {
        (rows.iter().map(|row| row[kind][tool].ln()).sum::<f64>() / rows.len() as f64).exp()
    };
    [0, 1, 2].map(|kind| [0, 1].map(|tool| mean(kind, tool)))
}

/// Older releases of zstd are slower, and would flatter huff.
fn version_of(rival: &str) -> String {
    let program = rival.split(',').next().unwrap_or_default();
    let output = Command::new(program).args(["-q", "-V"]).output();
    let text = output.unwrap_or_else(|error| panic!("{program}: {error}")).stdout;
    let version = String::from_utf8_lossy(&text).lines().next().unwrap_or_default().to_owned();
    let numbers: Vec<u32> = version.split('.').filter_map(|number| number.parse().ok()).collect();
    assert!(
        program != "zstd" || numbers[..] >= [1, 5, 7][..],
        "zstd is {version}; put 1.5.7 on the PATH"
    );
    version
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
    let mut files =
        folders.first().map_or_else(files::files, |folder| files::under(Path::new(folder)));
    files.retain(|file| file.bytes.len() >= 1_000_000);
    let scratch = tempfile::tempdir().unwrap();
    let usual = pairs.is_empty().then_some("4:zstd,-3");
    for pair in pairs.iter().map(|pair| pair.as_str()).chain(usual) {
        let (level, rival) = pair
            .split_once(':')
            .unwrap_or_else(|| panic!("{pair} is no folder, nor a pair such as 5:zstd,-9"));
        compare(&files, level, rival, scratch.path());
    }
}
