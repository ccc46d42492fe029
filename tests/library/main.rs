//! The library, through its public interface.

mod adapters;
mod base;
mod blocks;
mod chains;
mod choices;
mod damage;
mod damaged_base;
#[path = "../samples/disk.rs"]
mod disk;
mod far;
mod fields;
#[path = "../large/machine_code.rs"]
mod machine_code;
mod members;
mod models;
mod padding;
mod parity;
mod programs;
mod recover;
mod round_trip;
#[path = "../samples/mod.rs"]
mod samples;
mod seeking;
mod servers;
#[path = "../samples/strict.rs"]
mod strict;
mod tables;
mod text;

use huf::{BlockInfo, Compressor, Level, Model, Options};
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

fn size_at(level: u8, input: &[u8]) -> usize {
    compressed(&at_level(level), input).len()
}

fn models_of(archive: &[u8]) -> Vec<Model> {
    blocks_of(archive).into_iter().flat_map(|block| block.models).collect()
}

fn blocks_of(archive: &[u8]) -> Vec<BlockInfo> {
    let mut blocks = Vec::new();
    huf::list_blocks(archive, |block| blocks.push(block.clone())).unwrap();
    blocks
}
