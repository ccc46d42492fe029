//! `-m`, `-r` and `-c` with several inputs.

use crate::support::refuse::with_each_kind_of_draft;
use crate::support::{Folder, MIB};

#[test]
fn one_failure_is_reported_and_the_rest_go_on() {
    let folder = Folder::new();
    folder.run("printf 1 > a && printf 3 > c").succeeds();
    folder.run("huff compress -m --rm a missing c").fails(&["missing"]);
    folder.write("b.huf", "junk");
    folder.run("huff test *.huf").fails(&["b.huf"]);
    assert_eq!(folder.run("huff decompress -c *.huf").fails(&["b.huf"]).text(), "13");
    folder.run("huff decompress -m --rm *.huf").fails(&["b.huf"]);
    assert_eq!(folder.names(), ["a", "b.huf", "c"]);
    assert_eq!(folder.run("huff compress -c a c | huff -d").succeeds().text(), "13");
}

#[test]
fn several_inputs_without_m_are_wrong_usage() {
    let folder = Folder::new();
    folder.run("touch a b c").succeeds();
    for line in ["compress a b c", "decompress -f a b c", "compress a b -o d"] {
        folder.run(&format!("huff {line}")).ends(2, &["-m"]);
    }
    assert_eq!(folder.names(), ["a", "b", "c"]);
}

#[test]
fn recursion_takes_only_regular_files_that_are_not_done() {
    let (folder, _) = Folder::with_file("tree/deep/er/big", 2 * MIB);
    folder.write("tree/.hidden", "hidden");
    folder.write("tree/done.HUF", huf::compress(b"done"));
    folder.write("outside/file", "outside");
    let setup =
        "cd tree; mkfifo fifo; ln -s ../outside dir; ln -s ../outside/file link; ln -s . loop";
    folder.run(setup).succeeds();
    let files =
        || folder.run("find . -type f | LC_ALL=C sort | xargs").succeeds().text().to_owned();

    folder.run("huff compress -r --rm tree && huff test -r tree").succeeds();
    assert_eq!(
        files(),
        "./outside/file ./tree/.hidden.huf ./tree/deep/er/big.huf ./tree/done.HUF\n"
    );
    folder.run("huff decompress -r --rm tree").succeeds();
    folder.run("huff test -r tree/done").ends(0, &["tree/done: skipped"]);
    folder.run("huff compress -r tree/dir").ends(0, &["tree/dir: skipped"]);
    assert_eq!(files(), "./outside/file ./tree/.hidden ./tree/deep/er/big ./tree/done\n");
}

#[test]
fn recursion_writes_into_no_device_or_fifo() {
    let (folder, _) = Folder::with_archive("a.huf", 1000);
    folder.run("cp a.huf b.huf && ln -s /dev/null a && mkfifo b").succeeds();
    let refusals = ["./a: is not a regular file", "./b: is not a regular file"];
    folder.run("huff decompress -rf --rm .").ends(1, &refusals);
    assert_eq!(folder.names(), ["a", "a.huf", "b", "b.huf"]);
}

#[test]
fn a_second_run_passes_over_what_is_done_but_not_over_what_has_changed() {
    let (folder, _) = Folder::with_file("a", 1000);
    folder.run("huff compress -r . && echo new > b && huff compress -r .").succeeds();
    folder.run("huff decompress -r .").succeeds();
    assert_eq!(folder.names(), ["a", "a.huf", "b", "b.huf"]);
    folder.run("echo more >> a; huff compress -r .").fails(&["a.huf", "-f"]);
    folder.run("huff compress -r --rm .").ends(1, &["a.huf", "b.huf"]);
    assert_eq!(folder.names(), ["a", "a.huf", "b", "b.huf"]);
}

#[test]
fn more_files_than_descriptors() {
    with_each_kind_of_draft(|| {
        let folder = Folder::new();
        (0..200).for_each(|number| folder.write(format!("{number}"), format!("file {number}")));
        folder.run("ulimit -n 32; huff compress -r --rm . && huff decompress -m --rm *").succeeds();
        assert_eq!(folder.names().len(), 200);
        for number in 0..200 {
            assert_eq!(folder.read(format!("{number}")), format!("file {number}").as_bytes());
        }
    });
}

#[test]
fn two_inputs_with_one_output_lose_nothing() {
    for setup in ["true", "touch a"] {
        let folder = Folder::new();
        folder.write("a.huf", huf::compress(b"first"));
        folder.write("a.HUF", huf::compress(b"second"));
        folder.run(&format!("{setup}; huff decompress -mf --rm a.huf a.HUF")).fails(&["a: "]);
        assert_eq!(folder.read("a"), b"first");
        assert_eq!(folder.unpack("a.HUF"), b"second");
    }
}

#[test]
fn hard_links_are_each_compressed_and_removed() {
    let (folder, data) = Folder::with_file("a", 1000);
    folder.run("ln a b && huff compress -m --rm a b").succeeds();
    assert_eq!(folder.names(), ["a.huf", "b.huf"]);
    assert_eq!(folder.unpack("b.huf"), data);
}
