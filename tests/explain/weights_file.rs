//! `--weights-file`, as editors and spreadsheets save it.

use serde_json::json;

use crate::support::{assert_fails, column, huff, json, json_stdin};

const FROM_STDIN: [&str; 2] = ["--weights-file", "-"];

#[test]
fn every_way_to_save_two_columns_gives_the_same_report() {
    let expected = json(&["--weights", "a=1200.5,é=13,c=2"]);
    let utf16 = "\u{feff}a\t1200.5\r\né\t13\r\nc\t2\r\n".encode_utf16().flat_map(u16::to_le_bytes);
    assert_eq!(json_stdin(&FROM_STDIN, &utf16.collect::<Vec<u8>>()), expected);
    for file in [
        "a,1200.5\né,13\nc,2",
        "a 1200.5\ré   13\rc 2\r",
        "\u{feff}symbol,weight\r\n\"a\",\"1,200.5\"\r\n\r\né,13,\r\nc,2\r\n,\r\n",
        "Letters\n\nsymbol;weight\na;1.200,5\né;13\nc;2\nTotal;1215,5\n",
        "# by hand\na: 1200.5\né: 13\nc: 2\n",
        "```\n| symbol | weight |\n| --- | --- |\n| a | 1200.5 |\n| é | 13 |\n| c | 2 |\n```\n",
        " 1200.5 a\n     13 é\n      2 c\n",
    ] {
        assert_eq!(json_stdin(&FROM_STDIN, file.as_bytes()), expected, "{file}");
    }
}

#[test]
fn punctuation_can_be_a_symbol() {
    let report = json_stdin(&FROM_STDIN, b"#,4\n\",\",3\n ,2\n\"\"\"\",1\n");
    assert_eq!(column(&report["symbols"], "symbol"), json!(["#", ",", " ", "\""]));
}

#[test]
fn skipped_lines_are_named() {
    let output = huff(&["explain", "--weights-file", "-"], b"symbol,count\na,1\nb,2\ntotal,3\n");
    let notes = String::from_utf8(output.stderr).unwrap();
    assert!(notes.contains("line 1: skipped as a heading"), "{notes}");
    assert!(notes.contains("line 4: skipped as the total"), "{notes}");
}

#[test]
fn what_is_wrong_or_ambiguous_is_refused() {
    let cases: [(&[u8], &str); 9] = [
        (b"", "stdin: no line has"),
        (b"\xef\xbb\xbfa,1\n\xe4\xe0,2\n", "is not UTF-8"),
        (b"PK\x03\x04\x14\0", "workbook"),
        (b"a,1\r\n\r\nb\r\n", "line 3: expected 2 columns"),
        (b"a,n/a\nb,2\n", "line 1: the weight 'n/a'"),
        (b"word,p\nsun,about 0.3\nfog,0.7\n", "line 2: the weight 'about 0.3'"),
        (b"a;4.500\nb;2\n", "thousands or decimals"),
        (b"a,1\na,2\n", "'a' is given twice"),
        (&vec![b'a'; 5 << 20], "at most 4 MiB"),
    ];
    for (file, cause) in cases {
        assert_fails(&FROM_STDIN, file, 1, cause);
    }
}
