//! `huff train` and `--table`.

use crate::support::Folder;

const MESSAGE: &str = "0110100110010110100101100110100110010110011010010110100110010111";

fn folder_with_table() -> Folder {
    let folder = Folder::new();
    folder.write("message", MESSAGE);
    folder.write("sample", MESSAGE.repeat(100));
    folder.run("huff train sample message -o bits.huft").succeeds();
    folder
}

#[test]
fn a_table_serves_wherever_an_archive_is_written_or_read() {
    let folder = folder_with_table();
    folder.run("huff compress --table bits.huft message").succeeds();
    assert!(folder.read("message.huf").len() < 30);
    for line in [
        "huff decompress --table bits.huft -c message.huf",
        "huff decompress --table bits.huft --range 0 message.huf",
        "huff recover --table bits.huft message.huf -",
        "huff --table bits.huft --flush-after 5 < message | huff -d --table bits.huft",
    ] {
        assert_eq!(folder.run(line).succeeds().text(), MESSAGE);
    }
    folder.run("huff test --table bits.huft message.huf").succeeds();
    folder.run("huff list message.huf && huff list --table bits.huft message.huf").succeeds();
}

#[test]
fn a_missing_or_wrong_table_is_an_error_that_says_so() {
    let folder = folder_with_table();
    folder.run("head -c 20 message | huff --table bits.huft > a.huf").succeeds();
    folder.run("echo other | huff train - -o other.huft").succeeds();
    for command in ["decompress a.huf out", "test a.huf", "recover a.huf out"] {
        folder.run(&format!("huff {command}")).fails(&["a.huf", "--table"]);
        folder.run(&format!("huff {command} --table other.huft")).fails(&["a.huf", "table"]);
    }
    assert!(!folder.path("out").exists());
}

#[test]
fn a_file_that_is_no_table_is_named() {
    let folder = folder_with_table();
    folder.run("head -c -1 bits.huft > cut.huft; cat bits.huft message > long.huft").succeeds();
    for table in ["missing", "sample", "cut.huft", "long.huft", "/dev/zero"] {
        folder.run(&format!("huff compress --table {table} message")).fails(&[table]);
    }
}

#[test]
fn training_costs_no_file_and_a_table_is_no_output() {
    let folder = folder_with_table();
    let table = folder.read("bits.huft");
    folder.run("huff train message -o bits.huft").fails(&["bits.huft", "-f"]);
    folder.run("huff train -f sample missing -o bits.huft").fails(&["missing"]);
    folder.run("huff train -f /dev/null -o bits.huft").fails(&["empty"]);
    folder.run("huff train -f sample message -o message").fails(&["same file"]);
    folder.run("huff compress -f --table bits.huft message -o bits.huft").fails(&["same file"]);
    assert_eq!((folder.read("bits.huft"), folder.read("message")), (table, MESSAGE.into()));
}
