//! `--parity` and `huff repair`.

use std::os::unix::fs::MetadataExt;

use crate::support::{Folder, MIB};

/// A folder with `in`, and `a.huf` with so many bytes zeroed from its start. Gives the intact archive.
fn damaged(bytes: usize) -> (Folder, Vec<u8>) {
    let (folder, _) = Folder::with_file("in", 3 * MIB);
    let archive = folder.run("cat in | huff -1 --parity").succeeds().bytes().to_vec();
    folder.write("a.huf", [&vec![0; bytes], &archive[bytes..]].concat());
    (folder, archive)
}

#[test]
fn damage_names_the_repair_which_restores_every_byte_and_the_attributes() {
    let (folder, archive) = damaged(5000);
    folder.run("chmod 640 a.huf; touch -d @1000000000 a.huf").succeeds();
    folder.run("huff test a.huf").fails(&["huff repair a.huf"]);
    folder.run("huff -dc a.huf | cmp - in").ends(0, &["warning", "huff repair a.huf"]);
    folder.run("huff -d < a.huf | cmp - in").ends(0, &["warning", "huff repair -"]);
    folder
        .run("huff -d --range 10:90 a.huf | cmp - <(head -c 100 in | tail -c 90)")
        .ends(0, &["huff repair"]);
    folder.run("huff repair a.huf").ends(0, &["a.huf: repaired", "of the limit"]);
    assert!(folder.read("a.huf") == archive);
    let metadata = folder.metadata("a.huf");
    assert_eq!((metadata.mode() & 0o777, metadata.mtime()), (0o640, 1_000_000_000));
    assert_eq!(folder.names(), ["a.huf", "in"]);
}

#[test]
fn an_intact_archive_is_left_untouched() {
    let (folder, _) = damaged(0);
    let before = folder.metadata("a.huf").ino();
    folder.run("huff repair -v a.huf").ends(0, &["intact"]);
    assert_eq!(folder.metadata("a.huf").ino(), before);
    assert!(folder.run("huff list a.huf").succeeds().text().contains("3% parity"));
}

#[test]
fn an_output_or_a_pipe_leaves_the_archive_as_it_is() {
    let (folder, archive) = damaged(100);
    let before = folder.read("a.huf");
    folder.run("huff repair -q a.huf b.huf && cat a.huf | huff repair -q > c.huf").succeeds();
    assert!(folder.read("b.huf") == archive && folder.read("c.huf") == archive);
    folder.run("huff repair -f a.huf b.huf").fails(&["b.huf", "-m"]);
    assert!(folder.read("a.huf") == before);
}

#[test]
fn too_much_damage_or_no_parity_changes_nothing_and_points_to_recover() {
    let (folder, _) = damaged(300_000);
    folder.run("huff in -o plain.huf && truncate -s 100000 plain.huf").succeeds();
    for name in ["a.huf", "plain.huf"] {
        let before = folder.read(name);
        let refusal = folder.run(&format!("huff -dc {name}")).fails(&[name]);
        assert!(!refusal.stderr().contains("huff repair"), "{}", refusal.stderr());
        folder.run(&format!("huff repair {name}")).fails(&[name, "huff recover"]);
        folder.run(&format!("huff repair {name} out")).fails(&[name]);
        assert!(folder.read(name) == before);
    }
    assert_eq!(folder.names(), ["a.huf", "in", "plain.huf"]);
}

#[test]
fn test_checks_the_parity_which_decompress_skips() {
    let (folder, mut archive) = damaged(0);
    *archive.iter_mut().nth_back(1000).unwrap() ^= 1;
    folder.write("a.huf", archive);
    folder.run("huff -dc a.huf | cmp - in").succeeds();
    folder.run("huff test a.huf").fails(&["parity", "huff repair"]);
    folder.run("cat a.huf | huff test").fails(&["parity", "huff repair"]);
}

#[test]
fn recover_uses_the_parity_and_repair_takes_a_folder() {
    let (folder, archive) = damaged(5000);
    folder.run("huff recover a.huf out && cmp out in").ends(0, &["parity"]);
    folder
        .run("mkdir -p d/e; cp a.huf d/b.huf; cp a.huf d/e/c.huf; cp in d; huff repair -qr d")
        .succeeds();
    assert!(folder.read("d/b.huf") == archive && folder.read("d/e/c.huf") == archive);
}

#[test]
fn an_archive_without_the_parity_that_is_asked_for_is_not_done() {
    let (folder, _) = Folder::with_file("d/in", 1000);
    folder.run("huff -r d").succeeds();
    folder.run("huff -r --parity d").fails(&["d/in.huf", "-f"]);
    folder.run("huff -rf --parity d && huff -r --parity d && huff -r d").succeeds();
}

#[test]
fn a_base_with_parity_is_repaired_in_memory_and_beyond_that_is_not_sent_to_repair() {
    let (folder, _) = damaged(5000);
    let warning = ["a.huf: damaged at offset", "huff repair a.huf"];
    folder.run("huff --base a.huf in").ends(0, &warning);
    folder.run("huff -dc --base a.huf in.huf | cmp - in").ends(0, &warning);
    folder.run("huff recover --base a.huf in.huf out && cmp out in").ends(0, &warning);

    folder
        .run("dd if=/dev/zero of=a.huf bs=1K seek=600 count=300 conv=notrunc status=none")
        .succeeds();
    let refusal = folder
        .run("huff -dc --base a.huf in.huf")
        .fails(&["a.huf: the base", "damaged, at offset"]);
    assert!(!refusal.stderr().contains("huff repair"));
}

#[test]
fn small_archives_after_a_cut_are_not_skipped_as_parity() {
    let (folder, archive) = damaged(0);
    let joined =
        [&archive[..archive.len() - 1096], &huf::compress(b"one more\n").repeat(100)].concat();
    folder.write("a.huf", joined);
    folder.run("huff -d --rm a.huf").fails(&["huff repair a.huf"]);
    folder
        .run("huff repair -q a.huf && huff -dc a.huf | tail -c 900 | grep -c more | grep -q 100")
        .succeeds();
}

#[test]
fn junk_is_named_and_kept_and_the_archive_before_it_is_repaired() {
    let (folder, archive) = damaged(1);
    let end = archive.len().to_string();
    folder.run("echo junk. >> a.huf; huff repair a.huf").fails(&["repaired", "junk", &end]);
    assert!(folder.read("a.huf") == [&archive[..], b"junk.\n"].concat());
    folder.run("huff repair a.huf").fails(&["intact", "junk", &end]);
}
