//! Files that change while they are read.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::process::Child;

use crate::support::{Folder, MIB, Outcome, wait_until};

fn bytes_read(child: &Child) -> u64 {
    let counts = fs::read_to_string(format!("/proc/{}/io", child.id())).unwrap();
    counts.lines().find_map(|line| line.strip_prefix("rchar: ")).unwrap().parse().unwrap()
}

/// Starts `--rm` on a hole too long to finish, and cuts it short once `meddle` has had its turn.
fn compress_while(meddle: impl FnOnce(&Folder)) -> Folder {
    let folder = Folder::new();
    let file = File::create(folder.path("in")).unwrap();
    file.set_len(1 << 40).unwrap();
    let child = folder.start("huff compress -1 --rm in");
    wait_until(|| bytes_read(&child) > 2 * MIB as u64);
    meddle(&folder);
    file.set_len(10).unwrap();
    Outcome::of(child).ends(0, &["in: changed while it was read", "not removed"]);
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
