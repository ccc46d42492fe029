//! Round trips of seeded inputs of up to two full blocks. The limits of the format lie at
//! megabytes, which a fuzzer's short inputs do not reach.
//!
//! `cargo test` runs a few seeds, and `.ci/large` as many as it is asked to.

mod base;
mod case;
mod lengths;
mod machine_code;
mod pieces;
mod rows;
#[path = "../samples/strict.rs"]
mod strict;
mod words;

use std::ffi::OsStr;
use std::process::Command;
use std::{env, fs, panic};

use huf::{Base, Compressor, Decompressor, Level, Options};

use case::Case;

const USUAL_COUNT: u64 = 12;

#[test]
fn large_inputs_come_back() {
    let number = |name: &str| env::var(name).ok().map(|text| text.parse::<u64>().expect(name));
    let first = number("HUF_FIRST_SEED").unwrap_or(0);
    let mut failed = Vec::new();
    for seed in first..first + number("HUF_SEEDS").unwrap_or(USUAL_COUNT) {
        let case = Case::new(seed);
        println!("seed {seed}: {case}");
        let outcome = panic::catch_unwind(|| match env::var_os("HUF_COMMAND") {
            Some(huff) => round_trip_by_command(&huff, &case),
            None => round_trip(&case),
        });
        failed.extend(outcome.is_err().then_some(seed));
    }
    assert!(failed.is_empty(), "these seeds failed: {failed:?}");
}

#[test]
fn a_nearly_equal_base_is_copied_from() {
    let rng = &mut fastrand::Rng::with_seed(0);
    let input = Vec::from_iter((0..2 * lengths::MIB).map(|_| rng.u8(..)));
    let options = Options::new().base(Base::new(base::nearly_equal(&input[..], rng)));
    let mut archive = Vec::new();
    Compressor::new(&options).compress(&input, &mut archive);
    // The first body starts after the frame's five bytes and a block's header.
    assert_eq!(archive[35], 0x7C);
}

fn round_trip(case: &Case) {
    let mut options = Options::new().level(Level::new(case.level).unwrap()).threads(case.threads);
    if let Some(size) = case.block_size {
        options = options.block_size(size);
    }
    if let Some(power) = case.window {
        options = options.long(power);
    }
    options = options.parity(case.parity);
    if let Some(base) = &case.base {
        options = options.base(Base::new(base.clone()));
    }
    let (mut archive, mut restored) = (Vec::new(), Vec::new());
    Compressor::new(&strict::strict(&options)).compress(&case.input, &mut archive);
    Decompressor::new(&options).decompress(&archive, &mut restored).unwrap();
    assert!(restored == case.input);
}

/// For a release build, or the binary of an earlier release.
fn round_trip_by_command(huff: &OsStr, case: &Case) {
    let folder = tempfile::tempdir().unwrap();
    let run = |line: &str| {
        let output =
            Command::new(huff).args(line.split(' ')).current_dir(&folder).output().unwrap();
        // A block that is written again gives only a warning.
        assert_eq!(
            (output.status.code(), &*String::from_utf8_lossy(&output.stderr)),
            (Some(0), "")
        );
        output.stdout
    };
    fs::write(folder.path().join("in"), &case.input).unwrap();
    run(&format!("compress --rm {} in", case.flags()));
    assert!(run("decompress -c in.huf") == case.input);
    if let Some(base) = &case.base {
        fs::write(folder.path().join("in"), &case.input).unwrap();
        fs::write(folder.path().join("base"), base).unwrap();
        run(&format!("compress --verify --base base {} in based.huf", case.flags()));
        assert!(run("decompress --base base -c based.huf") == case.input);
    }
}
