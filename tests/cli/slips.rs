//! Slips in a command line, and whether the advice that huff gives works.

use crate::support::{Folder, MIB, Outcome};

fn folder() -> Folder {
    let (folder, _) = Folder::with_archive("old.huf", 1000);
    for name in ["a", "b", "my notes", "tree/leaf"] {
        folder.write(name, "content");
    }
    folder
}

/// The last command that a message quotes.
fn advice(outcome: &Outcome) -> &str {
    outcome.stderr().rsplit('`').nth(1).unwrap()
}

#[test]
fn a_slip_does_nothing_and_names_what_was_meant() {
    let tar = "tar --use-compress-program huff -cf ARCHIVE FILE...";
    for (typed, meant) in [
        ("compres --rm a new", "huff compress"),
        ("comp -c a b", "huff compress"),
        ("uncompress old.huf", "huff decompress"),
        ("lsit --json old.huf", "huff list"),
        ("version", "huff --version"),
        ("-9 -T 2 compress 'my notes'", "huff compress"),
        ("-d decompress old.huf", "huff decompress"),
        ("a out", "huff compress a out"),
        ("out.huf a", "huff compress a out.huf"),
        ("-9n --rm a out.huf", "huff compress a out.huf"),
        ("- out.huf", "huff compress - out.huf"),
        ("a $'new\\nline\\xff.huf'", "huff compress a $'new\\nline\\xff.huf'"),
        ("-9dk old.huf back.txt", "huff decompress old.huf back.txt"),
        ("old.huf back.txt", "huff decompress old.huf back.txt"),
        ("a b both.huf", tar),
        ("-r --rm tree.huf tree", tar),
    ] {
        let folder = folder();
        let before = folder.names();
        let outcome = folder.run(&format!("huff {typed}")).ends(2, &[]);
        assert_eq!((advice(&outcome), folder.names()), (meant, before), "{typed}");
    }
}

#[test]
fn for_a_folder_there_are_r_and_tar() {
    let folder = folder();
    let outcome = folder.run("huff tree").fails(&["-r", "`tar "]);
    folder.run(&advice(&outcome).replace("FILE...", "tree")).succeeds();
    assert!(folder.run("tar -I huff -tf ARCHIVE").succeeds().text().contains("leaf"));
    assert!(!folder.run("huff test tree").fails(&["-r"]).stderr().contains("tar"));
}

#[test]
fn compressing_an_archive_again_gets_a_warning() {
    let folder = folder();
    for line in ["huff compress old.huf", "huff -f old.huf"] {
        folder.run(line).ends(0, &["warning: old.huf: already ends in .huf"]);
    }
    assert_eq!(folder.unpack("old.huf.huf"), folder.read("old.huf"));
}

#[test]
fn recover_is_suggested_only_for_an_archive() {
    let (folder, _) = Folder::with_file("plain.txt", 2 * MIB);
    for line in
        ["test plain.txt", "list plain.txt", "-dc plain.txt", "-t < <(head -c 99 plain.txt)"]
    {
        let outcome = folder.run(&format!("huff {line}")).fails(&["not a .huf archive"]);
        assert!(!outcome.stderr().contains("recover"), "{line}");
    }
    folder.run("huff -2 plain.txt -o a.huf").succeeds();
    let outcome = folder.run("tail -c +9000 a.huf > 'no start.huf' && huff test no*").fails(&[]);
    folder.run(advice(&outcome)).ends(1, &["intact bytes in OUTPUT: 1048576"]);
}
