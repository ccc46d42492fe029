//! Full disks, failed reads and failed syncs, and `--rm` in the face of them.

use crate::support::refuse::{every, failing_at, open_with, refusing, with_each_kind_of_draft};
use crate::support::{Folder, MIB, Outcome};

#[test]
fn a_size_limit_leaves_no_output_and_keeps_the_source() {
    with_each_kind_of_draft(|| {
        let (folder, data) = Folder::with_file("in", 3 * MIB);
        folder.write("a.huf", huf::compress(&data));
        folder.run("ulimit -f 100; huff compress --rm in").fails(&["in.huf", "too large"]);
        folder.run("ulimit -f 100; huff decompress --rm a.huf").fails(&["a:", "too large"]);
        assert_eq!(folder.names(), ["a.huf", "in"]);
    });
}

#[test]
fn a_full_device_fails_even_the_last_small_write() {
    let (folder, _) = Folder::with_archive("a.huf", 10);
    folder.run("ln -s /dev/full full").succeeds();
    for line in [
        "compress --rm a.huf full",
        "compress --flush-after 10 a.huf full",
        "decompress --rm a.huf full",
        "recover a.huf full",
        "train a.huf -o full",
    ] {
        folder.run(&format!("huff {line}")).fails(&["full", "No space"]);
    }
    for line in ["-d < a.huf", "list a.huf", "man", "completions bash", "--help", "--version"] {
        folder.run(&format!("huff {line} > full")).fails(&["stdout", "No space"]);
    }
    assert_eq!(folder.names(), ["a.huf", "full"]);
}

#[test]
fn a_read_error_names_the_input_and_leaves_no_output() {
    with_each_kind_of_draft(|| {
        let folder = Folder::new();
        // Nothing is mapped at address 0, so reading from the start fails.
        for command in ["compress", "compress --flush-after 10", "decompress", "recover", "train"] {
            let line = format!("huff {command} /proc/self/mem -o out");
            folder.run(&line).fails(&["/proc/self/mem", "Input/output error"]);
        }
        assert!(folder.names().is_empty());
    });
}

#[test]
fn a_full_stderr_changes_nothing() {
    let (folder, data) = Folder::with_file("in", 1000);
    folder.run("huff compress -v in 2> /dev/full").succeeds();
    folder.run("huff compress in 2> /dev/full").ends(1, &[]);
    folder.run("huff --nonsense 2> /dev/full").ends(2, &[]);
    assert_eq!(folder.unpack("in.huf"), data);
}

#[test]
fn rm_removes_the_source_both_ways() {
    with_each_kind_of_draft(|| {
        let (folder, data) = Folder::with_file("in", 1000);
        folder.run("huff compress --rm in").succeeds();
        assert_eq!(folder.names(), ["in.huf"]);
        folder.run("huff decompress --rm in.huf").succeeds();
        assert_eq!(folder.names(), ["in"]);
        folder.run("huff compress --rm -k in").succeeds();
        assert_eq!(folder.read("in"), data);
    });
}

#[test]
fn rm_keeps_a_source_that_no_file_stands_in_for() {
    let (folder, _) = Folder::with_archive("a.huf", 1000);
    folder.run("ln -s a.huf link && mkfifo fifo").succeeds();
    for line in [
        "huff decompress --rm -c a.huf > out",
        "huff compress --rm a.huf - | cat",
        "cat fifo & huff compress --rm a.huf fifo",
        "huff decompress --rm --range 0 -f a.huf out",
        "huff compress --rm -f link -o out",
        "echo > fifo & huff compress --rm -f fifo -o out",
    ] {
        folder.run(line).ends(0, &["not removed"]);
        assert_eq!(folder.names(), ["a.huf", "fifo", "link", "out"], "{line}");
    }
    folder.run("huff recover --rm a.huf saved").ends(2, &["--rm"]);
}

