//! What the command must do on every system, tested with no shell and no other program.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::thread;

use tempfile::TempDir;

/// A folder with these files, each holding its own name.
fn folder_with(names: &[&str]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for name in names {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, name).unwrap();
    }
    folder
}

/// Every file in and below the folder, hidden or not, in order.
fn names(folder: &TempDir) -> Vec<String> {
    let entries = walkdir::WalkDir::new(folder).sort_by_file_name().into_iter();
    let name =
        |path: &Path| path.strip_prefix(folder).unwrap().to_str().unwrap().replace('\\', "/");
    let files = entries.map(Result::unwrap).filter(|entry| entry.file_type().is_file());
    files.map(|file| name(file.path())).collect()
}

fn huff(folder: &TempDir, line: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_huff"));
    command.args(line.split_whitespace()).current_dir(folder);
    command
}

/// Asserts the status, and that stderr has `message`, or is empty if that is.
#[track_caller]
fn assert_ends(command: &mut Command, status: i32, message: &str) {
    let output = command.output().unwrap();
    let stderr = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(status), "{command:?}: {stderr}");
    assert!(stderr.contains(message) && stderr.is_empty() == message.is_empty(), "{stderr}");
}

/// More than a pipe holds, with the bytes that text mode would change, and a hole at each end.
fn sample() -> Vec<u8> {
    let lines = (0..200_000).flat_map(|number| format!("{number}\r\n\x1a\n").into_bytes());
    [vec![0; 1 << 20], lines.collect(), vec![0; 1 << 20]].concat()
}

#[test]
fn a_file_comes_back_with_its_time_and_stays_read_only() {
    let (folder, data) = (folder_with(&[]), sample());
    let path = folder.path().join("größe");
    fs::write(&path, &data).unwrap();
    let before = fs::metadata(&path).unwrap();
    let mut permissions = before.permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&path, permissions).unwrap();

    assert_ends(&mut huff(&folder, "größe"), 0, "");
    assert_ends(&mut huff(&folder, "größe"), 1, "größe.huf: already exists");
    assert_ends(&mut huff(&folder, "-f --rm größe"), 0, "");
    assert_eq!(names(&folder), ["größe.huf"]);
    assert_ends(&mut huff(&folder, "-d --rm größe.huf"), 0, "");
    assert_eq!(names(&folder), ["größe"]);
    let after = fs::metadata(&path).unwrap();
    assert!(fs::read(&path).unwrap() == data && after.permissions().readonly());
    assert_eq!(after.modified().unwrap(), before.modified().unwrap());
}

#[test]
fn pipes_carry_every_byte() {
    let (folder, data) = (folder_with(&[]), sample());
    let mut compress =
        huff(&folder, "compress").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut original, archive) = (compress.stdin.take().unwrap(), compress.stdout.take().unwrap());
    let feeder = thread::spawn(move || original.write_all(&sample()).unwrap());
    let output = huff(&folder, "decompress").stdin(archive).output().unwrap();
    feeder.join().unwrap();
    assert!(compress.wait().unwrap().success() && output.status.success());
    assert!(output.stdout == data && output.stderr.is_empty());
}

#[test]
fn a_base_restores_the_file_and_is_neither_replaced_nor_removed() {
    let (folder, old) = (folder_with(&[]), sample());
    let new = [b"a preface", &old[..]].concat();
    fs::write(folder.path().join("old"), &old).unwrap();
    fs::write(folder.path().join("new"), &new).unwrap();
    assert_ends(&mut huff(&folder, "--base old -f new -o ./old"), 1, "same file as the base");
    assert_ends(&mut huff(&folder, "--base old --rm new"), 0, "depends on the base old");
    assert_ends(&mut huff(&folder, "-d new.huf"), 1, "name it with --base");
    assert_ends(&mut huff(&folder, "-d --base old --rm new.huf"), 0, "");
    assert_eq!(names(&folder), ["new", "old"]);
    assert!(fs::read(folder.path().join("new")).unwrap() == new);
}

#[test]
fn the_null_device_is_no_file() {
    let folder = folder_with(&["a"]);
    let null = if cfg!(windows) { "NUL" } else { "/dev/null" };
    assert_ends(huff(&folder, "compress").stdin(Stdio::null()).stdout(Stdio::null()), 0, "");
    assert_ends(&mut huff(&folder, &format!("--rm a -o {null}")), 0, "a: not removed");
    assert_eq!(names(&folder), ["a"]);
}

#[test]
fn a_tree_is_replaced_by_its_archives_and_back() {
    let originals = ["tree/a", "tree/deep/b", "tree/deep/c"];
    let folder = folder_with(&originals);
    assert_ends(&mut huff(&folder, "-r --rm tree"), 0, "");
    assert_eq!(names(&folder), originals.map(|name| format!("{name}.huf")));
    assert_ends(&mut huff(&folder, "-dr --rm tree"), 0, "");
    assert_eq!(names(&folder), originals);
    for name in originals {
        assert_eq!(fs::read_to_string(folder.path().join(name)).unwrap(), name);
    }
}

#[test]
fn the_input_is_never_the_output() {
    let folder = folder_with(&["a"]);
    let path = folder.path().join("a");
    fs::hard_link(&path, folder.path().join("link")).unwrap();
    for line in ["-f a -o a", "-f a -o ./a", "-f a -o link"] {
        assert_ends(&mut huff(&folder, line), 1, "same file");
    }
    assert_ends(huff(&folder, "-f -o link").stdin(File::open(&path).unwrap()), 1, "same file");
    let appended = File::options().append(true).open(&path).unwrap();
    assert_ends(huff(&folder, "-c link").stdout(appended), 1, "same file");
    assert_eq!(fs::read(&path).unwrap(), b"a");
    assert_ends(&mut huff(&folder, "--rm a"), 0, "");
}

#[test]
fn another_file_of_the_same_size_and_times_is_not_the_input() {
    let folder = folder_with(&["a", "b"]);
    let time = fs::metadata(folder.path().join("a")).unwrap().modified().unwrap();
    let times = fs::FileTimes::new().set_modified(time);
    #[cfg(windows)]
    let times = std::os::windows::fs::FileTimesExt::set_created(times, time);
    for name in ["a", "b"] {
        let file = File::options().write(true).open(folder.path().join(name)).unwrap();
        file.set_times(times).unwrap();
    }
    assert_ends(&mut huff(&folder, "-f a -o b"), 0, "");
    assert_eq!(huf::decompress(&fs::read(folder.path().join("b")).unwrap()).unwrap(), b"a");
}

#[test]
fn an_output_of_this_run_is_not_replaced_by_the_next() {
    let folder = folder_with(&["a", "b"]);
    assert_ends(&mut huff(&folder, "a b"), 0, "");
    assert_ends(&mut huff(&folder, "-df a.huf b.huf ./a.huf"), 1, "a: was just written");
    assert_eq!(names(&folder), ["a", "a.huf", "b", "b.huf"]);
}
