//! `--long`.

use crate::support::{Folder, MIB};

/// `in` is 5 MiB of noise, twice.
fn folder() -> Folder {
    let (folder, mut noise) = (Folder::new(), vec![0; 5 * MIB]);
    fastrand::Rng::with_seed(1).fill(&mut noise);
    folder.write("in", noise.repeat(2));
    folder
}

#[test]
fn a_repeat_is_stored_once_from_a_file_or_a_pipe() {
    let folder = folder();
    folder
        .run("huff compress --long --verify in && cat in | huff --long=27 | cmp - in.huf")
        .succeeds();
    assert!(folder.read("in.huf").len() < 5 * MIB + 1000);
    folder.run("huff -d < in.huf | cmp - in").succeeds();
    for line in ["huff -d --range 9M in.huf", "cat in.huf | huff -d --range 9M"] {
        folder.run(&format!("{line} | cmp - <(tail -c 1M in)")).succeeds();
    }
}

#[test]
fn a_listing_shows_the_window_and_the_copies() {
    let folder = folder();
    let listed = folder.run("huff --long=30 in && huff list -v in.huf").succeeds();
    assert!(
        listed.text().contains("window of 1.00 GiB") && listed.text().contains("copies"),
        "{}",
        listed.text()
    );
    assert!(
        folder
            .run("huff list --json in.huf")
            .succeeds()
            .text()
            .contains(r#""window_size":1073741824"#)
    );
}

#[test]
fn a_window_that_does_not_fit_stops_only_a_pipe_and_only_once_it_is_full() {
    let folder = folder();
    folder.run("huff --long=31 in").succeeds();
    folder.run("cat in.huf | huff -t --memory 4500K").fails(&["stdin", "2147483648", "4608000"]);
    folder.run("huff -dc --memory 1M in.huf | cmp - in").succeeds();
    folder.run("echo hi | huff --long | (ulimit -v 180000; huff -t)").succeeds();
}

#[test]
fn rsyncable_gets_a_warning() {
    folder()
        .run("huff --long --rsyncable in && huff -t in.huf")
        .ends(0, &["--rsyncable saves less"]);
}

#[test]
fn recover_does_not_call_intact_bytes_zeros_when_the_losses_are_too_many_to_list() {
    let folder = folder();
    let first = &folder.read("in")[..4 * MIB];
    let mut edited = first.to_vec();
    edited.iter_mut().step_by(50).for_each(|byte| *byte ^= 1);
    folder.write("in", [first, &edited].concat());
    folder
        .run("huff --long in && printf xy | dd of=in.huf bs=1 seek=999 conv=notrunc status=none")
        .succeeds();
    folder
        .run("huff recover -v in.huf out 2>&1 | tail -2 >&2")
        .ends(1, &["lost parts of", "at least"]);
    let summary =
        folder.run("huff recover -f in.huf out").ends(1, &["at least 65536 ranges", "-v"]);
    assert!(summary.stderr().lines().count() < 5);
}
