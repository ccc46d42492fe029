//! Reading other compressors' files, and `huff convert`.

use std::fs::File;
use std::os::unix::fs::MetadataExt;

use crate::support::{Folder, MIB, sample};

/// What each program writes for `hi` and a newline.
const FILES: [(&str, &[u8]); 4] = [
    ("gz", b"\x1f\x8b\x08\0\0\0\0\0\0\x03\xcb\xc8\xe4\x02\0zzo\xed\x03\0\0\0"),
    ("zst", b"\x28\xb5\x2f\xfd\x04X\x19\0\0hi\x0a\x34\x3dP\x92"),
    ("xz", b"\xfd\x37zXZ\0\0\x04\xe6\xd6\xb4\x46\x02\0\x21\x01\x16\0\0\0t\x2f\xe5\xa3\x01\0\x02hi\x0a\0\0\xfb\x7b\xe8\xe8\x2aX\x43O\0\x01\x1b\x03\x0b\x2f\xb9\x10\x1f\xb6\xf3\x7d\x01\0\0\0\0\x04YZ"),
    ("bz2", b"\x42Zh\x39\x31\x41Y\x26SY\x1d\x5eY\xd5\0\0\0\xc1\0\0\x10\0\x60\x20\0\x21\x98\x19\x84\x61w\x24S\x85\x09\x01\xd5\xe5\x9dP"),
];
const GZIP: &[u8] = FILES[0].1;

fn listing(folder: &Folder, name: &str) -> huf::Listing {
    huf::list(File::open(folder.path(name)).unwrap()).unwrap()
}

#[test]
fn joined_files_are_read_by_their_content_from_files_and_pipes() {
    let folder = Folder::new();
    for (extension, content) in FILES {
        folder.write("in", content.repeat(2));
        for way in ["in", "< in", "< <(head -c 3 in; sleep 0.15; tail -c +4 in)"] {
            for flags in ["-dc", "-dc --pass-through"] {
                assert_eq!(
                    folder.run(&format!("huff {flags} {way}")).succeeds().text(),
                    "hi\nhi\n"
                );
            }
        }
        folder.run("huff test in && cat in | huff -t").succeeds();
        assert_eq!(folder.run("cat in | huff convert -q | huff -d").succeeds().text(), "hi\nhi\n");
        for command in ["decompress -c", "test", "convert"] {
            folder
                .run(&format!("huff {command} --max-output 5 in"))
                .fails(&["in: ", "--max-output"]);
        }
        folder.run(&format!("mv in a.{extension} && huff -df --rm a.*")).succeeds();
        assert_eq!((folder.names(), folder.read("a")), (vec!["a".into()], b"hi\nhi\n".to_vec()));
    }
}

#[test]
fn a_cut_or_damaged_source_or_junk_gives_no_output() {
    let folder = Folder::new();
    for (extension, content) in FILES {
        let name = format!("a.{extension}");
        let cut = (0..content.len()).map(|length| content[..length].to_vec());
        let mut flipped = content.to_vec();
        flipped[content.len() - 2] ^= 1;
        let junk = [&b"x"[..], b"\0\0\0\0junk", &content[..1], &content[..12]];
        for bad in cut.chain([flipped]).chain(junk.map(|junk| [content, junk].concat())) {
            folder.write(&name, bad);
            folder.run("huff convert --rm a.*").fails(&[&name]);
            assert_eq!(folder.names(), [&*name]);
        }
        folder.run("huff test a.*").fails(&[&name]);
        folder.run("huff convert -c a.* | huff -t").ends(1, &[&name, "stdin"]);
        folder.run("head -c 20 a.* | huff convert --flush-after 1 -o live.huf").fails(&["stdin"]);
        folder.run("head -c 20 a.* | huff convert --flush-after 1 | huff -t").ends(1, &["stdin"]);
        assert_eq!(folder.names(), [&*name]);
        folder.run("rm a.*").succeeds();
    }
    folder.write("padded", [GZIP, &[0; 1000]].concat());
    assert_eq!(folder.run("huff -dc padded").succeeds().text(), "hi\n");
}

#[test]
fn zstd_frames_are_skipped_or_held_to_their_stated_size() {
    let folder = Folder::new();
    let (skippable, frame) = (&b"\x5e\x2a\x4d\x18\x02\0\0\0ab"[..], FILES[1].1);
    folder.write("in", [skippable, frame, skippable].concat());
    assert_eq!(folder.run("huff -dc in").succeeds().text(), "hi\n");
    folder.write("in", [frame, &skippable[..9]].concat());
    folder.run("huff -t in").fails(&["cut short"]);
    // This frame has no checksum, and states 4 bytes.
    folder.write("in", b"\x28\xb5\x2f\xfd\x20\x04\x19\0\0hi\n");
    folder.run("huff -t in").fails(&["size"]);
}

#[test]
fn windows_are_held_to_the_memory_limit() {
    let folder = Folder::new();
    for (_, content) in &FILES[1..3] {
        folder.write("in", content);
        folder.run("huff -t --memory 1M in").fails(&["--memory"]);
        folder.run("huff -t --memory 8M in").succeeds();
    }
}

