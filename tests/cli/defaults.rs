//! Wrong results, losses and leaks that no flag should be needed to avoid.

use std::io::Write;
use std::os::unix::fs::{FileExt, MetadataExt};
use std::os::unix::process::ExitStatusExt;
use std::process::Child;

use rustix::fs::{XattrFlags, getxattr, setxattr};
use rustix::process::Signal;

use crate::support::refuse::{every, refusing, with_each_kind_of_draft};
use crate::support::{Folder, MIB, sample, send, wait_until};

/// Inverts one byte, counted from the end, and keeps the file's size and time.
fn flip(folder: &Folder, name: &str, from_end: usize) {
    let (mut bytes, time) = (folder.read(name), folder.metadata(name).modified().unwrap());
    let place = bytes.len() - from_end;
    bytes[place] ^= 0xff;
    folder.write(name, bytes);
    std::fs::File::open(folder.path(name)).unwrap().set_modified(time).unwrap();
}

#[test]
fn recursion_takes_no_stale_or_damaged_output_for_done() {
    // The last place lies in the parity.
    for (changed, from_end) in [("d/a", 1), ("d/a.huf", 40_000), ("d/a.huf", 500)] {
        let (folder, _) = Folder::with_file("d/a", 200_000);
        folder.run("huff -r --parity d && huff -r d && huff -dr d").succeeds();
        flip(&folder, changed, from_end);
        folder.run("huff -r d").fails(&["d/a.huf: already exists"]);
        folder.run("huff -dr d").fails(&["d/a: already exists"]);
    }
}

#[test]
fn an_output_is_no_more_open_than_its_base_or_table() {
    for flag in ["--base", "--table"] {
        for (limit, expected) in [(0o600, 0o700), (0o640, 0o750), (0o444, 0o755)] {
            let (folder, _) = Folder::with_file("in", 5000);
            let make = if flag == "--base" { "cp in ref" } else { "huff train in -o ref" };
            let line = format!(
                "set -e; umask 022; {make}; chmod {limit:o} ref; chmod 755 in
                huff {flag} ref in; cp in.huf open.huf; chmod 755 open.huf
                huff -d {flag} ref open.huf; huff recover {flag} ref open.huf saved
                huff -d {flag} ref --range 1:9 open.huf -o part"
            );
            folder.run(&line).succeeds();
            for name in ["in.huf", "open", "saved", "part"] {
                assert_eq!(folder.metadata(name).mode() & 0o777, expected, "{flag} {name}");
            }
        }
    }
    let (folder, _) = Folder::with_file("open", 100);
    folder.run("umask 0; cp open shut; chmod 600 shut; huff train open shut open -o t").succeeds();
    assert_eq!(folder.metadata("t").mode() & 0o777, 0o600);
}

#[test]
#[ignore = "needs root, setpriv and setfacl"]
fn no_owner_group_or_acl_opens_an_output_to_one_who_cannot_read_the_base() {
    for setup in [
        "chmod 600 base; chown 1234 a.huf",
        "chmod 640 base; chgrp 1234 a.huf",
        "chmod 640 base; setfacl -m u:1234:r a.huf",
        "setfacl -m u:1234:- base",
    ] {
        let (folder, _) = Folder::with_file("base", 5000);
        let line = format!(
            "set -e; umask 022; chmod 755 .; huff -c --base base < base > a.huf 2> /dev/null
            {setup}; huff -d --base base a.huf"
        );
        folder.run(&line).succeeds();
        let user = "setpriv --reuid 1234 --regid 1234 --clear-groups";
        folder.run(&format!("{user} cat a.huf > /dev/null && {user} cat a")).fails(&["denied"]);
    }
}

fn with_damaged_archive() -> Folder {
    let (folder, _) = Folder::with_file("in", 200_000);
    folder.run("huff --parity in -o a.huf").succeeds();
    flip(&folder, "a.huf", 40_000);
    folder
}

#[test]
#[ignore = "needs root"]
fn a_repair_in_place_that_would_lock_someone_out_is_refused() {
    for owner in ["1234", ":1234"] {
        let folder = with_damaged_archive();
        folder.run(&format!("chown {owner} a.huf; chmod 640 a.huf")).succeeds();
        let before = folder.read("a.huf");
        let run = |line| refusing(vec![every(libc::SYS_fchown)], libc::EPERM, || folder.run(line));
        run("huff repair a.huf").fails(&["a.huf", "owner", "name an output"]);
        assert!(folder.read("a.huf") == before);
        run("huff repair a.huf copy.huf").ends(0, &["repaired"]);
        folder.run("huff repair a.huf").ends(0, &["repaired"]);
        let kept = folder.metadata("a.huf");
        assert_eq!((kept.uid() + kept.gid(), kept.mode() & 0o777), (1234, 0o640));
    }
}

#[test]
fn user_attributes_carry_over() {
    let folder = with_damaged_archive();
    if setxattr(folder.path("a.huf"), "user.origin", b"lab\0", XattrFlags::empty()).is_err() {
        return eprintln!("this file system has no user attributes");
    }
    let line = "chmod 400 a.huf; huff repair -q a.huf && huff -d --rm a.huf && huff --rm a";
    folder.run(line).succeeds();
    let mut value = [0; 16];
    let size = getxattr(folder.path("a.huf"), "user.origin", &mut value).unwrap();
    assert_eq!(&value[..size], b"lab\0");
    refusing(vec![every(libc::SYS_fsetxattr)], libc::EOPNOTSUPP, || folder.run("huff -d a.huf"))
        .ends(0, &["warning: a: ", "attributes"]);
}

