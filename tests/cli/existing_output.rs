//! Outputs that are already there: files to protect, and devices to write in place.

use std::os::unix::fs::{FileTypeExt, MetadataExt};

use crate::support::refuse::with_each_kind_of_draft;
use crate::support::{Folder, MIB, Outcome};

#[test]
fn an_existing_output_needs_force() {
    with_each_kind_of_draft(|| {
        let (folder, data) = Folder::with_file("in", 1000);
        folder.write("in.huf", "old");
        folder.run("yes | huff compress in; exit ${PIPESTATUS[1]}").fails(&["in.huf", "-f"]);
        assert_eq!(folder.read("in.huf"), b"old");
        folder.run("huff compress -f in").succeeds();
        folder.write("in", "newer");
        folder.run("huff decompress in.huf").fails(&["in:", "-f"]);
        assert_eq!(folder.read("in"), b"newer");
        folder.run("huff decompress -f in.huf").succeeds();
        assert_eq!(folder.read("in"), data);
        assert_eq!(folder.names(), ["in", "in.huf"]);
    });
}

#[test]
fn an_output_that_appears_meanwhile_is_not_replaced() {
    with_each_kind_of_draft(|| {
        let folder = Folder::new();
        let (child, _) = folder.start_and_feed("huff compress -o out.huf");
        folder.write("out.huf", "came first");
        Outcome::of(child).fails(&["out.huf", "meanwhile"]);
        assert_eq!(folder.read("out.huf"), b"came first");
        assert_eq!(folder.names(), ["out.huf"]);
    });
}

#[test]
fn the_input_is_never_the_output() {
    let (folder, data) = Folder::with_archive("a.huf", 1000);
    folder.run("ln a.huf hard && ln -s a.huf soft").succeeds();
    for command in ["compress", "decompress", "recover"] {
        for ends in [
            "a.huf a.huf",
            "a.huf -o ./a.huf",
            "a.huf -o hard",
            "a.huf -o soft",
            "soft -o a.huf",
            "- -o a.huf < a.huf",
            "a.huf - >> hard",
            "a.huf /dev/stdout >> hard",
        ] {
            folder.run(&format!("huff {command} -f {ends}")).fails(&["same file"]);
        }
    }
    assert_eq!(folder.unpack("a.huf"), data);
    assert_eq!(folder.names(), ["a.huf", "hard", "soft"]);
}

#[test]
fn a_pattern_that_matches_two_files_does_not_cost_the_second() {
    let (folder, data) = Folder::with_file("a.txt", 1000);
    folder.write("b.txt", "precious");
    folder.run("huff compress -f *.txt").fails(&["b.txt", "-m", "-o"]);
    assert_eq!(folder.read("b.txt"), b"precious");

    folder.run("huff compress -m *.txt && cp b.txt.huf disguised").succeeds();
    folder.run("huff decompress -f *.huf").fails(&["b.txt.huf", "-m", "-o"]);
    folder.run("huff recover -f *.huf").fails(&["b.txt.huf", "-o"]);
    folder.run("huff decompress -f a.txt.huf disguised").fails(&["disguised"]);
    assert_eq!(folder.unpack("b.txt.huf"), b"precious");

    folder.run("huff compress -f a.txt -o b.txt").succeeds();
    folder.run("huff decompress -f a.txt.huf -o b.txt.huf").succeeds();
    assert_eq!((folder.unpack("b.txt"), folder.read("b.txt.huf")), (data.clone(), data));
}

#[test]
fn a_second_argument_that_is_empty_or_an_archive_can_be_replaced() {
    let (folder, data) = Folder::with_file("in", 1000);
    folder.write("empty", "");
    folder.write("by-name.HUF", "anything");
    folder.write("by-content", huf::compress(b"old"));
    for name in ["empty", "by-name.HUF", "by-content"] {
        folder.run(&format!("huff compress in {name}")).fails(&["-f", "is the output", "-m"]);
        folder.run(&format!("huff compress -f in {name}")).succeeds();
        assert_eq!(folder.unpack(name), data);
    }
}

