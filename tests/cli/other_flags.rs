//! The flags that scripts written for gzip, xz and zstd pass.

use crate::support::{Folder, MIB};

#[test]
fn each_flag_gives_the_archive_of_its_nearest_equivalent() {
    let folder = Folder::new();
    folder.write("in", include_str!("../../docs/format.md"));
    let archive = |flags: &str| folder.run(&format!("huff {flags} -c in")).succeeds().0.stdout;
    for (flags, meaning) in [
        ("-z", "-4"),
        ("-2e", "-3"),
        ("--extreme", "-5"),
        ("-9e", "-9"),
        ("--ultra -22", "-9"),
        ("-9 --fast=3", "-3"),
        ("--fast=3 -2", "-2"),
        ("-0", "-3"),
        ("--check=crc32 --adapt --memory=2G --no-sparse --progress -p 4", "-4"),
        ("--check --no-check --adapt=min=1,max=5 --memlimit=max -p2", "-4"),
        ("--long -19", "-9 --long=27"),
        ("--long=0", "--long=10"),
        ("--long=4000000000", "--long=32"),
        ("-T0 --single-thread --no-progress", "-T1"),
    ] {
        let expected = archive(meaning);
        assert!(archive(flags) == expected, "{flags}");
        assert!(archive(&format!("compress {flags}")) == expected, "compress {flags}");
        // tar passes the same flags to extract.
        folder.run(&format!("huff -c in | huff {flags} -d | cmp - in")).succeeds();
    }
    for flags in ["--fast=quick", "--long=far", "-S ''", "-S a/b", "-d --pass-through --range 1"] {
        let outcome = folder.run(&format!("huff {flags} in")).ends(2, &["error: "]);
        assert!(outcome.bytes().is_empty());
    }
}

#[test]
fn flags_that_make_sense_here_take_effect() {
    use std::os::unix::fs::MetadataExt;
    let folder = Folder::new();
    folder.run("head -c 4M /dev/zero | huff -N > a.huf; huff -d --no-sparse a.huf").succeeds();
    assert!(folder.metadata("a").blocks() * 512 >= 4 << 20);
}

#[test]
#[ignore = "needs strace"]
fn single_thread_starts_as_few_threads_as_t1() {
    let (folder, _) = Folder::with_file("in", 4 * MIB);
    let started = |flags: &str| {
        let line =
            format!("strace -fo trace -e trace=clone,clone3 huff -1c {flags} in > /dev/null");
        folder.run(&line).succeeds();
        String::from_utf8(folder.read("trace")).unwrap().matches("CLONE_THREAD").count()
    };
    assert_eq!(started("-T4 --single-thread"), started("-T1"));
    assert!(started("--single-thread -T4") > started("-T1"));
}

#[test]
fn a_suffix_names_archives_in_both_directions() {
    for (flag, suffix) in
        [("-S .hz", ".hz"), ("-kS_z", "_z"), ("--suffix=.a.b", ".a.b"), ("-S -z", "-z")]
    {
        let (folder, data) = Folder::with_file("a", 1000);
        folder.run(&format!("huff {flag} --rm a")).succeeds();
        assert_eq!(folder.names(), [format!("a{suffix}").as_str()]);
        folder.run(&format!("huff -d a{suffix}")).fails(&["does not end in .huf"]);
        folder.run(&format!("huff decompress {flag} --rm a{suffix}")).succeeds();
        assert_eq!(folder.names(), ["a"]);
        assert_eq!(folder.read("a"), data);
    }
}

#[test]
fn a_suffix_picks_the_files_of_a_folder_along_with_huf() {
    let (folder, _) = Folder::with_archive("old.huf", 1000);
    folder
        .run(r"echo text > $'caf\xe9' && huff -r --rm -S .hz . && test -f $'caf\xe9.hz'")
        .succeeds();
    folder.run("huff test -rv -S .hz .").ends(0, &[r"caf\xe9.hz", "old.huf", "2 files"]);
    assert_eq!(folder.run("huff -lr -S .hz .").succeeds().text().lines().count(), 3);
    let restored = folder.run(r"huff -dr --rm -S .hz . && test -f old && cat $'caf\xe9'");
    assert_eq!(restored.succeeds().text(), "text\n");
}