#[test]
fn an_output_that_cannot_be_synced_never_gets_its_name() {
    // Many files share a `syncfs` first. It succeeds here, as it does on overlayfs whatever fails.
    for count in [1, 30] {
        let folder = Folder::new();
        (0..count).for_each(|number| folder.write(number.to_string(), "precious"));
        let before = folder.names();
        let syncs = vec![every(libc::SYS_fsync)];
        let outcome = refusing(syncs, libc::EIO, || folder.run("huff compress -m --rm *"));
        outcome.ends(1, &["0.huf: Input/output error"]);
        assert_eq!(folder.names(), before);
    }
}

#[test]
#[ignore = "needs strace"]
fn rm_keeps_the_source_if_the_folder_cannot_be_synced() {
    let (folder, data) = Folder::with_file("in", 1000);
    let line = format!("{} huff compress --rm in", failing_at(".", "fsync", "EIO"));
    folder.run(&line).fails(&["in: not removed", "sync the folder", "Input/output error"]);
    assert_eq!((folder.read("in"), folder.unpack("in.huf")), (data.clone(), data));
}

#[test]
#[ignore = "needs strace"]
fn where_a_folder_has_no_sync_the_whole_file_system_is_synced() {
    let (folder, data) = Folder::with_file("in", 1000);
    let line = format!("{} huff compress -f --rm in", failing_at(".", "fsync", "EINVAL"));
    refusing(vec![every(libc::SYS_syncfs)], libc::EIO, || folder.run(&line))
        .fails(&["not removed"]);
    folder.run(&line).succeeds();
    assert_eq!((folder.names(), folder.unpack("in.huf")), (vec!["in.huf".into()], data));
}

#[test]
#[ignore = "needs strace"]
fn a_plain_sync_stands_in_for_a_full_one_that_is_lacking_but_not_for_one_that_failed() {
    // The first sync fails, as `F_FULLFSYNC` does on macOS over SMB.
    let line = |errno| {
        format!("strace -o calls -e trace=fsync -e inject=fsync:error={errno}:when=1 huff in")
    };
    for errno in ["EOPNOTSUPP", "ENOTTY", "EINVAL"] {
        let (folder, data) = Folder::with_file("in", 1000);
        folder.run(&format!("{} && grep '^fsync.*= 0$' calls", line(errno))).succeeds();
        assert_eq!(folder.unpack("in.huf"), data);
    }
    Folder::with_file("in", 1000).0.run(&line("EIO")).fails(&["in.huf: Input/output error"]);
}

#[test]
#[ignore = "needs strace"]
fn a_failed_close_of_stdout_is_a_failure() {
    let (folder, _) = Folder::with_archive("a.huf", 1000);
    let huff = format!("{} huff", failing_at("out", "close", "EIO"));
    let reports = ["list a.huf", "explain a.huf", "man", "-h"];
    for line in ["< a.huf", "decompress -c a.huf", "recover a.huf -"].iter().chain(&reports) {
        folder.run(&format!("touch out; {huff} {line} > out")).fails(&["stdout", "Input/output"]);
    }
}

#[test]
#[ignore = "needs strace"]
fn an_output_that_cannot_be_closed_never_gets_its_name() {
    let (folder, _) = Folder::with_file("in", 1000);
    // An unnamed file has no path to go by, so a first run counts the closes up to its sync.
    let line = "strace -o calls -e trace=close,fsync huff compress in && rm in.huf
                next=$(sed /fsync/q calls | wc -l); rm calls
                strace -o /dev/null -e inject=close:error=EDQUOT:when=$next huff compress --rm in";
    folder.run(line).fails(&["in.huf", "quota"]);
    assert_eq!(folder.names(), ["in"]);
}

#[test]
fn a_file_system_with_no_links_or_exclusive_renames_will_do() {
    let (folder, data) = Folder::with_file("in", 1000);
    let missing =
        vec![open_with(libc::O_TMPFILE), every(libc::SYS_linkat), every(libc::SYS_renameat2)];
    refusing(missing, libc::EINVAL, || {
        folder.run("huff compress in").succeeds();
        let (child, _) = folder.start_and_feed("huff compress -o late");
        folder.write("late", "came first");
        Outcome::of(child).fails(&["late"]);
    });
    assert_eq!((folder.unpack("in.huf"), folder.read("late")), (data, b"came first".to_vec()));
    assert_eq!(folder.names(), ["in", "in.huf", "late"]);
}
