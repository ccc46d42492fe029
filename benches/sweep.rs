//! huff beside `zstd -3` on whatever lies on a disk, in memory on one thread, as Markdown tables.
//!
//! `cargo bench --bench sweep -- [--seed=N] [--level=N] [--packages] [--save=DIR] [--plot=SVG] FOLDER...`
//! picks a few files of every suffix under the folders, in two ranges of size. `--packages` adds a tar of each
//! installed Debian package, and needs dpkg and GNU tar. `--save` keeps the inputs, to trace the worst.
//! `HUFF_KERNEL` picks the kernel.

#[path = "support/sweep_plot.rs"]
mod plot;

use huf::{Compressor, Decompressor, Kernel, Level, Options};
use std::collections::BTreeMap;
use std::io::Write;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{env, fs, thread};

const LARGE: Range<u64> = 100_000..40_000_000;
const SMALL: Range<u64> = 1_000..100_000;

/// The name of each set of files, its label in the plot, its sizes, and the most files of one suffix in it.
const PICKS: [(&str, &str, Range<u64>, usize); 2] =
    [("files", "files of 0.1 to 40 MB", LARGE, 8), ("small", "files of 1 to 100 kB", SMALL, 1)];

/// An input counts as lost if huff takes over this multiple of zstd's size.
const LOSS: f64 = 1.03;
const WORST_SHOWN: usize = 5;

/// The coders take turns this many times, and each keeps its best time.
const ROUNDS: usize = 3;

/// A name and the bytes.
type Input = (String, Vec<u8>);

/// At most `count` readable files of each suffix, among those with one of those `sizes`.
fn pick(folders: &[String], sizes: Range<u64>, count: usize, seed: u64) -> Vec<PathBuf> {
    let mut by_suffix = BTreeMap::<_, Vec<PathBuf>>::new();
    let walks = folders.iter().flat_map(|folder| walkdir::WalkDir::new(folder).sort_by_file_name());
    for entry in walks.flatten().filter(|entry| entry.file_type().is_file()) {
        if entry.metadata().is_ok_and(|metadata| sizes.contains(&metadata.len())) {
            let suffix = entry.path().extension().unwrap_or_default().to_string_lossy();
            // The versions of libraries would make hundreds of suffixes.
            let suffix = suffix.replace(|letter: char| letter.is_ascii_digit(), "");
            by_suffix.entry(suffix).or_default().push(entry.into_path());
        }
    }
    let mut rng = fastrand::Rng::with_seed(seed);
    by_suffix.into_values().flat_map(|paths| rng.choose_multiple(paths, count)).collect()
}

fn output_of(program: &str, arguments: &[&str], input: &[u8]) -> Vec<u8> {
    let mut command = Command::new(program);
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut child = command.spawn().unwrap_or_else(|error| panic!("{program}: {error}"));
    let mut stdin = child.stdin.take().unwrap();
    thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().unwrap().stdout
    })
}

/// A tar of each installed package, if that has a size in `LARGE`.
fn packages() -> impl Iterator<Item = Input> {
    let list = output_of("dpkg-query", &["-Wf", "${Installed-Size} ${binary:Package}\n"], &[]);
    let fitting = |line: &str| {
        let (kib, name) = line.split_once(' ')?;
        (kib.parse::<u64>().ok()? << 10 < LARGE.end).then(|| name.to_owned())
    };
    let names: Vec<String> = String::from_utf8_lossy(&list).lines().filter_map(fitting).collect();
    let tars = names.into_iter().map(|name| {
        let members = output_of("dpkg-query", &["-L", &name], &[]);
        (name + ".tar", output_of("tar", &["-c", "--no-recursion", "-T-"], &members))
    });
    tars.filter(|(_, tar)| LARGE.contains(&(tar.len() as u64)))
}

struct Coders {
    compressor: Compressor,
    decompressor: Decompressor,
    zstd_compressor: zstd::bulk::Compressor<'static>,
    zstd_decompressor: zstd::bulk::Decompressor<'static>,
}

/// Of huff and of zstd: the size, and the seconds to compress and to decompress.
type Figures = [[f64; 2]; 3];

impl Coders {
    fn new(level: Level) -> Coders {
        let kernel =
            env::var("HUFF_KERNEL").map_or(Kernel::best(), |it| Kernel::named(&it).unwrap());
        let options = Options::new().level(level).kernel(kernel);
        let mut zstd_compressor = zstd::bulk::Compressor::new(3).unwrap();
        // As its command does, and as huff always does.
        zstd_compressor.include_checksum(true).unwrap();
        Coders {
            compressor: Compressor::new(&options),
            decompressor: Decompressor::new(&options),
            zstd_compressor,
            zstd_decompressor: zstd::bulk::Decompressor::new().unwrap(),
        }
    }

