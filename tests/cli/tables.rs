//! `huff train` and `--table`.

use crate::support::Folder;

const MESSAGE: &str = r#"{"id":40213,"at":[59.91,10.75],"kW":86.4,"ok":1}"#;

fn folder_with_table() -> Folder {
    let folder = Folder::new();
    folder.write("message", MESSAGE);
    folder.write("sample", MESSAGE.repeat(100));
    folder.run("huff train sample message -o events.huft").succeeds();
    folder
}

#[test]
fn a_table_serves_wherever_an_archive_is_written_or_read() {
    let folder = folder_with_table();
    folder.run("huff compress --table events.huft message").succeeds();
    assert!(folder.read("message.huf").len() < huf::compress(MESSAGE.as_bytes()).len());
    for line in [
        "huff decompress --table events.huft -c message.huf",
        "huff decompress --table events.huft --range 0 message.huf",
        "huff recover --table events.huft message.huf -",
        "huff --table events.huft --flush-after 5 < message | huff -d --table events.huft",
    ] {
        assert_eq!(folder.run(line).succeeds().text(), MESSAGE);
    }
    folder.run("huff test --table events.huft message.huf").succeeds();
    folder.run("huff list message.huf && huff list --table events.huft message.huf").succeeds();
}

#[test]
fn a_missing_or_wrong_table_is_an_error_that_says_so() {
    let folder = folder_with_table();
    folder.run("huff compress --table events.huft message a.huf").succeeds();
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
    folder.run("head -c -1 events.huft > cut.huft; cat events.huft message > long.huft").succeeds();
    for table in ["missing", "sample", "cut.huft", "long.huft", "/dev/zero"] {
        folder.run(&format!("huff compress --table {table} message")).fails(&[table]);
    }
}

#[test]
fn training_costs_no_file_and_a_table_is_no_output() {
    let folder = folder_with_table();
    let table = folder.read("events.huft");
    folder.run("huff train message -o events.huft").fails(&["events.huft", "-f"]);
    folder.run("huff train -f sample missing -o events.huft").fails(&["missing"]);
    folder.run("huff train -f /dev/null -o events.huft").fails(&["empty"]);
    folder.run("huff train -f sample message -o message").fails(&["same file"]);
    folder.run("huff compress -f --table events.huft message -o events.huft").fails(&["same file"]);
    assert_eq!((folder.read("events.huft"), folder.read("message")), (table, MESSAGE.into()));
}