#[test]
fn a_folder_is_converted_and_its_other_files_are_left_alone() {
    let folder = Folder::new();
    for name in ["a.gz", "b.tgz", "c.svgz"] {
        folder.write(name, GZIP);
    }
    folder.write("plain", "text");
    folder.run("huff plain && huff -tr . && chmod 640 a.gz && touch -d @1000 a.gz").succeeds();
    folder.run("huff convert -r .").ends(0, &["2 files converted: 46 B -> "]);
    folder.run("huff convert -r .").ends(0, &["0 files converted"]);
    folder.run("huff convert -r --rm .").ends(1, &["a.huf: already exists"]);
    folder.run("huff convert -rf --rm .").ends(0, &["2 files converted"]);
    folder.run("huff convert --rm plain").ends(0, &["plain: ", "left alone"]);
    assert_eq!(folder.names(), ["a.huf", "b.tar.huf", "c.svgz", "plain", "plain.huf"]);
    assert_eq!(folder.unpack("b.tar.huf"), b"hi\n");
    let metadata = folder.metadata("a.huf");
    assert_eq!((metadata.mode() & 0o777, metadata.mtime()), (0o640, 1000));
    folder.write("d/e.gz", GZIP);
    folder.run("huff -dr d && test ! -e d/e").succeeds();
}

#[test]
fn an_archive_is_converted_in_place_and_keeps_its_parity_and_window() {
    let folder = Folder::new();
    let data = sample(MIB / 4).repeat(4);
    folder.write("a", &data);
    folder.run("huff -1 --rm a && touch -d @1000 a.huf").succeeds();
    folder.run("huff convert -3 --long=22 --block-size 256K --parity=5 a.huf").ends(0, &["saved"]);
    folder.run("huff convert -q --rm --block-size 256K a.huf").succeeds();
    let kept = listing(&folder, "a.huf");
    assert_eq!((kept.parity, kept.window), (Some(5), Some(1 << 22)));
    folder.run("huff convert --parity=100 a.huf").ends(0, &["larger by"]);
    folder.run("huff convert -q --parity=0 a.huf").succeeds();
    assert_eq!(listing(&folder, "a.huf").parity, None);
    assert_eq!((folder.names(), folder.metadata("a.huf").mtime()), (vec!["a.huf".into()], 1000));
    assert!(folder.unpack("a.huf") == data);
}

#[test]
fn an_archive_that_is_damaged_or_lacks_its_base_stays_as_it_is() {
    let (folder, data) = Folder::with_file("old", 200_000);
    folder.run("huff --parity old && cp old new && huff --base old new").succeeds();
    let mut damaged = folder.read("old.huf");
    damaged[1000] ^= 1;
    folder.write("bad.huf", &damaged);
    folder.run("huff convert bad.huf").fails(&["huff repair bad.huf"]);
    assert!(folder.read("bad.huf") == damaged);
    folder.run("huff convert new.huf").fails(&["--base"]);
    folder.run("huff convert --base old.huf old.huf").fails(&["is the base"]);
    let unnamed = "cp old gone; exec 7< gone; rm gone; huff convert --base /dev/fd/7 old.huf";
    folder.run(unnamed).fails(&["the base has no name"]);
    assert!(folder.unpack("old.huf") == data);
    folder.run("huff convert -9 --base old new.huf").ends(0, &["new.huf now depends on the base"]);
    folder.run("huff -dc --base old new.huf | cmp - new").succeeds();
}

#[test]
fn another_base_is_refused_and_not_ignored() {
    let (folder, _) = Folder::with_file("sun", 200_000);
    let chain = "cp sun mon; echo >> mon; cp mon tue; echo >> tue; cp sun other; echo 1 >> other
        huff sun && huff --base sun.huf mon && huff --base mon.huf tue";
    folder.run(chain).succeeds();
    let before = folder.read("tue.huf");
    for flags in ["--base sun.huf", "--base sun.huf -o new.huf", "--base mon.huf --base other"] {
        folder
            .run(&format!("huff convert -9 {flags} tue.huf"))
            .fails(&["tue.huf: its base is mon.huf"]);
    }
    assert!(folder.read("tue.huf") == before);
    for flags in ["", "--base .", "--base mon.huf", "--base sun.huf --base mon.huf"] {
        folder.run(&format!("huff convert -qf {flags} tue.huf -o new.huf")).succeeds();
        folder.run("huff -dc new.huf | cmp - tue").succeeds();
    }
}

#[test]
fn compressing_as_it_is_gives_one_hint_and_a_base_a_warning() {
    let folder = Folder::new();
    folder.write("a.gz", GZIP);
    folder.write("b.gz", GZIP);
    let outcome = folder.run("huff a.gz b.gz").ends(0, &["a.gz: ", "huff convert"]);
    assert_eq!((outcome.stderr().lines().count(), &*folder.unpack("b.gz.huf")), (1, GZIP));
    assert_eq!(folder.run("cat a.gz | huff | huff -d").ends(0, &["huff convert"]).bytes(), GZIP);
    folder.run("echo hi | huff --base a.gz").ends(0, &["a.gz: ", "contents are not seen"]);
}

#[test]
#[ignore = "needs gzip, pigz, zstd, pzstd, xz and bzip2"]
fn what_the_real_programs_write_is_converted() {
    let folder = Folder::new();
    folder.run("{ head -c 300000 /bin/bash; seq 50000; } > in").succeeds();
    for program in [
        "gzip -c in",
        "pigz -i -b 32 -C comment < in",
        "zstd -19 -c in",
        "zstd --no-check --long=28 < in",
        "pzstd -1 -p 2 < in",
        "xz -1 -T2 --block-size=100000 -C sha256 < in",
        "xz --x86 --delta=dist=2 --lzma2=preset=1 -C crc32 < in",
        "xz --arm64 --lzma2=preset=0 -C none < in",
        "bzip2 -1 < in",
    ] {
        let line =
            format!("{program} > x; cat x x | huff convert -q | huff -d | cmp - <(cat in in)");
        folder.run(&line).succeeds();
        folder.run("head -c -9 x | huff -t").fails(&["stdin: cannot be read as"]);
    }
}