    fn measure(&mut self, (name, input): &Input) -> Figures {
        let [mut ours, mut theirs, mut back] =
            [(); 3].map(|()| Vec::with_capacity(zstd::compress_bound(input.len())));
        let mut best = [f64::MAX; 4];
        for _ in 0..ROUNDS {
            let mut time = |step: usize, work: &mut dyn FnMut()| {
                let start = Instant::now();
                work();
                best[step] = best[step].min(start.elapsed().as_secs_f64());
            };
            time(0, &mut || self.compressor.compress(input, &mut ours));
            time(1, &mut || {
                _ = self.zstd_compressor.compress_to_buffer(input, &mut theirs).unwrap()
            });
            time(2, &mut || self.decompressor.decompress(&ours, &mut back).unwrap());
            assert!(back == *input, "{name} did not come back");
            time(3, &mut || {
                _ = self.zstd_decompressor.decompress_to_buffer(&theirs, &mut back).unwrap()
            });
        }
        [[ours.len() as f64, theirs.len() as f64], [best[0], best[1]], [best[2], best[3]]]
    }
}

/// Prints a row of the table, and gives the sizes in rising order.
fn report(set: &str, mut results: Vec<(String, Figures)>) -> Vec<f64> {
    let size = |(_, [[ours, theirs], ..]): &(String, Figures)| ours / theirs;
    results.sort_by(|a, b| size(b).total_cmp(&size(a)));
    let count = results.len() as f64;
    let mean = (results.iter().map(|result| size(result).ln()).sum::<f64>() / count).exp();
    let lost = 100.0 * results.iter().filter(|result| size(result) > LOSS).count() as f64 / count;
    let total = |kind: usize, coder: usize| results.iter().map(|it| it.1[kind][coder]).sum::<f64>();
    let [compress, decompress] = [1, 2].map(|kind| total(kind, 1) / total(kind, 0));
    let worst = results.iter().take(WORST_SHOWN).map(|it| format!("{:.3} {}", size(it), it.0));
    let worst = Vec::from_iter(worst).join(", ");
    println!(
        "| {set} | {count} | {mean:.3} | {lost:.1}% | {compress:.2} | {decompress:.2} | {worst} |"
    );
    results.iter().rev().map(size).collect()
}

fn main() {
    let (flags, folders): (Vec<String>, Vec<String>) =
        env::args().skip(1).partition(|word| word.starts_with("--"));
    let flag = |name: &str| flags.iter().find_map(|flag| flag.strip_prefix(name));
    // Without this flag, `cargo test --all-targets` is the caller.
    if flag("--bench").is_none() {
        return;
    }
    let seed = flag("--seed=").map_or(1, |seed| seed.parse().expect("a seed is a number"));
    let level = flag("--level=").map(|level| level.parse().ok().and_then(Level::new));
    let mut coders = Coders::new(level.map_or(Level::DEFAULT, |it| it.expect("levels are 1 to 9")));
    println!(
        "Multiples of zstd's figures: the geometric mean of sizes, and speeds over all inputs.\n"
    );
    println!("| set | inputs | size | over {LOSS} | compression | decompression | the worst |");
    println!("{}|", "| --- ".repeat(7));
    let mut curves = Vec::new();
    let mut sweep = |set: &str, label, inputs: &mut dyn Iterator<Item = Input>| {
        let measure = |input: Input| {
            if let Some(folder) = flag("--save=").map(|folder| Path::new(folder).join(set)) {
                fs::create_dir_all(&folder).unwrap();
                fs::write(folder.join(&input.0), &input.1).unwrap();
            }
            let figures = coders.measure(&input);
            (input.0, figures)
        };
        let results = Vec::from_iter(inputs.map(measure));
        if !results.is_empty() {
            curves.push((label, report(set, results)));
        }
    };
    for (set, label, sizes, count) in PICKS {
        let read = |(number, path): (usize, PathBuf)| {
            Some((format!("{number}-{}", path.file_name()?.display()), fs::read(&path).ok()?))
        };
        sweep(
            set,
            label,
            &mut pick(&folders, sizes, count, seed).into_iter().enumerate().filter_map(read),
        );
    }
    if flag("--packages").is_some() {
        sweep("packages", "Debian packages, as tars", &mut packages());
    }
    if let Some(path) = flag("--plot=") {
        fs::write(path, plot::draw(&curves)).unwrap();
    }
}
