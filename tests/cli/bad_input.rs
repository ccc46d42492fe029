//! Damaged, foreign and missing inputs: one line, status 1 and no output.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use crate::support::{Folder, MIB, archive, sample};

#[track_caller]
fn assert_rejected(content: &[u8], parts: &[&str]) {
    let folder = Folder::new();
    folder.write("bad.huf", content);
    let parts = [&["bad.huf: "], parts].concat();
    folder.run("huff decompress --rm bad.huf").fails(&parts);
    folder.run("huff test bad.huf").fails(&parts);
    assert_eq!(folder.names(), ["bad.huf"]);
}

#[test]
fn damage_and_cuts_give_the_offset_and_mention_recover() {
    let mut archive = archive(&sample(2 * MIB));
    assert_rejected(&archive[..archive.len() / 2], &["offset", "huff recover"]);
    archive[5000] ^= 4;
    assert_rejected(&archive, &["offset", "huff recover"]);
}

#[test]
fn junk_after_the_last_frame_gives_its_offset() {
    let archive = huf::compress(&sample(1000));
    assert_rejected(&[&archive[..], b"junk"].concat(), &[&archive.len().to_string()]);
}

#[test]
fn an_empty_file_is_no_archive() {
    assert_rejected(b"", &["empty"]);
    Folder::new().run("huff -d < /dev/null").fails(&["stdin", "empty"]);
}

#[test]
fn other_formats_are_named_whatever_the_suffix() {
    // How each tool's output begins for the input `hi`.
    let formats: [(&str, &[u8]); 6] = [
        ("gzip", b"\x1f\x8b\x08\0\0\0\0\0\0\x03\xcb\xc8\x04\0"),
        ("zstd", b"\x28\xb5\x2f\xfd\x04\x58\x11\0\0hi\xfa\x38"),
        ("xz", b"\xfd7zXZ\0\0\x04\xe6\xd6\xb4\x46\x02\0"),
        ("bzip2", b"BZh91AY&SY\x9a\x89\xb4\x22"),
        ("lz4", b"\x04\x22\x4d\x18\x64\x40\xa7\x02\0\0\x80hi"),
        ("zip", b"PK\x03\x04\x2d\0\x08\0\x08\0"),
    ];
    for (format, content) in formats {
        assert_rejected(content, &[format]);
        let folder = Folder::new();
        folder.write("data.other", content);
        folder.run("huff decompress data.other").fails(&[format]);
        folder.run("huff list data.other").fails(&[format]);
    }
}

#[test]
fn an_archive_mangled_as_text_is_an_error() {
    let archive = huf::compress(&sample(200_000));
    let utf16 = archive.iter().flat_map(|&byte| [byte, 0]);
    assert_rejected(&[0xff, 0xfe].into_iter().chain(utf16).collect::<Vec<u8>>(), &["UTF-16"]);
    let lines: Vec<&[u8]> = archive.split(|&byte| byte == b'\n').collect();
    assert_rejected(&lines.join(&b"\r\n"[..]), &["text-mode"]);
    let without_returns: Vec<u8> = archive.into_iter().filter(|&byte| byte != b'\r').collect();
    assert_rejected(&without_returns, &["text-mode"]);
}

#[test]
fn inputs_that_give_no_name_for_the_output() {
    let (folder, _) = Folder::with_archive("archive", 1000);
    folder.run("huff decompress archive").fails(&["archive", ".huf", "-c"]);
    folder.run("ln -s /dev/null null; huff compress null").fails(&["null", "-c"]);
    folder.run("mkdir sub; huff compress sub").fails(&["sub", "folder", "-r"]);
    folder.run("huff compress missing").fails(&["missing", "No such file"]);
    assert_eq!(folder.names(), ["archive", "null", "sub"]);
}

#[test]
fn odd_names_work_and_are_shown_as_text() {
    let folder = Folder::new();
    folder.write(OsStr::from_bytes(b"a\x1b[2J\n\xff\xc2\x9b"), "content");
    let shown = r"a\x1b[2J\n\xff\u{9b}";
    folder.run("huff compress -v --rm a*").ends(0, &[shown]);
    assert!(folder.run("huff list a*").succeeds().text().contains(shown));
    folder.run("huff decompress a* && huff decompress a*.huf").fails(&[shown]);

    let json = folder.run("huff list --json a*.huf").succeeds();
    assert!(json.text().contains("\"a\\u001b[2J\\n\u{fffd}\\u009b.huf\""), "{}", json.text());
    let usage = folder.run("huff compress $'--\\e]0;title\\a\\r'").ends(2, &[]);
    assert!(!usage.stderr().contains(['\x1b', '\x07', '\r']));
}
