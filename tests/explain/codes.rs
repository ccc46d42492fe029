//! `--code`, `--table`, `--encode` and `--decode`.

use serde_json::json;
use tempfile::TempDir;

use crate::support::{assert_fails, column, explain, huff, json, notes};

#[test]
fn a_gap_in_the_tree_is_named() {
    let args = ["--code", "a=0,b=10"];
    assert!(explain(&args).contains("not full: no codeword starts with 11"));
    assert_eq!(json(&args)["full"], false);
}

#[test]
fn a_code_with_a_clash_encodes_but_has_no_tree() {
    let code = "e=0,t=1,a=01";
    assert_eq!(explain(&["--code", code, "--encode", "eta"]), "0101\n");
    assert_fails(&["--code", code, "--decode", "01"], b"", 1, "not prefix-free");
    assert_fails(&["--code", code, "--format", "svg"], b"", 1, "not prefix-free");
    assert!(!explain(&["--code", "a=0,b=0", "--text", "ab"]).contains("optimal"));
}

#[test]
fn labels_may_be_words_and_may_overlap() {
    assert_eq!(explain(&["--code", "sun=0,fog=10,rain=11", "--decode", "0 11"]), "sun rain\n");
    assert_eq!(explain(&["--code", "a=0,ab=10,bc=11", "--encode", "abc ab"]), "01110\n");
}

#[test]
fn mistakes_say_where_they_are() {
    let cases: [(&[&str], &str); 7] = [
        (&["--code", "a=0,b=2"], "codeword of 'b'"),
        (&["--code", "a=0,b=1", "--text", "abc"], "no codeword for 'c'"),
        (&["--code", "a=0,b=10", "--decode", "011"], "11, found at bit 2"),
        (&["--text", "ab", "--decode", "012"], "character 3 is '2'"),
        (&["--text", "éb", "--encode", "éz"], "'z', character 2"),
        (&["--encode", "abc"], "no code to use"),
        (&["--code", &format!("a={}", "0".repeat(256))], "1 to 255 bits"),
    ];
    for (args, cause) in cases {
        assert_fails(args, b"", 1, cause);
    }
    assert_fails(&["--text", "ab", "--steps", "--format", "dot"], b"", 2, "need text or json");
}

#[test]
fn a_shared_table_shows_the_bits_that_the_library_writes() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("words.huft");
    let path = path.to_str().unwrap();
    assert!(huff(&["train", "-", "-o", path], b"she sells sea shells").status.success());
    let table = huf::Table::from_bytes(&std::fs::read(path).unwrap()).unwrap();
    let mut coded = Vec::new();
    table.encode(b"seas?", &mut coded);
    let lowest_bit_first = coded.iter().map(|byte| format!("{:08b}", byte.reverse_bits()));
    let written: String = lowest_bit_first.collect();
    let bits = written.trim_end_matches('0').strip_suffix('1').unwrap();

    let report = json(&["--table", path, "--text", "seas?", "--encode", "seas?", "--decode", bits]);
    assert_eq!((&report["encoded"], &report["decoded"]), (&json!(bits), &json!("seas?")));
    assert_eq!(report["total_bits"]["code"], bits.len());
    assert_eq!(column(&report["symbols"], "symbol"), json!(["s", "e", "a", "?"]));
    assert_eq!(json(&["--table", path])["symbols"].as_array().unwrap().len(), 256);
    assert_fails(&["--table", path, "--weights", "ab=1"], b"", 1, "no codeword for 'ab'");
    assert_fails(&["--table", "Cargo.toml"], b"", 1, "Cargo.toml: not a usable code table");
}

#[test]
fn bits_that_a_clash_leaves_in_doubt_show_their_readings() {
    for (code, bits, readings) in [
        ("e=0,t=1,a=01", "01", "read as 'et' or 'a'"),
        ("e=0,t=1,a=01", "10", "read only as 'te'"),
        ("e=0,a=01", "1", "have no reading"),
        ("a=0,b=0", "0", "read as 'a' or 'b'"),
        ("a=0,b=00", &"0".repeat(5000), "or in other ways"),
    ] {
        assert_fails(&["--code", code, "--decode", bits], b"", 1, readings);
    }
}

#[test]
fn space_is_a_word_among_words_and_no_space_is_dropped_unsaid() {
    assert_eq!(explain(&["--code", "time=0,space=1", "--encode", "space time"]), "10\n");
    assert_eq!(explain(&["--code", "a=0,space=1", "--encode", "a a"]), "010\n");
    assert_eq!(json(&["--code", "a=0,space=1", "--text", "a a"])["total_bits"]["code"], 3);
    assert!(notes(&["--code", "a=0,gap=1", "--encode", "aa a"], b"").contains("only separate"));
    assert_eq!(notes(&["--code", "a=0,gap=1", "--encode", "a gap"], b""), "");
    assert_fails(&["--code", "a=0,b=1", "--encode", "a b"], b"", 1, "no codeword for '␣'");
}

#[test]
fn english_is_the_built_in_table() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("english.huft");
    std::fs::write(&path, huf::Table::english().to_bytes()).unwrap();
    let args = ["--text", "near lake", "--encode", "eyes"];
    let from_file = json(&[&args[..], &["--table", path.to_str().unwrap()]].concat());
    assert_eq!(json(&[&args[..], &["--english"]].concat()), from_file);
    assert_eq!(json(&["--english", "--weights", "space=2,e=1"])["total_bits"]["code"], 9);
    for other in [["--codewords", "tree"], ["--code", "a=0"]] {
        assert_eq!(huff(&["explain", "--english", other[0], other[1]], b"").status.code(), Some(2));
    }
}
