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
