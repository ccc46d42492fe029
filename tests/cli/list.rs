//! `huff list`.

use std::fs;

use serde_json::{Value, json};

use crate::support::{Folder, MIB, Outcome};

fn parse(outcome: Outcome) -> Value {
    serde_json::from_slice(outcome.bytes()).unwrap()
}

#[test]
fn joined_archives_are_listed_exactly_from_a_file_or_a_pipe() {
    let (folder, _) = Folder::with_file("in", 2 * MIB + 1);
    folder.run("{ cat in | huff -2; printf short | huff -2; huff -2 < in; } > all.huf").succeeds();
    let (original, compressed) = (4 * MIB + 7, folder.read("all.huf").len());
    for (line, name) in
        [("huff list --json all.huf", "all.huf"), ("cat all.huf | huff list --json", "-")]
    {
        let mut listed = parse(folder.run(line).succeeds());
        let ratio = listed[0].as_object_mut().unwrap().remove("ratio").unwrap().as_f64().unwrap();
        assert!((ratio - compressed as f64 / original as f64).abs() < 1e-9);
        let identity = format!(
            "{:016x}",
            huf::list(fs::File::open(folder.path("all.huf")).unwrap()).unwrap().identity
        );
        let expected = json!([{
            "file": name, "identity": identity, "original_size": original, "compressed_size": compressed,
            "frames": 3, "blocks": 7, "version": 5,
        }]);
        assert_eq!(listed, expected);
    }
    let text = folder.run("huff list all.huf").succeeds();
    let row: Vec<&str> = text.text().lines().nth(1).unwrap().split_whitespace().collect();
    assert_eq!(row[..2], [original.to_string(), compressed.to_string()]);
    assert_eq!([&row[3..6], &row[7..]].concat(), ["3", "7", "5", "all.huf"]);
}

#[test]
fn verbose_shows_each_block() {
    let (folder, _) = Folder::with_archive("a.huf", 2 * MIB + 100);
    let listed = parse(folder.run("huff list -v --json a.huf").succeeds());
    let blocks = listed[0]["block_list"].as_array().unwrap();
    let field = |name| Value::from_iter(blocks.iter().map(|block| block[name].clone()));
    assert_eq!(field("original_offset"), json!([0, MIB, 2 * MIB]));
    assert_eq!(field("original_size"), json!([MIB, MIB, 100]));
    assert_eq!(blocks[0]["models"], json!(["bytes"]));
    assert_eq!(folder.run("huff list -v a.huf").succeeds().text().matches("bytes").count(), 3);
}

#[test]
fn an_empty_original_has_no_ratio() {
    let (folder, _) = Folder::with_archive("a.huf", 0);
    let listed = parse(folder.run("huff list --json a.huf").succeeds());
    assert_eq!((&listed[0]["original_size"], &listed[0]["ratio"]), (&json!(0), &Value::Null));
    assert!(folder.run("huff list a.huf").succeeds().text().contains(" - "));
}

#[test]
fn a_bad_file_has_an_error_in_place_of_sizes_and_the_json_stays_whole() {
    let (folder, _) = Folder::with_archive("a.huf", 3 * MIB);
    folder.run("head -c -5000 a.huf > cut.huf").succeeds();
    for flags in ["--json", "--json -v"] {
        let outcome = folder.run(&format!("huff list {flags} cut.huf missing a.huf"));
        let listed = parse(outcome.ends(1, &["cut.huf", "missing"]));
        assert!(listed[0]["error"].is_string() && listed[1]["error"].is_string());
        assert_eq!(listed[0].get("original_size"), None);
        assert_eq!(listed[2]["original_size"], 3 * MIB);
    }
    assert!(folder.run("huff list cut.huf a.huf").fails(&["cut.huf"]).text().contains("a.huf"));
}
