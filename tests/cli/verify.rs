//! Verifying, against the encoder faults of `src/archive/injected_faults.rs`.

#![cfg(debug_assertions)]

use crate::support::refuse::with_each_kind_of_draft;
use crate::support::{Folder, MIB, sample};

const HUFF: &str = "HUFF_INJECT_FAULTS=1 huff";

fn folder_with_fault(fault: &str, length: usize) -> (Folder, Vec<u8>) {
    let (folder, data) = (Folder::new(), [fault.as_bytes(), &sample(length)].concat());
    folder.write("in", &data);
    (folder, data)
}

#[test]
fn a_faulty_block_is_written_again_with_a_warning() {
    for (line, length) in [
        ("compress --rm in", 1000),
        ("--rm in", 3 * MIB),
        ("compress --verify -1 in", 1000),
        ("--verify < in > in.huf", 1000),
        ("--verify --flush-after 100000 in", 1000),
        ("-7 in", 1000),
    ] {
        let (folder, data) = folder_with_fault("fault: wrong bytes", length);
        folder.run(&format!("{HUFF} {line}")).ends(0, &["warning", "in: 1 block ", "report"]);
        assert!(folder.unpack("in.huf") == data, "{line}");
    }
}

#[test]
fn the_warning_names_only_the_file_that_had_the_fault() {
    let (folder, _) = folder_with_fault("fault: past a limit", 1000);
    folder.write("later", "sound");
    let outcome = folder.run(&format!("{HUFF} in later")).ends(0, &["in: 1 block "]);
    assert_eq!(outcome.stderr().lines().count(), 1);
}

#[test]
fn other_runs_do_not_verify() {
    for flags in ["-6", "--rm -k -6"] {
        let (folder, data) = folder_with_fault("fault: wrong bytes", 1000);
        folder.run(&format!("{HUFF} {flags} in")).succeeds();
        assert_ne!(folder.unpack("in.huf"), data);
    }
}

#[test]
fn a_block_that_fails_twice_leaves_no_output_and_keeps_the_source() {
    with_each_kind_of_draft(|| {
        let (folder, _) = folder_with_fault("fault: incurable", 1000);
        for flags in ["", "--flush-after 100000"] {
            let line = format!("{HUFF} compress --rm {flags} in");
            folder.run(&line).fails(&["huff: in: ", "reads back", "report"]);
            assert_eq!(folder.names(), ["in"]);
        }
    });
}

#[test]
fn verifying_changes_no_archive() {
    let (folder, _) = Folder::with_file("in", 2 * MIB);
    for level in 1..=4 {
        folder.run(&format!("huff -{level}c --verify in | cmp - <(huff -{level}c in)")).succeeds();
    }
}
