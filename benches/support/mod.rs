//! What the benchmarks share: the files, and the coders that they time.

mod files;
mod huff0;

pub use files::{File, files};

use huf::{Compressor, Decompressor, Kernel, Level, Options};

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
