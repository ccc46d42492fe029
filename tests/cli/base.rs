//! `--base`.

use std::io::{Read, Write};

use serde_json::Value;

use crate::support::{Folder, MIB, Outcome, sample};

const OLD_SIZE: usize = 200_000;

/// With `old`, with `new`, which is nearly the same, and with `a.huf`, the archive of the change.
fn folder() -> (Folder, Vec<u8>) {
    let (folder, old) = Folder::with_file("old", OLD_SIZE);
    let new = [&old[120_000..], b"something new", &old[..120_000]].concat();
    folder.write("new", &new);
    folder.run("huff compress --base old new a.huf").succeeds();
    (folder, new)
}

fn listed(folder: &Folder, line: &str) -> Value {
    serde_json::from_slice::<Value>(folder.run(line).succeeds().bytes()).unwrap()[0].take()
}

#[test]
fn a_base_serves_wherever_an_archive_is_written_or_read() {
    let (folder, new) = folder();
    assert!(folder.read("a.huf").len() < 1000);
    for line in [
        "huff decompress --base old -c a.huf",
        "huff -dc --patch-from=old a.huf",
        "huff recover --base old a.huf -",
        "huff recover --patch-from old a.huf saved && cat saved",
        "cat new | huff --patch-from old | huff -d --base old",
        "huff --base old --flush-after 5 < new | huff -d --base old",
        "huff --base old --rsyncable --verify -9c new | huff -d --base /dev/fd/3 3< old",
        "tar -I 'huff --base old' -cf t.huf new && tar -I 'huff --base old' -xOf t.huf",
    ] {
        assert!(folder.run(line).succeeds().bytes() == new, "{line}");
    }
    for input in ["a.huf", "< <(cat a.huf)"] {
        let range = folder.run(&format!("huff decompress --base old --range 80000:13 {input}"));
        assert_eq!(range.succeeds().text(), "something new");
    }
    folder.run("huff test --base old a.huf && huff -t --base old < a.huf").succeeds();
}

#[test]
fn threads_share_the_base() {
    let (folder, old) = Folder::with_file("old", 3 * MIB);
    folder.write("new", [b"a preface", &old[..]].concat());
    let line = "huff --base old -T2 --block-size 256K new && huff -dc -T2 --base old new.huf";
    assert!(folder.run(line).succeeds().bytes() == folder.read("new"));
    assert!(folder.read("new.huf").len() < 5000);
}

#[test]
fn the_lowest_levels_work_as_level_3() {
    let (folder, _) = folder();
    folder.run("huff -3 --base old new").succeeds();
    for level in ["-1", "-2"] {
        folder.run(&format!("huff {level} --base old -c new | cmp - new.huf")).succeeds();
    }
}

#[test]
fn list_shows_the_size_of_the_base() {
    let (folder, _) = folder();
    for line in ["list a.huf", "list -v a.huf", "list --base old a.huf", "-l < <(cat a.huf)"] {
        let text = folder.run(&format!("huff {line}")).succeeds();
        assert!(text.text().contains("needs a base of 200000 bytes"), "{line}");
        assert_eq!(listed(&folder, &format!("huff {line} --json"))["base_size"], OLD_SIZE);
    }
    assert_eq!(listed(&folder, "huff list -v --json a.huf")["block_list"][0]["models"][0], "base");
    assert!(!folder.run("huff -c new | huff list").succeeds().text().contains("base"));
}

#[test]
fn a_missing_or_wrong_base_is_named_and_leaves_no_output() {
    let (folder, _) = folder();
    let mut edited = folder.read("old");
    edited[1000] ^= 1;
    folder.write("edited", edited);
    let before = folder.names();
    for command in [
        "decompress a.huf out",
        "decompress --range 5:5 a.huf out",
        "test a.huf",
        "recover a.huf out",
        "-dc a.huf",
    ] {
        for (flags, parts) in [
            ("", ["huff: a.huf: needs its base", "200000 bytes", "--base"]),
            ("--base new", ["huff: new: wrong base", "200000 bytes", "a.huf"]),
            ("--base edited", ["huff: edited: wrong base", "content differs", "a.huf"]),
        ] {
            let outcome = folder.run(&format!("huff {command} {flags}")).fails(&parts);
            assert!(!outcome.stderr().contains("corrupt") && outcome.bytes().is_empty());
        }
    }
    assert_eq!(folder.names(), before);
}

#[test]
fn the_advice_for_a_damaged_archive_includes_its_base() {
    let (folder, _) = folder();
    let line = "huff -c --base old --block-size 50K new | head -c -60 > cut.huf
                huff test --base old cut.huf";
    folder.run(line).fails(&["cut.huf: truncated", "`huff recover --base old cut.huf OUTPUT`"]);
}

