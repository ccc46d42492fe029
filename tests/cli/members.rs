//! The members of a tar, against the programs that write tars.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use serde_json::{Value, json};

use crate::support::{Folder, MIB, sample};

/// With a folder `d` of awkward members. Its `zeros` make a tar large enough for a catalogue.
fn folder(zeros: usize) -> Folder {
    let folder = Folder::new();
    folder.write("d/a/plain", sample(3000));
    folder.write(format!("d/{}/{}", "long".repeat(30), "name".repeat(50)), sample(700));
    folder.write(OsStr::from_bytes(b"d/caf\xe9"), "not UTF-8");
    folder.write("d/ab", "not under d/a");
    folder.write("d/zeros", vec![0; zeros]);
    let line = "ln d/a/plain d/hard; ln -s a/plain d/soft
        for n in {1..30}; do echo $n | dd of=d/sparse bs=64K seek=$n conv=notrunc status=none; done";
    folder.run(line).succeeds();
    folder
}

/// `write` makes `t.tar` of `d`. GNU tar is the judge of what that holds.
fn check_against(write: &str) {
    for zeros in [0, 33 * MIB] {
        let folder = folder(zeros);
        folder.run(&format!("export LC_ALL=C; {write} 2>/dev/null; huff -3 t.tar")).succeeds();
        let listed = folder.run("huff list --json t.tar.huf").succeeds();
        assert_eq!(listed.text().contains("catalogue"), zeros > 0);
        let line = r#"set -e
            tar --quoting-style=literal -tf t.tar > names 2>/dev/null
            huff list --members t.tar.huf | cmp - names
            cat t.tar.huf | huff list --members | cmp - names
            members=(--member d/hard --member d/a --member d/sparse --member $'d/caf\xe9' --member d/long*)
            huff decompress "${members[@]}" t.tar.huf > some.tar
            cat t.tar.huf | huff -d "${members[@]}" | cmp - some.tar
            mkdir out; tar -xf some.tar -C out 2>/dev/null; rm d/ab d/soft d/zeros
            diff -r d out/d; test out/d/hard -ef out/d/a/plain"#;
        folder.run(line).succeeds();
    }
}

#[test]
fn members_are_those_of_gnu_tar() {
    for format in ["gnu", "pax", "pax --sparse-version=0.0", "pax --sparse-version=0.1"] {
        check_against(&format!("tar -S --format={format} -cf t.tar d"));
    }
}

#[test]
#[ignore = "needs bsdtar"]
fn members_are_those_of_bsdtar() {
    for format in ["paxr", "gnutar"] {
        check_against(&format!("bsdtar --format={format} -cf t.tar d"));
    }
}

#[test]
#[ignore = "needs python3"]
fn members_are_those_of_tarfile() {
    for format in ["PAX_FORMAT, pax_headers={'comment': 'a global header'}", "GNU_FORMAT"] {
        check_against(&format!(
            "python3 -c \"from tarfile import *; t = open('t.tar', 'w', format={format}); t.add('d'); t.close()\""
        ));
    }
}

#[test]
fn a_hard_link_brings_its_target_and_a_name_brings_each_of_its_members() {
    let folder = folder(0);
    let line =
        "tar -cf t.tar d/a/plain d/hard d/ab; echo new > d/ab; tar -rf t.tar d/ab; huff t.tar";
    folder.run(line).succeeds();
    let names = folder.run("huff -d --member d/hard --member d/ab t.tar.huf | tar -t").succeeds();
    assert_eq!(names.text(), "d/a/plain\nd/hard\nd/ab\nd/ab\n");
}

#[test]
fn names_stay_text() {
    let folder = folder(0);
    folder.write("d/\x1b[31m\"\n", "");
    folder.run("tar -c d/caf* d/$'\\e'* d/a/plain d/hard | huff -o t.huf").succeeds();
    assert!(!folder.run("huff list --members t.huf").succeeds().bytes().contains(&0x1b));
    let json = folder.run("huff list --members --json t.huf").succeeds();
    let members = &serde_json::from_slice::<Value>(json.bytes()).unwrap()[0]["members"];
    assert_eq!(members[0]["name_bytes"], json!(b"d/caf\xe9"));
    assert_eq!(members[1], json!({"name": "d/\x1b[31m\"\n", "offset": 1024, "length": 512}));
    assert_eq!(members[3]["hard_link_to"], "d/a/plain");
}

#[test]
fn a_name_that_is_not_there_or_a_file_that_is_no_tar_gives_nothing() {
    let folder = folder(0);
    folder.run("tar -c d | huff -o t.huf; huff d/a/plain -o plain.huf").succeeds();
    let missing = "huff decompress --member d/ab --member d/nothing t.huf out";
    folder.run(missing).fails(&["t.huf: ", "d/nothing"]);
    folder.run("huff decompress --member d plain.huf out").fails(&["plain.huf: ", "tar"]);
    folder.run("huff list --members plain.huf").fails(&["plain.huf: ", "tar"]);
    folder.run("huff decompress --member '' t.huf out").ends(2, &["--member"]);
    assert!(!folder.path("out").exists());
}

#[test]
fn a_tar_gets_a_window_unless_something_rules_it_out() {
    let folder = folder(9 * MIB);
    folder.run("tar -cf t.tar d").succeeds();
    let window = |flags: &str| {
        let json = folder.run(&format!("cat t.tar | huff {flags} | huff list --json")).succeeds();
        serde_json::from_slice::<Value>(json.bytes()).unwrap()[0]["window_size"].as_u64()
    };
    for flags in ["-2", "--no-long", "--rsyncable", "--flush-after 9000", "--memory 100M"] {
        assert_eq!(window(flags), None, "{flags}");
    }
    assert_eq!(
        ["", "-3", "--no-long --long=24"].map(window),
        [1 << 26, 1 << 26, 1 << 24].map(Some)
    );
    folder.run("huff -vc --memory 100M t.tar").ends(0, &["without a window"]);
}

#[test]
fn recover_names_the_members_that_it_lost() {
    let folder = Folder::new();
    (10..30).for_each(|number| folder.write(format!("d/{number}"), sample(200_000 + number)));
    folder.run("tar --sort=name -c d | huff --block-size 50K > t.huf").succeeds();
    let mut archive = folder.read("t.huf");
    let place = archive.len() * 21 / 40;
    archive[place] ^= 1;
    folder.write("t.huf", archive);
    let outcome = folder.run("huff recover t.huf saved").ends(1, &["lost all or part of d/20"]);
    assert_eq!(outcome.stderr().matches("part of").count(), 1);
}
