//! `huff explain`, through the real binary.

mod breakdown;
mod codes;
mod drawings;
mod inputs;
mod known_answers;
#[cfg(unix)]
mod manual;
mod properties;
mod round_trip;
#[allow(dead_code)]
#[path = "../samples/mod.rs"]
mod samples;
mod support;
mod tables;
mod weights_file;
