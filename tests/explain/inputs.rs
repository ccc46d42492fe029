//! Files, stdin, `--text` and `--weights`.

use serde_json::json;

use crate::support::{assert_fails, column, explain, fibonacci, json, json_stdin};

#[test]
fn a_file_stdin_and_text_agree() {
    let text = std::fs::read_to_string("LICENSE").unwrap();
    let report = json(&["LICENSE"]);
    assert_eq!(report["total_bits"]["bytes"], 8 * text.len());
    assert_eq!(json_stdin(&[], text.as_bytes()), report);
    assert_eq!(json(&["--text", &text]), report);
}

#[test]
fn nothing_and_a_lone_symbol_are_explained_too() {
    assert!(explain(&["--steps", "--tree"]).contains("empty"));
    assert_eq!(json(&[])["total_bits"]["huffman"], 0);
    let report = json(&["--weights", "a=3,b=0"]);
    assert_eq!(column(&report["symbols"], "code"), json!(["0", ""]));
    assert_eq!(report["total_bits"]["huffman"], 3);
    assert_eq!(report["total_bits"]["entropy"], 0.0);
}

#[test]
fn a_byte_that_is_not_text_has_its_number() {
    let symbol = &json_stdin(&[], b"\xff")["symbols"][0];
    assert_eq!((&symbol["symbol"], &symbol["byte"]), (&json!(r"\xFF"), &json!(255)));
}

#[test]
fn probabilities_are_exact_however_they_are_written() {
    let report = json(&["--weights", "a=1/2, b=25%, c=.125, d=1.25e-1,"]);
    assert_eq!(report["total_bits"]["huffman"], 1.75);
    let steps = &json(&["--weights", ".1,.2,.3", "--steps"])["steps"];
    assert_eq!(column(steps, "weight"), json!([0.3, 0.6]));
    assert!(explain(&["--weights", "a=.5,b=.3"]).contains("add up to 0.8, not 1"));
    assert!(!explain(&["--weights", "a=.5,b=.5"]).contains("add up"));
    let rounded = json(&["--weights", "a=0.33333333333333333333333,b=0.66666666666666666666667"]);
    assert_eq!(rounded["total_bits"]["huffman"], 1);
}

#[test]
fn any_label_can_be_typed() {
    let report = json(&["--weights", r"==6,,=5, =4,\n=3,x\,y=2,<==1"]);
    assert_eq!(column(&report["symbols"], "symbol"), json!(["=", ",", " ", "\n", "x,y", "<="]));
}

#[test]
fn huge_weights_and_deep_trees_stay_exact() {
    let huge = explain(&["--weights", &format!("a={},b=1", u64::MAX - 1)]);
    assert!(huge.contains(&(8 * u128::from(u64::MAX)).to_string()));
    assert!(explain(&["--weights", &fibonacci(88)]).contains("87 bits deep"));
}

#[test]
fn mistakes_name_their_cause() {
    for (list, cause) in [
        ("", "empty"),
        ("a=1,a=2", "'a' is given twice"),
        ("a=-1", "negative"),
        ("a=1,b=", "'b=' is not a number"),
        ("a=nan", "not a number"),
        ("a=1/0", "divides by zero"),
        ("a=0,5,b=0,5", "decimals take a point"),
        ("a=4 b=5", "put commas between them"),
        ("a:4,b:5", "write a=45,b=13"),
        ("a=1e30,b=1", "add up to more than"),
        ("a=1e9999", "too many digits"),
        ("a=1,b=1e-30", "too small"),
    ] {
        assert_fails(&["--weights", list], b"", 1, cause);
    }
    assert_fails(&["missing"], b"", 1, "missing: ");
}

#[test]
fn a_repeated_flag_adds_to_the_first() {
    for (flag, first, second, whole) in [
        ("--weights", "a=1,b=2", "c=3", "a=1,b=2,c=3"),
        ("--weights", "1,2,", "3", "1,2,3"),
        ("--text", "ab", "bc", "abbc"),
        ("--code", "a=0", "b=1", "a=0,b=1"),
    ] {
        assert_eq!(json(&[flag, first, flag, second]), json(&[flag, whole]));
    }
    let messages = ["--encode", "a", "--encode", "b", "--decode", "1", "--decode", "0"];
    assert_eq!(explain(&[&["--text", "ab"], &messages[..]].concat()), "01\nba\n");
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "a,1\n").unwrap();
    let files = ["--weights-file", file.path().to_str().unwrap(), "--weights-file", "-"];
    assert_eq!(json_stdin(&files, b"b;2\n"), json(&["--weights", "1,2"]));
}

#[test]
fn a_comma_that_may_be_inside_a_number_is_refused() {
    for list in ["45,000, 13,000", "45,000,13,000", "1,200, 300", "0,5, 0,25", "1,234,567.5, 2"] {
        assert_fails(&["--weights", list], b"", 1, "may be one number or several");
    }
    for list in ["100,200,300", "100, 200, 300", "0.1K,200,.3k"] {
        assert_eq!(json(&["--weights", list]), json(&["--weights", "a=100,b=200,c=300"]));
    }
}
