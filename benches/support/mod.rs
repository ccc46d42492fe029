//! What the benchmarks share: the files, and the coders that they time.

mod huff0;
#[path = "../../tests/samples/mod.rs"]
mod samples;

use huf::{Compressor, Decompressor, Kernel, Level, Options};
use std::path::Path;
use std::{env, fs};

pub struct File {
    pub name: String,
    pub bytes: Vec<u8>,
}

/// The files under the folder that `HUFF_BENCH_DIR` names, or else generated ones.
pub fn files() -> Vec<File> {
    let Some(folder) = env::var_os("HUFF_BENCH_DIR") else {
        let samples = samples::all(4 << 20).into_iter().filter(|&(name, _)| name != "noise");
        return samples.map(|(name, bytes)| File { name: name.to_owned(), bytes }).collect();
    };
    let mut files = Vec::new();
    add_files(Path::new(&folder), &mut files);
    files.sort_by(|a, b| a.name.cmp(&b.name));
    files
}

fn add_files(folder: &Path, files: &mut Vec<File>) {
    let entries = fs::read_dir(folder).unwrap_or_else(|error| panic!("{folder:?}: {error}"));
    for entry in entries.map(Result::unwrap) {
        let (path, name) = (entry.path(), entry.file_name().to_string_lossy().into_owned());
        if path.is_dir() {
            add_files(&path, files);
        } else if !name.starts_with("README") && entry.metadata().unwrap().len() > 0 {
            files.push(File { name, bytes: fs::read(path).unwrap() });
        }
    }
}

/// A compressor that works on one thread, in memory, and reuses its buffers.
pub trait Coder {
    fn name(&self) -> String;

    /// Keeps the result, and gives its size.
    fn encode(&mut self, original: &[u8]) -> usize;

    /// Decodes the last result into `out`, which has the size of the original.
    fn decode(&mut self, out: &mut Vec<u8>);
}

pub fn huff0() -> Box<dyn Coder> {
    Box::new(huff0::Huff0::default())
}

pub fn huff(level: u8, kernel: Kernel) -> Box<dyn Coder> {
    let options = Options::new().level(Level::new(level).unwrap()).kernel(kernel);
    let name = format!("huff -{level} {}", kernel.name());
    Box::new(Huff(name, Compressor::new(&options), Decompressor::new(&options), Vec::new()))
}

pub fn zstd(level: i32) -> Box<dyn Coder> {
    let mut compressor = zstd::bulk::Compressor::new(level).unwrap();
    compressor.include_checksum(true).unwrap();
    Box::new(Zstd(level, compressor, zstd::bulk::Decompressor::new().unwrap(), Vec::new()))
}

struct Huff(String, Compressor, Decompressor, Vec<u8>);

impl Coder for Huff {
    fn name(&self) -> String {
        self.0.clone()
    }

    fn encode(&mut self, original: &[u8]) -> usize {
        self.1.compress(original, &mut self.3);
        self.3.len()
    }

    fn decode(&mut self, out: &mut Vec<u8>) {
        self.2.decompress(&self.3, out).unwrap();
    }
}

struct Zstd(i32, zstd::bulk::Compressor<'static>, zstd::bulk::Decompressor<'static>, Vec<u8>);

impl Coder for Zstd {
    fn name(&self) -> String {
        format!("zstd -{}", self.0)
    }

    fn encode(&mut self, original: &[u8]) -> usize {
        self.3.clear();
        self.3.reserve(zstd::zstd_safe::compress_bound(original.len()));
        self.1.compress_to_buffer(original, &mut self.3).unwrap()
    }

    fn decode(&mut self, out: &mut Vec<u8>) {
        self.2.decompress_to_buffer(&self.3, out).unwrap();
    }
}
