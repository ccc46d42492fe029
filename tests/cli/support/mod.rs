//! A scratch folder to run `huff` in, sample data, and checks on how a run ended.

pub mod refuse;

use std::ffi::OsString;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use rustix::process::{Pid, Signal, kill_process};
use tempfile::TempDir;

use crate::strict::strict;

pub const HUFF: &str = env!("CARGO_BIN_EXE_huff");
pub const MIB: usize = 1 << 20;

/// Compressible bytes that never repeat, so that a misplaced block shows.
pub fn sample(length: usize) -> Vec<u8> {
    let mut state = 0x9e37_79b9_7f4a_7c15_u64 ^ length as u64;
    let next_byte = |_| {
        state ^= state << 13;
        state ^= state >> 7;
        state ^= state << 17;
        b"eeeetttaaoin sh\n"[(state >> 60) as usize]
    };
    (0..length).map(next_byte).collect()
}

/// At level 2, whose blocks hold 1 MiB.
pub fn archive(data: &[u8]) -> Vec<u8> {
    let mut archive = Vec::new();
    let options = huf::Options::new().level(huf::Level::new(2).unwrap());
    huf::Compressor::new(&strict(&options)).compress(data, &mut archive);
    archive
}

pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// A folder with one file of sample data, and that data.
    pub fn with_file(name: &str, length: usize) -> (Self, Vec<u8>) {
        let (folder, data) = (Self::new(), sample(length));
        folder.write(name, &data);
        (folder, data)
    }

    /// A folder with one archive of sample data, and that data.
    pub fn with_archive(name: &str, length: usize) -> (Self, Vec<u8>) {
        let (folder, data) = (Self::new(), sample(length));
        folder.write(name, archive(&data));
        (folder, data)
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, content: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    pub fn read(&self, name: impl AsRef<Path>) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// The original of an archive in the folder.
    pub fn unpack(&self, name: impl AsRef<Path>) -> Vec<u8> {
        huf::decompress(&self.read(name)).unwrap()
    }

    pub fn metadata(&self, name: &str) -> fs::Metadata {
        fs::symlink_metadata(self.path(name)).unwrap()
    }

    /// Everything at the top of the folder, hidden or not, in order.
    pub fn names(&self) -> Vec<OsString> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name()).collect();
        names.sort();
        names
    }

    /// A shell command in the folder, with `huff` on the path and every signal at its default.
    pub fn command(&self, line: &str) -> Command {
        let mut path = vec![Path::new(HUFF).parent().unwrap().to_owned()];
        path.extend(env::split_paths(&env::var_os("PATH").unwrap()));
        let mut command = Command::new("env");
        command.args(["--default-signal", "bash", "-o", "pipefail", "-c", line]);
        command.current_dir(self.0.path()).env("PATH", env::join_paths(path).unwrap());
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, line: &str) -> Outcome {
        Outcome::of(self.command(line).spawn().unwrap())
    }

    /// Starts one program with a pipe as stdin. The child is that program, not a shell.
    pub fn start(&self, line: &str) -> Child {
        self.command(&format!("exec {line}")).stdin(Stdio::piped()).spawn().unwrap()
    }

    /// Starts a program and feeds it more than a pipe holds, so that it is known to be at work.
    pub fn start_and_feed(&self, line: &str) -> (Child, Vec<u8>) {
        let (mut child, data) = (self.start(line), sample(3 * MIB));
        child.stdin.as_mut().unwrap().write_all(&data).unwrap();
        (child, data)
    }
}

pub struct Outcome(pub Output);

impl Outcome {
    /// Closes the child's stdin and waits for it to end.
    pub fn of(child: Child) -> Self {
        Self(child.wait_with_output().unwrap())
    }

    pub fn stderr(&self) -> &str {
        str::from_utf8(&self.0.stderr).unwrap()
    }

    pub fn text(&self) -> &str {
        str::from_utf8(&self.0.stdout).unwrap()
    }

    pub fn bytes(&self) -> &[u8] {
        &self.0.stdout
    }

    /// Asserts status 0 and nothing on stderr.
    #[track_caller]
    pub fn succeeds(self) -> Self {
        assert_eq!((self.0.status.code(), self.stderr()), (Some(0), ""));
        self
    }

    /// Asserts status 1 and one line on stderr that has all of `parts`.
    #[track_caller]
    pub fn fails(self, parts: &[&str]) -> Self {
        assert_eq!(self.stderr().lines().count(), 1, "{}", self.stderr());
        self.ends(1, parts)
    }

    /// Asserts the status, and that stderr has all of `parts`.
    #[track_caller]
    pub fn ends(self, status: i32, parts: &[&str]) -> Self {
        assert_eq!(self.0.status.code(), Some(status), "{}", self.stderr());
        for part in parts {
            assert!(self.stderr().contains(part), "no {part:?} in: {}", self.stderr());
        }
        self
    }
}

pub fn send(signal: Signal, child: &Child) {
    kill_process(Pid::from_child(child), signal).unwrap();
}

/// Waits for something that is bound to happen. The limit only turns a hang into a failure.
#[track_caller]
pub fn wait_until(mut condition: impl FnMut() -> bool) {
    let started = Instant::now();
    while !condition() {
        assert!(started.elapsed() < Duration::from_secs(120), "it never happened");
        thread::sleep(Duration::from_millis(2));
    }
}