#[test]
fn repair_replaces_no_second_argument() {
    let folder = with_damaged_archive();
    folder.write("notes.txt", "notes");
    folder.run("huff repair -f a.huf notes.txt").fails(&["notes.txt", "-o"]);
    assert_eq!(folder.read("notes.txt"), b"notes");
    folder.run("huff repair -qf a.huf -o notes.txt && huff test notes.txt").succeeds();
}

/// Starts a live stream into `log.huf`, and waits until its first line has been flushed to `name`.
fn start_live(folder: &Folder, flags: &str, name: &str) -> Child {
    let mut child = folder.start(&format!("huff compress --flush-after 1 {flags} -o log.huf"));
    child.stdin.as_mut().unwrap().write_all(b"first line\n").unwrap();
    wait_until(|| folder.run(&format!("huff -dc {name}")).text() == "first line\n");
    child
}

#[test]
fn a_live_stream_keeps_every_flushed_block() {
    with_each_kind_of_draft(|| {
        for signal in [Signal::INT, Signal::TERM, Signal::HUP, Signal::KILL] {
            let folder = Folder::new();
            let mut child = start_live(&folder, "--parity", "log.huf");
            let _still_open = child.stdin.take();
            send(signal, &child);
            assert_eq!(child.wait().unwrap().signal(), Some(signal.as_raw()));
            assert_eq!(folder.names(), ["log.huf"]);
            let read = folder.run("huff -dc log.huf").ends((signal == Signal::KILL).into(), &[]);
            assert_eq!(read.text(), "first line\n");
        }
    });
}

#[test]
fn a_live_stream_replaces_a_file_only_when_its_input_ends() {
    with_each_kind_of_draft(|| {
        let folder = Folder::new();
        folder.write("log.huf", "old");
        let mut child = start_live(&folder, "-f", "log.huf.1.part");
        // Ctrl-C ends the program that feeds huff too.
        send(Signal::INT, &child);
        assert_eq!(child.wait().unwrap().signal(), Some(libc::SIGINT));
        assert_eq!(folder.read("log.huf"), b"old");

        assert!(start_live(&folder, "-f", "log.huf.2.part").wait().unwrap().success());
        assert_eq!(folder.names(), ["log.huf", "log.huf.1.part"]);
        for name in folder.names() {
            assert_eq!(folder.unpack(name), b"first line\n");
        }
    });
}

#[test]
fn another_programs_command_is_wrong_usage() {
    let (folder, _) = Folder::with_archive("a.huf", 1000);
    for (typed, meant) in [
        ("ls", "list"),
        ("info", "list"),
        ("verify", "test"),
        ("cat", "-dc a.huf"),
        ("grep word", "-dc a.huf"),
        ("-f show", "-dc a.huf"),
    ] {
        folder.run(&format!("huff {typed} a.huf")).ends(2, &[&format!("`huff {meant}`")]);
        assert_eq!(folder.names(), ["a.huf"]);
    }
    folder.run("huff -t missing a.huf").fails(&["missing"]);
}

#[test]
fn the_gzip_form_compresses_an_archive_again_only_with_f() {
    let (folder, _) = Folder::with_archive("a.huf", 1000);
    folder.run("echo > b; huff --rm *").ends(0, &["a.huf: already ends in .huf", "-f"]);
    assert_eq!(folder.names(), ["a.huf", "b.huf"]);
    folder.run("huff -c a.huf | huff -d | cmp - a.huf").succeeds();
}

#[test]
#[ignore = "needs strace"]
fn a_window_may_take_half_of_the_machines_memory() {
    let folder = Folder::new();
    folder.write("in", sample(9 * MIB).repeat(2));
    folder.run("huff -1 --long in").succeeds();
    // Four words of zeros, and then 4 MiB as the total.
    let info = format!("{}0000400000000000", "0".repeat(64));
    let huff = format!("strace -fqq -o /dev/null -e inject=sysinfo:poke_exit=@arg1={info} huff");
    folder.run(&format!("cat in.huf | {huff} test")).fails(&["2097152", "--memory"]);
    folder.run(&format!("cat in.huf | {huff} test --memory 1G")).succeeds();
}

#[test]
fn holes_are_not_read_and_give_the_same_archive() {
    let folder = Folder::new();
    let file = std::fs::File::create(folder.path("in")).unwrap();
    file.set_len(200 * MIB as u64 + 5).unwrap();
    for offset in [70_001, 90 * MIB as u64 - 3] {
        file.write_all_at(&sample(9000), offset).unwrap();
    }
    // A shell's count includes the children that it has waited for.
    let line = "huff in && huff < in | cmp - in.huf && sed -n 's/rchar: //p' /proc/$$/io; true";
    let read: usize = folder.run(line).succeeds().text().trim().parse().unwrap();
    assert!(read < 50 * MIB, "{read}");
    folder.run("cat in | huff | cmp - in.huf").succeeds();
}