#[test]
fn a_base_that_cannot_be_read_by_offset_is_refused() {
    let (folder, _) = folder();
    folder.run("mkfifo fifo; mkdir folder").succeeds();
    folder.run("huff compress new out --base folder").fails(&["folder: is a folder", "base"]);
    for (base, parts) in [
        ("fifo", ["fifo: ", "seekable"]),
        ("<(echo old)", ["/dev/fd/", "seekable"]),
        ("-", ["stdin: ", "seekable"]),
        ("/dev/zero", ["/dev/zero: ", "seekable"]),
        ("missing", ["missing: ", "No such file"]),
    ] {
        for command in ["compress new out", "decompress a.huf out"] {
            folder.run(&format!("huff {command} --base {base}")).fails(&parts);
        }
    }
    assert!(!folder.path("out").exists());
}

#[test]
fn no_output_replaces_the_base_under_any_name() {
    let (folder, _) = folder();
    folder.run("ln old hard; ln -s old soft; ln old new.huf; cp a.huf old.huf").succeeds();
    for line in [
        "compress -f --base old new -o old",
        "compress -f --base soft new -o old",
        "compress -f --base soft new -o soft",
        "compress -f --base old new hard",
        "compress -fm --rm --base old new",
        "compress -c --base old new >> hard",
        "decompress -f --base old old.huf",
        "decompress -fr --rm --base old old.huf",
        "decompress -f --base old --range 0:5 a.huf soft",
        "recover -f --base old a.huf old",
    ] {
        folder.run(&format!("huff {line}")).fails(&["same file as the base"]);
    }
    assert!(folder.read("soft") == sample(OLD_SIZE));
}

#[test]
fn a_base_among_the_inputs_is_not_removed() {
    let (folder, _) = folder();
    folder.run("ln old hard; huff compress -m --rm --base old hard new old").ends(
        0,
        &["hard: not removed, because it is the base", "old: not removed, because it is the base"],
    );
    assert_eq!(folder.names(), ["a.huf", "hard", "hard.huf", "new.huf", "old", "old.huf"]);
    let line = "huff -c old > plain.huf; huff -d --rm --base plain.huf plain.huf";
    folder.run(line).ends(0, &["plain.huf: not removed, because it is the base"]);
    assert!(folder.unpack("plain.huf") == folder.read("plain"));
}

#[test]
fn a_tree_that_holds_its_base_makes_a_round_trip() {
    let (folder, new) = folder();
    folder.run("rm a.huf; cp new other; huff -r --rm --base old .").ends(
        0,
        &["./old: skipped, as it is the base", "each new archive now depends on the base old"],
    );
    assert_eq!(folder.names(), ["new.huf", "old", "other.huf"]);
    folder.run("huff -dr --rm --base old .").succeeds();
    assert_eq!(folder.names(), ["new", "old", "other"]);
    assert!(folder.read("other") == new);
}

#[test]
fn removing_the_source_says_that_the_archive_depends_on_the_base() {
    let (folder, _) = folder();
    folder.run("huff --rm --base old new").ends(0, &["now depends on the base old"]);
    assert_eq!(folder.names(), ["a.huf", "new.huf", "old"]);
}

#[test]
fn a_base_that_changes_meanwhile_is_an_error_and_leaves_no_archive() {
    for change in [
        "printf x | dd of=old bs=1 seek=9 conv=notrunc status=none",
        "echo more >> old",
        ": > old",
        "cp new other; mv other old",
        "rm old",
    ] {
        let (folder, _) = folder();
        let (child, _) = folder.start_and_feed("huff --base old -o out");
        folder.run(change).succeeds();
        Outcome::of(child).fails(&["huff: old: the base changed while stdin was compressed"]);
        assert!(!folder.path("out").exists(), "{change}");
    }
}

#[test]
fn a_file_that_waits_for_its_name_is_kept_if_the_base_changes() {
    let (folder, _) = folder();
    folder.write("large", sample(MIB));
    // Writing to the FIFO holds huff up while `new` waits to be synced.
    let line = "mkfifo large.huf; huff compress -m --rm --base old new large &
                { head -c 1; echo more >> old; cat; } < large.huf > /dev/null; wait $!";
    folder.run(line).ends(1, &["the base changed while"]);
    // On a slow machine `new` may have been published and removed before the change.
    assert_ne!(folder.path("new").exists(), folder.path("new.huf").exists());
    assert!(folder.path("large").exists());
}

#[test]
fn a_live_stream_stops_when_the_base_changes() {
    let (folder, _) = folder();
    let mut child = folder.start("huff --base old --flush-after 0");
    child.stdin.as_mut().unwrap().write_all(b"first").unwrap();
    let mut archive = vec![0];
    child.stdout.as_mut().unwrap().read_exact(&mut archive).unwrap();
    folder.run("cp old was; echo more >> old").succeeds();
    archive.extend(Outcome::of(child).fails(&["old: the base changed"]).bytes());
    folder.write("live.huf", archive);
    folder.run("huff test --base was live.huf").fails(&["live.huf: truncated"]);
}
