//! `huff [OPTIONS] FILE...`, `unhuff` and `huffcat`, typed and under other programs.

use crate::support::{Folder, HUFF, MIB, sample};

/// With the files `a` and `b`, and the other names for huff in `bin`.
fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("a", "first\n");
    folder.write("b", "second\n");
    folder
        .run(&format!("mkdir bin; ln -s '{HUFF}' bin/unhuff; ln -s '{HUFF}' bin/huffcat"))
        .succeeds();
    folder
}

#[test]
fn every_argument_is_an_input_and_is_kept() {
    for flags in ["", "-9k", "-n", "-k19", "-T2k", "-qfn -T 1", "--rm -k", "-d -z", "-r", "-m"] {
        let folder = folder();
        folder.run(&format!("huff {flags} a b")).succeeds();
        assert_eq!(folder.names(), ["a", "a.huf", "b", "b.huf", "bin"], "{flags}");
        assert_eq!(folder.unpack("b.huf"), b"second\n");
    }
}

#[test]
fn the_habits_of_gzip_and_zstd_make_a_round_trip() {
    for line in [
        "huff --rm a b && huff -d --rm a.huf b.huf && cat a b",
        "huff a b --rm && bin/unhuff a.huf b.huf && cat a b",
        "huff a b && huff -dc a.huf b.huf",
        "huff a b && huff a.huf -9cd b.huf",
        "huff a b && bin/huffcat a.huf - < b.huf",
        "huff a b && huff --uncompress --to-stdout a.huf b.huf",
        "huff -c a b | bin/unhuff",
        "huff -c a - < b | bin/huffcat",
        "huff -o x a && huff b -foy && huff -d x -o out && huff -dc y | cat out -",
        "mkdir d; mv a b d; huff -r --rm d && huff -tr d && huff -dr --rm d && cat d/*",
        "huff a b && huff -df a.huf b.huf && cat a b",
        "huff a b && huff -d --range :1K a.huf b.huf",
    ] {
        assert_eq!(folder().run(line).succeeds().text(), "first\nsecond\n", "{line}");
    }
}

#[test]
fn a_failure_does_not_stop_the_other_files() {
    let folder = folder();
    folder.run("huff a missing b").fails(&["missing", "No such file"]);
    folder.run("huff a").fails(&["a.huf", "-f"]);
    folder.run("rm a; huff -d a.huf missing.huf").fails(&["missing.huf"]);
    folder.run("huff -d b").fails(&["b: not a .huf archive"]);
    assert_eq!(folder.names(), ["a", "a.huf", "b", "b.huf", "bin"]);
}

#[test]
fn test_and_list_are_the_commands_of_those_names() {
    let folder = folder();
    folder
        .run("huff a b && huff -t a.huf b.huf && huff -t < a.huf && huff -dt --rm a.huf")
        .succeeds();
    folder.run("huff -tv a.huf").ends(0, &["intact"]);
    folder.run("huff -t a.huf b").fails(&["b: not a .huf archive"]);
    for (flags, command) in [
        ("-l a.huf b.huf", "list a.huf b.huf"),
        ("-vl < a.huf", "list -v < a.huf"),
        ("-l --json a.huf", "list --json a.huf"),
        ("-lr .", "list ./a.huf ./b.huf"),
    ] {
        let printed = |line| folder.run(&format!("huff {line}")).succeeds().text().to_owned();
        assert_eq!(printed(flags), printed(command));
    }
    assert_eq!(folder.run("huff -lr --json bin").succeeds().text(), "[\n]\n");
    assert_eq!(folder.names(), ["a", "a.huf", "b", "b.huf", "bin"]);
}

#[test]
fn a_number_in_a_bundle_is_one_level() {
    let folder = Folder::new();
    folder.write("in", include_str!("../../docs/format.md"));
    let archive = |flags: &str| folder.run(&format!("huff {flags} in")).succeeds().0.stdout;
    for (flags, level) in
        [("-c12", 9), ("-22c", 9), ("-9c1", 1), ("-1T12c", 1), ("compress -c11", 9)]
    {
        assert_eq!(archive(flags), archive(&format!("compress -c -{level}")), "{flags}");
    }
    folder.run("huff -o-12 in && test -f ./-12").succeeds();
}

#[test]
fn a_file_can_have_the_name_of_a_command() {
    let folder = folder();
    folder.run("cp a test; cp a compres; huff test").fails(&["stdin"]);
    for line in ["huff ./test", "huff -f -- test", "huff -f test", "huff compres", "huff b test -f"]
    {
        folder.run(line).succeeds();
    }
    assert_eq!(folder.run("mv test.huf list; bin/huffcat list").succeeds().text(), "first\n");
    folder.run("huff -- man").fails(&["man: No such file"]);
    folder.run("bin/unhuff man").fails(&["man: No such file"]);
}

#[test]
#[ignore = "needs logrotate"]
fn logrotate_compresses_with_huff() {
    let folder = folder();
    let manual = include_str!("../../docs/cli.md");
    let settings = manual.split("\n\n").find(|block| block.contains("compresscmd")).unwrap();
    let settings = settings.replace("/usr/local/bin/huff", env!("CARGO_BIN_EXE_huff"));
    let log = folder.path("a");
    folder.write("rotation", format!("{} {{\nrotate 2\n{settings}\n}}\n", log.display()));
    let line = "chmod 644 rotation; PATH=$PATH:/usr/sbin
                logrotate -fs state rotation && cp b a && logrotate -fs state rotation";
    folder.run(line).succeeds();
    assert_eq!(folder.run("bin/huffcat a.2.huf a.1.huf").succeeds().text(), "first\nsecond\n");
}

#[test]
fn split_runs_huff_on_pieces() {
    let (folder, data) = (folder(), sample(3 * MIB));
    folder.write("big", &data);
    let line = "split -b 1M --filter 'huff > $FILE.huf' big && bin/huffcat x*.huf";
    assert!(folder.run(line).succeeds().bytes() == data);
}

#[test]
#[ignore = "needs parallel"]
fn gnu_parallel_runs_huff_on_pieces_and_files() {
    let (folder, data) = (folder(), sample(3 * MIB));
    folder.write("big", &data);
    for line in [
        "split -b 1M big y && parallel huff --rm ::: y?? && parallel -k huff -dc ::: y*.huf",
        "parallel --pipe -k huff -9 < big | bin/unhuff",
        "parallel --compress-program huff -k cat ::: big",
    ] {
        let line = format!("export HOME=$PWD PARALLEL=--will-cite; {line}");
        assert!(folder.run(&line).ends(0, &[]).bytes() == data, "{line}");
    }
}
