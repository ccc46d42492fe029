//! `huff explain`, through the real binary.

mod codes;
mod drawings;
mod inputs;
mod known_answers;
#[cfg(unix)]
mod manual;
mod properties;
mod round_trip;
mod support;
mod tables;
mod weights_file;
