//! Chains of bases: how the command finds the links, and what it does to keep them.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use serde_json::Value;

use crate::support::{Folder, sample};

/// With the files `0` to `3`, each a little longer than the last, and their chain `0.huf` to `3.huf`.
fn chain() -> Folder {
    let (folder, mut data) = Folder::with_file("0", 300_000);
    folder.run("huff --block-size 50K 0").succeeds();
    for night in 1..4 {
        data.splice(night * 60_000..night * 60_000, sample(5000 + night));
        folder.write(night.to_string(), &data);
        folder.run(&format!("huff --block-size 50K --base {}.huf {night}", night - 1)).succeeds();
        assert!(folder.read(format!("{night}.huf")).len() < 4000);
    }
    folder
}

#[test]
fn links_are_found_however_they_were_renamed() {
    let folder = chain();
    folder.run("mv 0.huf z.huf; mv 1.huf 0.huf; mv 2.huf 'a b.HUF'; huff test *.huf").succeeds();
    folder.run("mkdir d; cd d; huff -dc ../3.huf | cmp - ../3").succeeds();
    folder.run("huff -d --range 100K:99K 3.huf | cmp -n 101376 - 3 0 102400").succeeds();
    folder.run("huff recover 3.huf saved && cmp saved 3").succeeds();
}

#[test]
fn base_names_the_links_that_lie_elsewhere() {
    let folder = chain();
    folder.run("mkdir old; mv 0.huf 1.huf old").succeeds();
    for bases in ["old", "old/1.huf", "old/0.huf --base old/1.huf", "1", "2"] {
        folder.run(&format!("huff -dc --base {bases} 3.huf | cmp - 3")).succeeds();
    }
    for bases in ["old --base .", "2.huf --base old", "old/1.huf --base 2.huf"] {
        folder.run(&format!("cat 3.huf | huff -d --base {bases} | cmp - 3")).succeeds();
        if bases.contains("2.huf") {
            folder
                .run(&format!("huff -c --base {bases} 3 | huff -d --base 2 | cmp - 3"))
                .succeeds();
        }
    }
}

#[test]
fn a_missing_or_wrong_link_names_the_archive_that_needs_it() {
    for change in ["rm 1.huf", "huff -qf 0 -o 1.huf"] {
        let folder = chain();
        folder.run(change).succeeds();
        for line in ["huff -d 3.huf -o out", "huff test 3.huf", "huff --base 3.huf 3 -o out"] {
            folder.run(line).fails(&["2.huf: ", "needs", "base"]);
        }
        assert!(!folder.path("out").exists());
    }
}

#[test]
fn list_shows_which_file_is_the_base() {
    let folder = chain();
    let json = folder.run("huff list --json 3.huf 0.huf 2.huf").succeeds();
    let listed: Value = serde_json::from_slice(json.bytes()).unwrap();
    assert_eq!(listed[0]["base_file"], "2.huf");
    assert_eq!(listed[0]["base_identity"], listed[2]["identity"]);
    assert!(listed[1]["base_identity"].is_null() && listed[2]["base_file"].is_null());
    let text = folder.run("huff list 3.huf 2.huf").succeeds();
    assert!(text.text().lines().nth(1).unwrap().contains("2.huf"));
    assert!(text.text().contains(listed[2]["base_identity"].as_str().unwrap()));
}

#[test]
fn no_link_is_replaced_or_removed() {
    let folder = chain();
    let links = || ["0.huf", "1.huf", "2.huf"].map(|name| folder.read(name));
    let before = links();
    for line in [
        "huff -f --base 3.huf 3 -o 0.huf",
        "huff -df 3.huf -o 1.huf",
        "huff recover -f 3.huf -o 1.huf",
        "huff convert -9 1.huf",
    ] {
        folder.run(line).fails(&[".huf"]);
    }
    folder.run("huff -df --rm 0.huf 1.huf").ends(0, &["it is the base of 1.huf", "of 2.huf"]);
    assert!(links() == before);
}

#[test]
fn a_base_is_kept_whatever_the_suffix_of_the_archive_that_needs_it() {
    let (folder, _) = Folder::with_file("a", 300_000);
    folder
        .run("cp a b; cp a x; huff x; rm x; huff -q --rm -S _z a; huff -q -S _z --base a_z b")
        .succeeds();
    folder.run("huff -d --rm -S _z x.huf a_z").ends(0, &["a_z: not removed", "the base of b_z"]);
}

#[test]
fn a_base_is_kept_for_an_archive_that_takes_it_as_plain_bytes() {
    let (folder, _) = Folder::with_archive("a.huf", 300_000);
    // Before format 5, an input that was an archive was coded so.
    let base = folder.read("a.huf");
    folder.write("g.huf", archive_with_plain_base(&base));
    folder.run("huff convert -9 a.huf").fails(&["g.huf would no longer find it"]);
    folder.run("huff -df --rm a.huf").ends(0, &["the base of g.huf"]);
    assert!(folder.read("a.huf") == base);
}

/// It names a base of that size, and no identity.
fn archive_with_plain_base(base: &[u8]) -> Vec<u8> {
    let (plain, mut archive) = (vec![7; base.len()], Vec::new());
    huf::Compressor::new(&huf::Options::new().base(huf::Base::new(plain.clone())))
        .compress(&plain, &mut archive);
    archive
}

