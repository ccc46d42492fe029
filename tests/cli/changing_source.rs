//! Files that change while they are read.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::process::Child;

use rustix::fs::{FallocateFlags, fallocate};
use rustix::process::Signal;

use crate::support::{Folder, MIB, Outcome, send, wait_until};

/// Once the child has ended, only root can see its count.
fn io_count(child: &Child, name: &str) -> u64 {
    let Ok(counts) = fs::read_to_string(format!("/proc/{}/io", child.id())) else {
        return u64::MAX;
    };
    counts.lines().find_map(|line| line.strip_prefix(name)).unwrap().parse().unwrap()
}

fn bytes_read(child: &Child) -> u64 {
    io_count(child, "rchar: ")
}

fn is_stopped_or_ended(child: &Child) -> bool {
    let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    status.contains("State:\tT") || status.contains("State:\tZ")
}

/// Starts `--rm` on a hole too long to finish, and cuts it short once `meddle` has had its turn.
fn compress_while(meddle: impl FnOnce(&Folder)) -> Folder {
    let folder = Folder::new();
    let file = File::create(folder.path("in")).unwrap();
    file.set_len(1 << 40).unwrap();
    let child = folder.start("huff compress -1 --rm in");
    wait_until(|| io_count(&child, "wchar: ") > 100);
    meddle(&folder);
    file.set_len(10).unwrap();
    Outcome::of(child).ends(1, &["in: changed while it was read", "not removed"]);
    folder.run("huff test in.huf").succeeds();
    folder
}

#[test]
fn a_file_that_shrinks_is_kept() {
    assert_eq!(compress_while(|_| {}).read("in"), [0; 10]);
}

#[test]
fn a_file_that_is_replaced_is_kept() {
    let folder = compress_while(|folder| drop(folder.run("printf new > x && mv x in").succeeds()));
    assert_eq!(folder.read("in"), b"new");
}

#[test]
fn a_file_that_grows_is_kept() {
    const SIZE: u64 = 256 << 20;
    // Another try is needed only if huff reads everything before it can be stopped.
    wait_until(|| {
        let folder = Folder::new();
        let mut file =
            File::options().create_new(true).append(true).open(folder.path("in")).unwrap();
        fallocate(&file, FallocateFlags::empty(), 0, SIZE).unwrap();
        let child = folder.start("huff compress -T1 --rm in");
        wait_until(|| bytes_read(&child) > 2 * MIB as u64 || is_stopped_or_ended(&child));
        send(Signal::STOP, &child);
        wait_until(|| is_stopped_or_ended(&child));
        let is_midway = bytes_read(&child) < SIZE;
        file.write_all(b"more").unwrap();
        send(Signal::CONT, &child);
        let outcome = Outcome::of(child);
        if is_midway {
            outcome.ends(0, &["in: changed while it was read", "not removed"]);
            folder.run("huff decompress -c in.huf | cmp - in").succeeds();
        }
        is_midway
    });
}

#[test]
fn a_file_that_grows_gives_a_valid_archive_and_a_warning() {
    let (folder, data) = Folder::with_file("in", 8 * MIB);
    let mut child = folder.start("huff compress -c in");
    let mut archive = vec![0];
    child.stdout.as_mut().unwrap().read_exact(&mut archive).unwrap();
    File::options().append(true).open(folder.path("in")).unwrap().write_all(b"more").unwrap();
    archive.extend(Outcome::of(child).ends(0, &["in: changed while it was read"]).bytes());
    assert!(huf::decompress(&archive).unwrap().starts_with(&data));
}

#[test]
fn a_file_that_changes_between_its_reading_and_its_removal_loses_nothing() {
    let (folder, _) = Folder::with_file("second", 8 * MIB);
    folder.write("first", "old");
    // Writing to the FIFO holds huff up while `first` waits to be synced.
    let line = "mkfifo second.huf; huff compress -m --rm first second &
                { head -c 1; printf newer > first; cat; } < second.huf > /dev/null; wait $!";
    folder.run(line).ends(0, &[]);
    assert_eq!(folder.read("first"), b"newer");
    assert_eq!(folder.unpack("first.huf"), b"old");
}

#[test]
fn a_file_that_is_overwritten_meanwhile_replaces_no_archive() {
    let folder = Folder::new();
    folder.write("in.huf", "old");
    let file = File::create(folder.path("in")).unwrap();
    file.set_len(1 << 40).unwrap();
    let child = folder.start("huff -1f in");
    wait_until(|| io_count(&child, "wchar: ") > 100);
    file.set_len(10).unwrap();
    Outcome::of(child).fails(&["in: changed while it was read"]);
    assert_eq!(folder.read("in.huf"), b"old");
}
