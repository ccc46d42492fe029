//! Examples whose answers are in the textbooks.

use serde_json::json;

use crate::support::{TEXTBOOK, assert_fails, column, explain, json};

const PROBABILITIES: &str = "a=.32,b=.25,c=.20,d=.18,e=.05";

#[test]
fn six_letters_cost_224_bits() {
    let report = json(&["--weights", TEXTBOOK, "--steps"]);
    assert_eq!(report["total_bits"]["fixed"], 300);
    assert_eq!(report["total_bits"]["huffman"], 224);
    assert_eq!(column(&report["steps"], "weight"), json!([14, 25, 30, 55, 100]));
    assert_eq!(column(&report["symbols"], "symbol"), json!(["a", "d", "b", "c", "e", "f"]));
    let codewords = json!(["0", "110", "100", "101", "1110", "1111"]);
    assert_eq!(column(&report["symbols"], "code"), codewords);
}

#[test]
fn a_lopsided_code_for_them_costs_241() {
    let args = ["--weights", TEXTBOOK, "--code", "a=0,b=10,c=110,d=1110,e=11110,f=11111"];
    let report = json(&args);
    assert_eq!(report["total_bits"]["code"], 241);
    assert_eq!((&report["prefix_free"], &report["full"]), (&json!(true), &json!(true)));
    assert!(explain(&args).contains("costs 241 bits, 7.59% more than the optimum of 224"));
}

#[test]
fn a_given_code_encodes_and_decodes() {
    let code = "a=0,b=101,c=100,d=111,e=1101,f=1100";
    assert_eq!(explain(&["--code", code, "--encode", "abc"]), "0101100\n");
    assert_eq!(explain(&["--code", code, "--decode", "001011101"]), "aabe\n");
    assert_fails(&["--code", code, "--decode", "00101110"], b"", 1, "110, from bit 6");
}

#[test]
fn probabilities_cost_2_23_bits_a_symbol() {
    assert_eq!(json(&["--weights", PROBABILITIES])["total_bits"]["huffman"], 2.23);
    assert!(explain(&["--weights", PROBABILITIES]).contains(" 2.230\n"));
}

#[test]
fn another_code_for_them_costs_2_25() {
    let code = "a=11,b=01,c=001,d=10,e=000";
    let report = json(&["--weights", PROBABILITIES, "--code", code, "--decode", "0010000011101"]);
    assert_eq!(report["total_bits"]["code"], 2.25);
    assert_eq!(report["decoded"], "cecab");
}

#[test]
fn shannon_fano_can_lose_to_huffman() {
    let bits = &json(&["--weights", "15,7,6,6,5"])["total_bits"];
    assert_eq!([&bits["shannon_fano"], &bits["huffman"]], [89, 87]);
    assert!((bits["entropy"].as_f64().unwrap() - 85.247).abs() < 0.001);
}

#[test]
fn the_eerie_sentence_costs_84_bits() {
    let bits = &json(&["--text", "Eerie eyes seen near lake."])["total_bits"];
    assert_eq!([&bits["bytes"], &bits["fixed"], &bits["huffman"]], [208, 104, 84]);
}

#[test]
fn a_clash_is_named() {
    let args = ["--code", "e=0,t=1,a=01"];
    assert!(explain(&args).contains("not prefix-free: e=0 is a prefix of a=01"));
    let report = json(&args);
    assert_eq!((&report["prefix_free"], &report["clash"]), (&json!(false), &json!(["e", "a"])));
}

#[test]
fn the_tree_of_the_merges_gives_the_textbooks_codewords() {
    let args = ["--weights", TEXTBOOK, "--codewords", "tree"];
    let report = json(&[&args[..], &["--encode", "abc", "--decode", "0.101.100"]].concat());
    assert_eq!(column(&report["symbols"], "symbol"), json!(["a", "d", "b", "c", "e", "f"]));
    assert_eq!(
        column(&report["symbols"], "code"),
        json!(["0", "111", "101", "100", "1101", "1100"])
    );
    assert_eq!((&report["encoded"], &report["decoded"]), (&json!("0101100"), &json!("abc")));
    assert!(explain(&[&args[..], &["--steps"]].concat()).contains("  c:12 b:13 (14) d:16 a:45\n"));
}

#[test]
fn shannon_fano_gives_its_codewords_and_splits() {
    let report = json(&["--weights", "15,7,6,6,5", "--codewords", "shannon-fano", "--steps"]);
    assert_eq!(column(&report["symbols"], "code"), json!(["00", "01", "10", "110", "111"]));
    assert_eq!(column(&report["splits"], "zero"), json!([["a", "b"], ["a"], ["c"], ["d"]]));
    assert_eq!(
        column(&report["splits"], "one"),
        json!([["c", "d", "e"], ["b"], ["d", "e"], ["e"]])
    );
}

#[test]
fn the_eerie_sentence_keeps_its_spaces_under_any_name() {
    let text = "Eerie eyes seen near lake.";
    for space in ["space", "Space", "␣"] {
        let weights = format!("E=1,e=8,r=2,i=1,{space}=4,y=1,s=2,n=2,a=2,l=1,k=1,.=1");
        let bits = explain(&["--weights", &weights, "--encode", text]);
        assert_eq!(bits.trim().len(), 84);
        assert_eq!(explain(&["--weights", &weights, "--decode", &bits]).trim(), text);
    }
}