#[test]
fn force_leaves_the_old_output_if_the_input_is_missing_or_corrupt() {
    with_each_kind_of_draft(|| {
        let (folder, _) = Folder::with_archive("whole.huf", 3 * MIB);
        folder.write("out", "old");
        folder.run("huff compress -f missing -o out").fails(&["missing", "No such file"]);
        folder
            .run("head -c -9 whole.huf > cut.huf; huff decompress -f cut.huf out")
            .fails(&["cut"]);
        assert_eq!(folder.read("out"), b"old");
        assert_eq!(folder.names(), ["cut.huf", "out", "whole.huf"]);
    });
}

#[test]
fn a_symlink_is_replaced_and_not_written_through() {
    let (folder, data) = Folder::with_file("in", 1000);
    folder.write("target", "precious");
    folder.run("ln -s target in.huf && ln -s nowhere dangling").succeeds();
    folder.run("huff compress in -o dangling").fails(&["-f"]);
    folder.run("huff compress -f in && huff compress -f in -o dangling").succeeds();
    assert_eq!(folder.read("target"), b"precious");
    assert_eq!(folder.unpack("in.huf"), data);
    assert_eq!(folder.names(), ["dangling", "in", "in.huf", "target"]);
}

#[test]
fn a_fifo_gets_every_byte_and_stays_as_it_was() {
    let folder = Folder::new();
    let data = [&[0; 2 * MIB][..], b"middle", &[0; MIB]].concat();
    folder.write("a.huf", huf::compress(&data));
    folder.run("chmod 600 a.huf && mkfifo -m 662 fifo").succeeds();
    for command in ["decompress", "decompress -f", "recover"] {
        let read = folder.run(&format!("cat fifo & huff {command} a.huf fifo && wait")).succeeds();
        assert!(read.bytes() == data);
        assert!(folder.metadata("fifo").file_type().is_fifo());
        assert_eq!(folder.metadata("fifo").mode() & 0o777, 0o662);
    }
}

#[test]
fn a_device_is_written_in_place_and_the_source_is_kept() {
    let (folder, _) = Folder::with_file("in", 1000);
    // Through a link, so that a bug replaces the link and not the device.
    folder.run("ln -s /dev/null null && huff compress in null").succeeds();
    folder.run("huff compress -f --rm in null").ends(0, &["in: not removed"]);
    folder.run("huff compress null null").succeeds();
    assert!(folder.metadata("null").is_symlink());
    assert_eq!(folder.names(), ["in", "null"]);
}

#[test]
fn a_link_to_a_descriptor_is_written_in_place() {
    let (folder, data) = Folder::with_archive("a.huf", 1000);
    folder.write("out", "before");
    folder.run("ln -s /dev/fd/3 link && huff decompress -f a.huf link 3>> out").succeeds();
    assert!(folder.metadata("link").is_symlink());
    assert_eq!(folder.read("out"), [&b"before"[..], &data].concat());
}

#[test]
fn a_folder_is_no_output() {
    let (folder, _) = Folder::with_file("in", 1000);
    folder.run("mkdir sub && huff compress -f in sub").fails(&["sub", "folder"]);
    folder.run("huff compress in missing/out").fails(&["missing/out", "No such file"]);
    folder.run("huff compress --rm in missing/").fails(&["missing/"]);
    assert_eq!(folder.names(), ["in", "sub"]);
}

#[test]
fn force_does_not_replace_a_later_input() {
    let (folder, _) = Folder::with_file("a", 1000);
    let precious = crate::support::archive(b"precious");
    folder.write("a.huf", &precious);
    folder
        .run("huff -f a a.huf")
        .ends(1, &["a.huf: not replaced, because it is an input too", "again"]);
    assert_eq!([folder.read("a.huf"), folder.unpack("a.huf.huf")], [precious.clone(), precious]);
}
