//! Nightly backups: an archive as the base, and the ways in which a base could cost data.

use crate::support::{Folder, MIB, Outcome, sample};

/// With `old`, its archive `old.huf` in blocks of 100K, and `new`, which is nearly the same.
fn folder() -> (Folder, Vec<u8>) {
    let (folder, old) = Folder::with_file("old", 700 << 10);
    let new = [&old[..300_000], b"something new", &old[300_000..]].concat();
    folder.write("new", &new);
    folder.run("huff --block-size 100K old").succeeds();
    (folder, new)
}

fn flip(folder: &Folder, name: &str, place: impl FnOnce(usize) -> usize) {
    let mut bytes = folder.read(name);
    let place = place(bytes.len());
    bytes[place] ^= 1;
    folder.write(name, bytes);
}

#[test]
fn a_file_and_its_archives_are_the_same_base() {
    let (folder, new) = folder();
    folder.run("huff -1c old > fast.huf; huff --base old new -o a.huf").succeeds();
    assert!(folder.read("a.huf").len() < 200);
    for base in ["old", "old.huf", "fast.huf"] {
        folder
            .run(&format!("huff --base {base} < new | huff -d --base old | cmp - new"))
            .succeeds();
        assert!(folder.run(&format!("huff -dc --base {base} a.huf")).succeeds().bytes() == new);
    }
}

#[test]
fn an_archive_of_an_archive_opens_with_the_base_unpacked_or_gone() {
    let (folder, _) = folder();
    let line = "cat old.huf old.huf > two.huf; huff -qc --base old.huf two.huf > a.huf
        huff -dc --base old a.huf | cmp - two.huf && huff -dc a.huf | cmp - two.huf";
    folder.run(line).succeeds();
}

#[test]
fn damage_to_the_base_harms_only_what_needs_it() {
    // The magic number, which no block needs; a body; and the end record, which has the size.
    let places: [fn(usize) -> usize; 3] = [|_| 0, |_| 100, |size| size - 20];
    for (place, is_harmless) in places.into_iter().zip([true, false, false]) {
        let (folder, _) = folder();
        folder.write("part", &folder.read("old")[400_000..500_000]);
        folder.run("huff --base old part new").succeeds();
        flip(&folder, "old.huf", place);
        folder.run("huff -dc --base old.huf part.huf | cmp - part").succeeds();
        let outcome = folder.run("huff -c --base old.huf new | huff -d --base old | cmp - new");
        match is_harmless {
            true => outcome.succeeds(),
            false => outcome.ends(1, &["old.huf: the base is an archive that is damaged"]),
        };
    }
}

#[test]
fn a_joined_base_is_still_an_archive_with_its_start_damaged() {
    let (folder, _) = folder();
    folder.run("echo more | tee -a old | huff >> old.huf; huff --base old new").succeeds();
    flip(&folder, "old.huf", |_| 0);
    folder.run("huff -dc --base old.huf new.huf | cmp - new").succeeds();
}

#[test]
fn a_base_that_does_not_help_gets_a_warning() {
    let folder = Folder::new();
    folder.write(
        "noise",
        (0..100_000)
            .map({
                let mut rng = fastrand::Rng::with_seed(1);
                move |_| rng.u8(..)
            })
            .collect::<Vec<u8>>(),
    );
    folder.write("small", include_str!("../../docs/format.md"));
    folder.write("large", sample(MIB));
    for input in ["small", "large", "--flush-after 5 small"] {
        let line = format!("huff -c --base noise {input}");
        folder.run(&line).ends(0, &["the base noise did not help"]);
    }
}

#[test]
fn a_base_or_table_with_no_name_keeps_the_source() {
    for (line, reason) in [
        ("exec 7<old; rm old; huff --rm --base /dev/fd/7 new", "the base has no name"),
        ("huff --rm --base /dev/stdin new <<< \"$(cat old)\"", "the base has no name"),
        ("huff --rm --table <(huff train old -o -) new", "the table has no name"),
    ] {
        let (folder, new) = folder();
        folder.run(line).ends(0, &["new: not removed", reason]);
        assert!(folder.read("new") == new);
    }
    let (folder, _) = folder();
    folder.run("huff train old -o t; huff --rm --table t t").ends(0, &["it is the table"]);
    folder.run("huff --rm --base /dev/fd/7 new 7<old").ends(0, &["now depends"]);
}

#[test]
fn recover_saves_what_a_changed_base_still_allows() {
    for (change, first_saved) in [
        ("printf x | dd of=old bs=1 seek=9 conv=notrunc status=none", 200_000),
        ("truncate -s 680K old", 0),
        ("echo more >> old", 0),
    ] {
        let (folder, new) = folder();
        folder.run(&format!("huff --block-size 100K --base old new; {change}")).succeeds();
        let outcome = folder.run("huff recover --base old new.huf saved");
        match change.starts_with("echo") {
            true => outcome.succeeds(),
            false => outcome.ends(1, &["is intact, but needs its base, of 716800 bytes"]),
        };
        assert!(
            folder.read("saved")[first_saved..600_000] == new[first_saved..600_000],
            "{change}"
        );
    }
}

#[test]
fn recover_saves_the_joined_archives_that_the_base_allows() {
    let (folder, new) = folder();
    let line = "{ huff -c --base old new; huff -c --base new old; echo end | huff; } > all.huf";
    folder.run(line).succeeds();
    let (old, nothing) = (folder.read("old"), |bytes: &[u8]| vec![0; bytes.len()]);
    folder
        .run("huff recover --base old all.huf a")
        .ends(1, &["716813:716800 is intact", "716813 bytes"]);
    assert!(folder.read("a") == [&new[..], &nothing(&old), b"end\n"].concat());
    folder.run("huff recover all.huf b").ends(1, &["0:716813 is intact", "716800 bytes"]);
    assert!(folder.read("b") == [&nothing(&new)[..], &nothing(&old), b"end\n"].concat());
}

