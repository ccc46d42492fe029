//! The library, through its public interface.

mod adapters;
mod blocks;
mod fields;
mod models;
mod padding;
mod rescue;
mod round_trip;
#[path = "../samples/mod.rs"]
mod samples;
mod seeking;
#[path = "../samples/strict.rs"]
mod strict;
mod tables;

use huf::{BlockInfo, Compressor, Level, Options};
use strict::strict;

const MIB: usize = 1 << 20;

fn at_level(level: u8) -> Options {
    strict(&Options::new().level(Level::new(level).unwrap()))
}

fn compressed(options: &Options, input: &[u8]) -> Vec<u8> {
    let mut archive = Vec::new();
    Compressor::new(&strict(options)).compress(input, &mut archive);
    archive
}

fn blocks_of(archive: &[u8]) -> Vec<BlockInfo> {
    let mut blocks = Vec::new();
    huf::list_blocks(archive, |block| blocks.push(block.clone())).unwrap();
    blocks
}
