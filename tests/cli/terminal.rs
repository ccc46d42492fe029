//! What a person at a terminal sees, on a real pseudo-terminal.

use std::fs::File;
use std::io::{Read, Write};
use std::process::Child;

use rustix::fs::{Mode, OFlags};
use rustix::pty::{self, OpenptFlags};

use crate::support::{Folder, wait_until};

/// A shell command with a terminal as stdin, stdout and stderr.
struct Session {
    screen: File,
    child: Child,
}

impl Session {
    fn start(folder: &Folder, line: &str) -> Self {
        let screen = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC);
        let screen = screen.unwrap();
        pty::unlockpt(&screen).unwrap();
        let name = pty::ptsname(&screen, Vec::new()).unwrap();
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
        let terminal = File::from(rustix::fs::open(name, flags, Mode::empty()).unwrap());
        let mut command = folder.command(line);
        command.env("TERM", "xterm").env_remove("NO_COLOR").env_remove("CLICOLOR");
        command.stdin(terminal.try_clone().unwrap()).stdout(terminal.try_clone().unwrap());
        Self { screen: screen.into(), child: command.stderr(terminal).spawn().unwrap() }
    }

    fn wait_for(&mut self, text: &str) {
        let mut shown = Vec::new();
        wait_until(|| {
            let mut buffer = [0; 4096];
            let length = self.screen.read(&mut buffer).unwrap();
            shown.extend(&buffer[..length]);
            String::from_utf8_lossy(&shown).contains(text)
        });
    }

    /// The status, and what has been shown since the last look.
    fn finish(mut self) -> (i32, String) {
        let mut shown = Vec::new();
        // The end of a pseudo-terminal shows as an error.
        let _ = self.screen.read_to_end(&mut shown);
        (self.child.wait().unwrap().code().unwrap(), String::from_utf8_lossy(&shown).into_owned())
    }
}

#[track_caller]
fn assert_shows(folder: &Folder, line: &str, status: i32, parts: &[&str]) -> String {
    let (ended, shown) = Session::start(folder, line).finish();
    assert!(ended == status && parts.iter().all(|part| shown.contains(part)), "{ended}: {shown}");
    shown
}

#[test]
fn compressed_bytes_go_to_or_from_a_terminal_only_by_force() {
    let (folder, _) = Folder::with_file("in", 100);
    for line in ["huff compress -c in", "huff < in", "huff compress", "huff -d", "huff decompress"]
    {
        assert_shows(&folder, line, 1, &["terminal", "-f"]);
    }
    for line in ["huff test", "huff list", "huff recover - out", "huff train in -o -"] {
        assert_shows(&folder, line, 1, &["terminal"]);
    }
    assert!(!assert_shows(&folder, "huff -f < in", 0, &[]).is_empty());

    let mut session = Session::start(&folder, "huff -df");
    session.screen.write_all(b"typed by hand\n\x04\x04").unwrap();
    let (status, shown) = session.finish();
    assert!(status == 1 && !shown.contains("terminal"), "{shown}");
}

#[test]
fn bare_huff_shows_help() {
    let folder = Folder::new();
    assert_shows(&folder, "huff", 2, &["Usage:", "decompress"]);
}

#[test]
fn there_is_one_closing_line_unless_quiet() {
    let (folder, _) = Folder::with_file("in", 2048);
    let shown = assert_shows(&folder, "huff compress in", 0, &["in: 2.00 KiB -> ", "%", "in.huf"]);
    assert_eq!(shown.lines().count(), 1);
    let ratio = format!("({:.1}%)", folder.read("in.huf").len() as f64 / 20.48);
    assert!(shown.contains(&ratio), "{shown}");
    assert_shows(&folder, "huff test in.huf", 0, &["intact", &ratio]);
    assert_shows(&folder, "huff decompress in.huf back", 0, &["-> 2.00 KiB", &ratio, "wrote back"]);
    let shown = assert_shows(&folder, "cp in two; huff compress -fm in two", 0, &["2 files"]);
    assert_eq!(shown.lines().count(), 1);
    for line in ["huff compress -qf in", "huff < in > out", "huff decompress -c in.huf | cmp - in"]
    {
        assert_eq!(assert_shows(&folder, line, 0, &[]), "");
    }
}

#[test]
fn off_a_terminal_verbose_gives_the_lines_and_quiet_drops_warnings() {
    let (folder, _) = Folder::with_file("a", 100);
    folder.run("cp a b; huff compress -vm a b").ends(0, &["wrote a.huf", "wrote b.huf", "2 files"]);
    folder.run("huff compress -q --rm -c a").succeeds();
    folder.run("huff compress -q a").fails(&["a.huf"]);
}

#[test]
fn long_work_shows_bytes_rate_and_time_left() {
    let folder = Folder::new();
    let file = File::create(folder.path("hole")).unwrap();
    file.set_len(1 << 40).unwrap();
    let mut session = Session::start(&folder, "huff compress hole");
    session.wait_for("/1.00 TiB");
    session.wait_for(" left");
    file.set_len(0).unwrap();
    assert!(session.finish().1.contains("wrote hole.huf"));

    let line = "while [ ! -e stop ]; do echo; sleep 0.02; done | huff compress -o out";
    let mut session = Session::start(&folder, line);
    session.wait_for("B/s");
    folder.write("stop", "");
    let (status, shown) = session.finish();
    assert!(status == 0 && !shown.contains(" left"), "{shown}");
}

#[test]
fn no_progress_hides_the_bar_and_keeps_the_closing_line() {
    let folder = Folder::new();
    let line = "for _ in {1..50}; do echo; sleep 0.02; done | huff compress --no-progress -o out";
    let shown = assert_shows(&folder, line, 0, &["wrote out"]);
    assert!(!shown.contains("B/s"), "{shown}");
}

#[test]
fn no_color_is_honoured() {
    let folder = Folder::new();
    assert_shows(&folder, "huff --help", 0, &["\x1b["]);
    assert!(!assert_shows(&folder, "NO_COLOR=1 huff --help", 0, &["Usage:"]).contains('\x1b'));
}