#[test]
fn tar_reports_the_gaps_of_a_recovered_tar_and_gives_every_later_file() {
    let folder = Folder::new();
    // tar would take the zeros of a member that has lost its header for the end.
    let content = |number| [sample(19_000 + number), vec![0; 1500], sample(number)].concat();
    (0..30).for_each(|number| folder.write(format!("d/{number}"), content(number)));
    folder.run("tar -c d | huff --no-long --block-size 50K > d.huf; mkdir out").succeeds();
    flip(&folder, "d.huf", |_| 100);
    folder.run("huff recover d.huf saved").ends(1, &["text that tar skips"]);
    let count = folder.run("tar -tf saved | wc -l").ends(2, &[]);
    assert!(count.text().trim().parse::<u32>().unwrap() >= 26);

    let (folder, _) = self::folder();
    flip(&folder, "old.huf", |_| 100);
    assert!(!folder.run("huff recover old.huf saved").ends(1, &[]).stderr().contains("tar"));
}

#[test]
fn damage_to_a_tar_with_a_window_costs_no_later_header() {
    let folder = Folder::new();
    (0..30).for_each(|number| folder.write(format!("d/{number}"), sample(20_000 + number)));
    folder.run("tar -c d | huff --block-size 50K > d.huf").succeeds();
    flip(&folder, "d.huf", |_| 100);
    let count = folder.run("huff recover d.huf saved; tar -tf saved | wc -l").ends(2, &[]);
    assert!(count.text().trim().parse::<u32>().unwrap() >= 26);
}

#[test]
fn the_zeros_between_tars_in_another_file_are_recovered() {
    let (folder, _) = Folder::with_file("in", 200 << 10);
    let line = "{ cat in; tar -c in; tar -c in; } | tee image | huff --block-size 50K > a.huf";
    folder.run(line).succeeds();
    folder.run("huff recover a.huf saved; cmp saved image").succeeds();
}

#[test]
fn an_output_with_another_base_is_not_done() {
    let (folder, _) = folder();
    folder.run("mkdir d; mv new d; cp old twin; huff -r --base old d").succeeds();
    flip(&folder, "twin", |size| size / 2);
    folder.run("huff -r --base old d; huff -r --base old.huf d").succeeds();
    for flags in ["", "--base twin"] {
        folder.run(&format!("huff -r {flags} d")).ends(1, &[]);
    }
    folder.run("huff -r d").fails(&["d/new.huf: already exists"]);
}

#[test]
fn an_archive_of_the_base_is_not_replaced_by_one_that_needs_it() {
    let (folder, _) = folder();
    for line in ["huff -qf --base old old", "huff -f --base old -o old.huf < old"] {
        folder.run(line).fails(&["old.huf: not replaced", "is the base"]);
    }
    assert!(folder.unpack("old.huf") == folder.read("old"));
}

#[test]
fn a_base_that_changes_is_not_taken_for_a_fault_in_huff() {
    let folder = Folder::new();
    folder.write("old", sample(3 * MIB));
    // The planted fault stands for a change between coding a block and checking it.
    let mut child = folder.start("env HUFF_INJECT_FAULTS=1 huff --verify --base old -o out");
    let input = [b"fault: cut short", &sample(MIB)[..]].concat();
    std::io::Write::write_all(child.stdin.as_mut().unwrap(), &input).unwrap();
    folder.run("echo more >> old").succeeds();
    Outcome::of(child).fails(&["the base changed"]);
}

#[test]
fn a_damaged_archive_needs_no_more_memory_than_an_intact_one() {
    let folder = Folder::new();
    folder.write(
        "in",
        sample(MIB).repeat(8).iter().chain(&sample(24 * MIB)).copied().collect::<Vec<u8>>(),
    );
    folder.run("huff -1 --block-size 8M in").succeeds();
    let test = |limit: usize| folder.run(&format!("ulimit -v {limit}; huff test in.huf"));
    let enough = (5..).map(|step| step * 4096).find(|&it| test(it).0.status.success()).unwrap();
    for place in [|size| size - 100_000, |_| 100] {
        flip(&folder, "in.huf", place);
        test(enough).fails(&["corrupt", "huff recover"]);
    }
}

#[test]
fn max_output_stops_every_command_that_decodes() {
    let folder = Folder::new();
    folder.run("head -c 20M /dev/zero | huff > a.huf").succeeds();
    for command in ["decompress a.huf", "test a.huf", "recover a.huf a", "-d a.huf", "-t a.huf"] {
        let line = format!("huff {command} --max-output 5M");
        folder.run(&line).fails(&["a.huf: ", "5242880 bytes", "--max-output"]);
    }
    assert_eq!(folder.names(), ["a.huf"]);
    folder.run("huff -d --max-output 20M a.huf").succeeds();
}

#[test]
fn a_missing_base_is_called_the_base_and_an_empty_one_is_accepted() {
    let (folder, new) = folder();
    folder.run("huff --base missing new").fails(&["missing: No such file", "the base"]);
    folder.run("huff -q --rm --base /dev/null new && : > empty").succeeds();
    for base in ["/dev/null", "empty"] {
        assert!(folder.run(&format!("huff -dc --base {base} new.huf")).succeeds().bytes() == new);
    }
}
