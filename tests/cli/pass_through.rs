//! `--pass-through`.

use crate::support::{Folder, MIB, archive, sample};

/// The ways to hand over the file `in`.
const WAYS: [&str; 3] = ["in", "< in", "< <(cat in)"];

#[test]
fn plain_files_and_archives_come_out_in_order() {
    let folder = Folder::new();
    folder.write("logs/a.log", "new\n");
    folder.write("logs/a.log.2.huf", archive(b"old\n"));
    for line in [
        "huff -dcf --pass-through logs/*",
        "huff decompress -c --pass-through logs/*",
        "huff -drc --pass-through logs",
        "cat logs/*.huf | huff -dc --pass-through logs/a.log -",
        "cat logs/a.log | huff --pass-through | huff -dc --pass-through - logs/*.huf",
    ] {
        assert_eq!(folder.run(line).succeeds().text(), "new\nold\n", "{line}");
    }
    folder.run("huff -d --pass-through logs/a.log").fails(&["does not end in .huf", "-c"]);
    folder.run("huff -t --pass-through logs/a.log").fails(&["not a .huf archive"]);
}

#[test]
fn without_the_flag_a_plain_file_is_an_error_that_names_it() {
    let (folder, data) = Folder::with_archive("a.log.2.huf", 100);
    folder.write("a.log", "new\n");
    let outcome = folder.run("huff -dcf a.log a.log.2.huf").fails(&["a.log: not a .huf archive"]);
    assert_eq!(outcome.bytes(), data);
    folder.run("echo text | huff -d").fails(&["stdin: not a .huf archive"]);
    folder.run("tail -c +2 a.log.2.huf > in.huf; huff -dc in.huf").fails(&["huff recover"]);
}

#[test]
fn whatever_never_was_an_archive_is_copied_exactly() {
    let folder = Folder::new();
    let (long, zeros) = (sample(17 * MIB), vec![0; 1000]);
    let short: [&[u8]; 7] = [
        b"",
        b"x",
        b"H\r\nHe\r\n",
        b"pH\r\n7.0\r\n",
        b"\x89PNG\r\n\x1a\n",
        b"BZh, said he",
        b"\x89H\x93c\n",
    ];
    for data in short.into_iter().chain([&long[..], &zeros[..]]) {
        folder.write("in", data);
        for way in WAYS {
            let copy = folder.run(&format!("huff -qdc --pass-through {way}")).succeeds();
            assert!(copy.bytes() == data, "{} bytes, {way}", data.len());
        }
    }
    folder.write("a.huf", archive(&sample(2 * MIB)));
    folder.run("tar -cf in a.huf && huff -dc --pass-through in | cmp - in").succeeds();
}

#[track_caller]
fn assert_refused(folder: &Folder, damaged: &[u8], what: &str) {
    folder.write("in", damaged);
    for way in ["in", "< <(cat in)"] {
        let outcome = folder.run(&format!("huff -dc --pass-through {way}"));
        assert_eq!((outcome.0.status.code(), outcome.bytes().len()), (Some(1), 0), "{what}, {way}");
    }
}

#[test]
fn a_cut_mangled_or_damaged_archive_is_never_copied() {
    let folder = Folder::new();
    // One is a compact frame, and the other has blocks and an end record.
    for whole in [archive(&sample(500)), archive(&sample(MIB + 500))] {
        for count in 1..=5 {
            assert_refused(&folder, &whole[..count], "cut");
            assert_refused(&folder, &whole[count..], "start missing");
            assert_refused(&folder, &[&vec![0; count], &whole[count..]].concat(), "start zeroed");
            let mut flipped = whole[..20].to_vec();
            flipped[count - 1] ^= 0x10;
            assert_refused(&folder, &flipped, "flipped and cut");
        }
        assert_refused(&folder, &whole[1..20], "cut at both ends");
        let without_cr: Vec<u8> = whole.iter().copied().filter(|&byte| byte != b'\r').collect();
        assert_refused(&folder, &without_cr, "line ends changed");
        assert_refused(&folder, String::from_utf8_lossy(&whole).as_bytes(), "read as UTF-8");
        assert_refused(&folder, &[b"Welcome to host\n", &whole[..]].concat(), "text in front");
    }
    let whole = archive(&sample(MIB + 500));
    assert_refused(&folder, &[&[0; 4096], &whole[4096..]].concat(), "first sector lost");
    folder.run("huff -dc --pass-through in").fails(&["in: corrupt", "huff recover"]);
    folder.write("in", [&vec![0; 9 * MIB], &whole[4096..]].concat());
    folder.run("huff -dc --pass-through in").fails(&["in: corrupt"]);
}

#[test]
fn a_file_that_is_named_like_an_archive_is_never_copied() {
    let folder = Folder::new();
    folder.write("emptied.huf", "");
    folder.write("wiped.hz", [0; 100]);
    for name in ["emptied.huf", "wiped.hz"] {
        let line = format!("huff -d --rm --pass-through -S .hz {name}");
        folder.run(&line).fails(&[name, "not a .huf archive"]);
    }
    assert_eq!(folder.names(), ["emptied.huf", "wiped.hz"]);
}

#[test]
fn another_compressors_file_is_copied_with_a_warning() {
    let folder = Folder::new();
    for (start, format) in [(&b"\x04\x22\x4d\x18"[..], "lz4"), (b"7z\xbc\xaf\x27\x1c", "7z")] {
        folder.write("log.2", start);
        for line in ["huff -dc --pass-through log.2", "cat log.2 | huff -dc --pass-through"] {
            assert_eq!(folder.run(line).ends(0, &["warning: ", format]).bytes(), start);
        }
    }
}
