//! Inherited descriptors that are shared, closed, non-blocking or stalled.

use std::fs;
use std::io::{self, Read, Write};
use std::net::Shutdown;
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::process::Child;

use rustix::io::{ioctl_fionbio, ioctl_fionread};
use rustix::pipe::fcntl_getpipe_size;

use crate::support::refuse::failing_at;
use crate::support::{Folder, MIB, Outcome, sample, wait_until};

/// Waits until huff itself runs in `child` and has nothing to do, or has ended.
fn wait_until_idle(child: &Child) {
    wait_until(|| {
        let status = fs::read_to_string(format!("/proc/{}/stat", child.id())).unwrap();
        status.contains("(huff) S") || status.contains(") Z")
    });
}

#[test]
fn a_named_descriptor_shares_its_position_with_other_writers() {
    let folder = Folder::new();
    folder.write("a.huf", huf::compress(b"middle\n"));
    folder.run("ln -s /dev/stdout near && ln -s near far").succeeds();
    for name in ["/dev/stdout", "/dev/fd/3", "/proc/self/fd/3", "far"] {
        let line = format!("{{ echo A; huff decompress a.huf {name}; echo Z; }} > out 3>&1");
        folder.run(&line).succeeds();
        assert_eq!(folder.read("out"), b"A\nmiddle\nZ\n", "{name}");
    }
}

#[test]
fn a_socket_can_be_named_as_input_and_output() {
    let (folder, (mut ours, theirs)) = (Folder::new(), UnixStream::pair().unwrap());
    ours.write_all(&huf::compress(b"there and back")).unwrap();
    ours.shutdown(Shutdown::Write).unwrap();
    let mut command = folder.command("huff decompress /dev/stdin /dev/stdout");
    command.stdin(OwnedFd::from(theirs.try_clone().unwrap())).stdout(OwnedFd::from(theirs));
    Outcome::of(command.spawn().unwrap()).succeeds();
    drop(command);
    assert_eq!(io::read_to_string(ours).unwrap(), "there and back");
}

#[test]
fn a_closed_stream_is_not_taken_for_dev_null() {
    let (folder, _) = Folder::with_archive("a.huf", 1000);
    for line in ["compress -c a.huf", "decompress a.huf /dev/stdout", "list a.huf", "man", "-V"] {
        folder.run(&format!("huff {line} >&-")).fails(&["stdout", "Bad file descriptor"]);
        // Daemons and Python open it both ways, just as Rust does for a closed stream.
        folder.run(&format!("huff {line} 1<> /dev/null")).succeeds();
    }
    folder.run("huff -o empty.huf <&-").fails(&["stdin", "Bad file descriptor"]);
    folder.run("huff -o empty.huf 0> >(cat)").fails(&["stdin", "Bad file descriptor"]);
    folder.run("huff decompress a.huf <&- >&- 2>&-").succeeds();
    assert_eq!(folder.names(), ["a", "a.huf"]);
}

#[test]
fn a_non_blocking_stdin_is_waited_for() {
    let (folder, _) = Folder::with_archive("a.huf", 1000);
    for command in ["", "-d", "--flush-after 10", "list", "recover - -", "train - -o -"] {
        let (reader, mut writer) = io::pipe().unwrap();
        ioctl_fionbio(&reader, true).unwrap();
        let child = folder.command(&format!("exec huff {command}")).stdin(reader).spawn().unwrap();
        wait_until_idle(&child);
        let sent = writer.write_all(&folder.read("a.huf"));
        drop(writer);
        assert!(!Outcome::of(child).succeeds().bytes().is_empty() && sent.is_ok());
    }
}

#[test]
fn a_non_blocking_stdout_or_stderr_is_waited_for() {
    let (folder, _) = Folder::with_archive("a.huf", MIB);
    for command in ["decompress -c a.huf", "list a.huf", "man", "test -v a.huf 2>&1"] {
        let (mut reader, mut writer) = io::pipe().unwrap();
        ioctl_fionbio(&writer, true).unwrap();
        while writer.write(&[0; 4096]).is_ok() {}
        let filled = ioctl_fionread(&reader).unwrap() as usize;
        let line = format!("exec huff {command}");
        let child = folder.command(&line).stdout(writer).spawn().unwrap();
        wait_until_idle(&child);
        let mut received = Vec::new();
        reader.read_to_end(&mut received).unwrap();
        Outcome::of(child).succeeds();
        assert!(received[filled..] == *folder.run(&line).bytes(), "{command}");
    }
}

#[test]
#[ignore = "needs strace"]
fn a_failed_write_does_not_wait_for_more_input() {
    let folder = Folder::new();
    folder.write("a", sample(2 * MIB));
    folder.write("out", "");
    let archive = folder.run("huff compress -2 -c a").succeeds().0.stdout;
    // The second write fails late enough for another thread to be waiting for a third block.
    let huff =
        format!("{}:when=2:delay_enter=500ms huff -T2", failing_at("out", "write", "ENOSPC"));
    for (flags, input) in [("-2", folder.read("a")), ("-d", archive)] {
        let mut child = folder.start(&format!("{huff} {flags} > out"));
        let mut still_open = child.stdin.take().unwrap();
        still_open.write_all(&input).unwrap();
        wait_until(|| child.try_wait().unwrap().is_some());
        Outcome::of(child).fails(&["stdout", "No space"]);
    }
}

#[test]
fn pipes_keep_their_size() {
    // Larger ones count against a quota, past which all of a user's new pipes are made tiny.
    let folder = Folder::new();
    let usual = fcntl_getpipe_size(io::pipe().unwrap().0).unwrap();
    let (mut child, _) = folder.start_and_feed("huff -2 -T4 -o >(cat > /dev/null)");
    assert_eq!(fcntl_getpipe_size(child.stdin.take().unwrap()).unwrap(), usual);
    Outcome::of(child).succeeds();
    let mut child = folder.start("huff");
    drop(child.stdin.take());
    assert!(child.wait().unwrap().success());
    assert_eq!(fcntl_getpipe_size(child.stdout.unwrap()).unwrap(), usual);
}
