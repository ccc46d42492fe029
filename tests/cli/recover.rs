//! `huff recover`.

use crate::support::{Folder, MIB};

#[test]
fn an_intact_archive_is_recovered_with_status_0() {
    let (folder, data) = Folder::with_archive("a.huf", 2 * MIB + 1);
    folder.run("huff recover a.huf out").succeeds();
    assert!(folder.read("out") == data);
    let refusal = folder.run("huff recover a.huf out").fails(&["out", "-f"]);
    assert!(!refusal.stderr().contains("-m"), "recover has no such flag");
}

#[test]
fn a_damaged_block_becomes_zeros_and_is_listed_wherever_the_output_goes() {
    let (folder, mut expected) = Folder::with_archive("a.huf", 3 * MIB);
    let mut archive = folder.read("a.huf");
    let middle = archive.len() / 2;
    archive[middle] ^= 1;
    folder.write("a.huf", archive);
    expected[MIB..2 * MIB].fill(0);
    for line in [
        "huff recover a.huf out",
        "huff recover -q a.huf - > out",
        "cat a.huf | TMPDIR=. huff recover - -o - | cat > out",
    ] {
        folder.run(line).ends(1, &["lost 1048576:1048576", "intact bytes", ": 2097152"]);
        assert!(folder.read("out") == expected, "{line}");
        assert_eq!(folder.names(), ["a.huf", "out"]);
    }
}

#[test]
fn a_lost_end_keeps_what_came_before_and_has_status_1() {
    let (folder, data) = Folder::with_archive("a.huf", 3 * MIB);
    folder.run("head -c -5000 a.huf | huff recover - out").ends(1, &["lost"]);
    assert!(folder.read("out").starts_with(&data[..2 * MIB]));
}

#[test]
fn the_messages_do_not_promise_what_a_single_block_cannot_give() {
    let (folder, data) = Folder::with_archive("a.huf", 10_000);
    folder.run("head -c 900 a.huf | huff recover - out").fails(&["no intact part"]);
    let padded = folder.run("(cat a.huf; echo) | huff recover - padded");
    let padded = padded.ends(1, &["1 damaged or foreign byte\n", "padded: 10000"]);
    assert!(!padded.stderr().contains("shifted") && folder.read("padded") == data);
    let mut archive = folder.read("a.huf");
    archive[900] ^= 1;
    folder.write("a.huf", archive);
    folder.run("huff recover a.huf out").ends(1, &["lost 0:10000", "intact bytes in out: 0"]);
}

#[test]
fn a_file_with_no_trace_of_an_archive_gives_no_output() {
    let (folder, _) = Folder::with_file("text", 1000);
    folder.run("huff recover text out").fails(&["text"]);
    assert_eq!(folder.names(), ["text"]);
    folder.write("out", "old");
    folder.run("huff recover -f text out").fails(&["text"]);
    assert_eq!(folder.read("out"), b"old");
}