#[test]
fn a_base_is_kept_for_an_archive_whose_front_is_damaged() {
    let (folder, _) = Folder::with_archive("a.huf", 300_000);
    folder.run("huff -dc a.huf | huff --parity=25 --base a.huf -o b.huf").succeeds();
    let intact = folder.read("b.huf");
    for place in [12, 40] {
        let mut damaged = intact.clone();
        damaged[place] ^= 1;
        folder.write("b.huf", damaged);
        folder.run("huff convert -9 a.huf").fails(&["b.huf would no longer find it"]);
    }
}

#[test]
fn force_says_when_it_replaces_a_link() {
    chain().run("huff -f 3 -o 0.huf").ends(0, &["0.huf: replacing the base of 1.huf"]);
}

#[test]
fn another_compressors_file_that_is_a_base_is_kept() {
    let folder = Folder::new();
    // This is `echo a | gzip`, many times.
    let member = b"\x1f\x8b\x08\0\0\0\0\0\0\x03\x4b\xe4\x02\0\x07\xa1\xea\xdd\x02\0\0\0";
    folder.write("old.gz", member.repeat(9));
    folder.write("new", member.repeat(10));
    folder.run("huff -q --base old.gz new").succeeds();
    for line in ["huff convert --rm old.gz", "huff -d --rm old.gz"] {
        folder.run(line).ends(0, &["old.gz: not removed", "the base of new.huf"]);
    }
    let before = folder.read("old.huf");
    folder.run("huff convert -f old.gz old.huf").ends(1, &["old.huf: not replaced"]);
    assert!(folder.unpack("old.huf") == huf::decompress(&before).unwrap());
}

#[test]
fn links_are_found_behind_a_symlink_and_with_their_ends_damaged() {
    let folder = chain();
    folder.run("mkdir d; ln -s ../3.huf d/latest.huf; huff -dc d/latest.huf | cmp - 3").succeeds();
    folder.run("ln -s ../0.huf d/0.huf; huff convert -9 d/0.huf").fails(&["1.huf would no longer"]);
    folder.run("truncate -s -3 0.huf; huff recover 3.huf saved; cmp saved 3").ends(0, &[]);
}

#[test]
fn an_output_is_no_more_open_than_any_link() {
    let folder = chain();
    fs::set_permissions(folder.path("0.huf"), fs::Permissions::from_mode(0o600)).unwrap();
    folder.run("huff -d 3.huf -o out; huff --base 3.huf 3 -o 4.huf").succeeds();
    for name in ["out", "4.huf"] {
        assert_eq!(folder.metadata(name).permissions().mode() & 0o077, 0, "{name}");
    }
}

#[test]
fn a_chain_may_be_64_deep() {
    let (folder, _) = Folder::with_file("in", 3000);
    let grow = "huff in -o 0.huf; for n in {1..64}; do echo $n >> in; huff --base $((n-1)).huf in -o $n.huf; done";
    folder.run(grow).succeeds();
    folder.run("huff -dc 64.huf | cmp - in").succeeds();
    folder.run("huff --base 64.huf in -o 65.huf").fails(&["64.huf: ", "full archive"]);
}

#[test]
fn parity_repairs_a_link_on_the_way() {
    let folder = chain();
    folder
        .run("huff -qf --parity=10 0; for n in 1 2 3; do huff -qf --base $((n-1)).huf $n; done")
        .succeeds();
    for place in [3, 2000] {
        let line = format!(
            "cp 0.huf kept; echo damage | dd of=0.huf bs=1 seek={place} conv=notrunc status=none"
        );
        folder.run(&line).succeeds();
        folder
            .run("huff -dc 3.huf | cmp - 3; mv kept 0.huf")
            .ends(0, &["0.huf: ", "repair"][..2 * usize::from(place > 3)]);
    }
}

#[test]
fn a_folder_for_temporary_files_is_not_needed() {
    chain().run("TMPDIR=/nowhere huff -dc 3.huf | cmp - 3").succeeds();
}

#[test]
fn a_damaged_copy_of_a_link_does_not_hide_the_intact_one() {
    let folder = chain();
    let mut copy = folder.read("0.huf");
    copy[9000] ^= 1;
    folder.write("0 copy.huf", copy);
    folder.run("huff --base 0 1 -o plain.huf").succeeds();
    for line in ["3.huf | cmp - 3", "--base . 3.huf | cmp - 3"] {
        folder.run(&format!("huff -dc {line}")).succeeds();
    }
    folder.run("rm 0; huff -dc --base . plain.huf | cmp - 1").succeeds();
}

#[test]
fn convert_makes_no_two_archives_need_each_other() {
    for (setup, bases) in [
        ("huff --base 0 1", "1.huf --base 0"),
        ("huff --base 0 1", "1"),
        ("mkdir d; cp 0.huf d; huff --base d/0.huf 1 -o d/1.huf", "d/1.huf"),
    ] {
        let folder = chain();
        folder.run(&format!("rm [123].huf; {setup}")).succeeds();
        let before = folder.read("0.huf");
        folder.run(&format!("huff convert --base {bases} 0.huf")).fails(&["need each other"]);
        assert!(folder.read("0.huf") == before);
        folder.run("huff convert --base 3 0.huf").ends(0, &["0.huf now depends"]);
    }
    let folder = chain();
    folder.run("rm [23].huf; mkdir d; huff --base 1 0 -o d/0.huf").succeeds();
    folder.run("huff convert --base d/0.huf --base 1 1.huf").fails(&["need each other"]);
}
