//! Being interrupted.

use std::os::unix::process::ExitStatusExt;

use rustix::process::Signal;

use crate::support::refuse::{with_each_kind_of_draft, without_unnamed_files};
use crate::support::{Folder, Outcome, send};

#[test]
fn a_signal_leaves_nothing_and_is_the_cause_of_death() {
    with_each_kind_of_draft(|| {
        for signal in [Signal::INT, Signal::TERM, Signal::HUP] {
            let folder = Folder::new();
            folder.write("out.huf", "old");
            let (mut child, _) = folder.start_and_feed("huff compress -f -o out.huf");
            let _still_open = child.stdin.take();
            send(signal, &child);
            assert_eq!(child.wait().unwrap().signal(), Some(signal.as_raw()));
            assert_eq!(folder.names(), ["out.huf"]);
            assert_eq!(folder.read("out.huf"), b"old");
        }
    });
}

#[test]
fn input_that_ends_with_the_signal_is_not_taken_for_complete() {
    with_each_kind_of_draft(|| {
        let folder = Folder::new();
        let (child, _) = folder.start_and_feed("huff compress -o out.huf");
        send(Signal::INT, &child);
        assert_eq!(Outcome::of(child).0.status.signal(), Some(libc::SIGINT));
        assert!(folder.names().is_empty());
    });
}

#[test]
fn sigkill_never_leaves_a_partial_file_under_the_final_name() {
    let names_after_kill = || {
        let folder = Folder::new();
        let (mut child, _) = folder.start_and_feed("huff compress -o out.huf");
        child.kill().unwrap();
        child.wait().unwrap();
        folder.names()
    };
    assert!(names_after_kill().is_empty());
    let left = without_unnamed_files(names_after_kill);
    assert!(left.len() == 1 && left[0].to_str().unwrap().starts_with(".huff-"), "{left:?}");
}

#[test]
fn a_signal_that_was_ignored_at_the_start_stays_ignored() {
    with_each_kind_of_draft(|| {
        let folder = Folder::new();
        let (child, data) = folder.start_and_feed("nohup huff compress -o out.huf");
        send(Signal::HUP, &child);
        Outcome::of(child).succeeds();
        assert!(folder.unpack("out.huf") == data);
    });
}
