//! Compresses stdin to stdout on every core, or decompresses it with `-d`.
//!
//!     cargo run --example filter < Cargo.lock > lock.huf
//!     cargo run --example filter -- -d < lock.huf

use std::env;
use std::io::{stdin, stdout};
use std::process::ExitCode;

use huf::{Compressor, Decompressor, Options};

fn main() -> ExitCode {
    let options = Options::new().threads(0);
    let outcome = match env::args_os().nth(1) {
        None => Compressor::new(&options).compress_stream(stdin(), stdout()),
        Some(flag) if flag == "-d" => {
            Decompressor::new(&options).decompress_stream(stdin(), stdout())
        }
        Some(_) => {
            eprintln!("usage: filter [-d] < INPUT > OUTPUT");
            return ExitCode::from(2);
        }
    };
    match outcome {
        Ok(_) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("filter: {error}");
            ExitCode::FAILURE
        }
    }
}
