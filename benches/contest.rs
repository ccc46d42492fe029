//! What the contest's choice of models costs: its size beside that with each model forced in turn.
//!
//! `cargo bench --features forcing --bench contest -- [FOLDER] [LEVEL]` prints a Markdown table for
//! the files under a folder, or for generated ones. Where a forced model cannot work, the general
//! models take its place.

#[path = "support/files.rs"]
mod files;

use huf::{Compressor, Level, Model, Options};
use std::env;
use std::path::Path;

const MODELS: [Model; 7] = [
    Model::Bytes,
    Model::Planes,
    Model::Repeats,
    Model::Fields,
    Model::Words,
    Model::Slots,
    Model::Code,
];

fn size(options: &Options, input: &[u8]) -> f64 {
    let mut archive = Vec::new();
    Compressor::new(options).compress(input, &mut archive);
    archive.len() as f64
}

fn main() {
    // Without this flag, `cargo test --all-targets` is the caller.
    if !env::args().any(|word| word == "--bench") {
        return;
    }
    let folder = env::args().skip(1).find(|word| Path::new(word).is_dir());
    let files = folder.map_or_else(files::files, |folder| files::under(Path::new(&folder)));
    let level = env::args().find_map(|word| Level::new(word.parse().ok()?)).unwrap_or_default();
    let options = Options::new().level(level).threads(0);
    println!("Sizes at -{} as multiples of the contest's:\n", level.get());
    println!("| file | {} | loss |", MODELS.map(|model| model.to_string()).join(" | "));
    println!("{}|", "| --- ".repeat(MODELS.len() + 2));
    let (mut mean, mut worst) = (1.0, 1.0f64);
    for file in &files {
        let chosen = size(&options, &file.bytes);
        let forced = MODELS.map(|model| size(&options.clone().force(model), &file.bytes) / chosen);
        let loss = 1.0 / forced.into_iter().fold(1.0, f64::min);
        let shown = forced.map(|ratio| format!("{ratio:.3}")).join(" | ");
        println!("| {}/{} | {shown} | {:.1}% |", file.set, file.name, 100.0 * (loss - 1.0));
        (mean, worst) = (mean * loss.powf(1.0 / files.len() as f64), worst.max(loss));
    }
    println!("\nMean loss {:.1}%, worst {:.1}%.", 100.0 * (mean - 1.0), 100.0 * (worst - 1.0));
}
