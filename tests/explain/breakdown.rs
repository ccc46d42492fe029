//! `--breakdown`, the line that points to it, and `--chars`.

use huf::{Compressor, Level, Options};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::samples;
use crate::support::{assert_fails, column, explain, explain_stdin, huff, json, json_stdin};

fn parts(share: &Value) -> &[Value] {
    share["parts"].as_array().unwrap()
}

fn sum(shares: &[Value], field: &str) -> u64 {
    shares.iter().map(|share| share[field].as_u64().unwrap()).sum()
}

#[test]
fn the_figures_add_up_to_the_archive_and_to_the_original() {
    let wide = String::from_utf8(samples::table(100_000))
        .unwrap()
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for (name, input) in
        samples::all(300_000).into_iter().chain([("UTF-16", wide), ("empty", Vec::new())])
    {
        for options in [
            Options::new(),
            Options::new().level(Level::BEST).block_size(200_000).long(27).parity(3),
        ] {
            let mut archive = Vec::new();
            Compressor::new(&options).compress(&input.repeat(2), &mut archive);
            let whole = json_stdin(&["--breakdown"], &archive);
            assert_eq!(sum(parts(&whole), "compressed_size"), archive.len() as u64, "{name}");
            assert_eq!(sum(parts(&whole), "original_size"), 2 * input.len() as u64, "{name}");
            for model in parts(&whole).iter().filter(|model| !parts(model).is_empty()) {
                assert_eq!(
                    model["compressed_size"],
                    sum(parts(model), "compressed_size"),
                    "{name}"
                );
                assert!(
                    parts(model).is_sorted_by_key(
                        |part| u64::MAX - part["compressed_size"].as_u64().unwrap()
                    )
                );
            }
        }
        assert_eq!(
            json_stdin(&["--breakdown"], &input),
            json_stdin(&["--breakdown"], &huf::compress(&input))
        );
    }
}

#[test]
fn a_column_has_the_number_that_it_has_in_the_file_and_a_harmless_sample() {
    let rng = &mut fastrand::Rng::with_seed(1);
    let row = |_| {
        format!(
            "\"a,b\",2024,{},\x1b[2J\u{202e}{}\n",
            rng.u32(..1_000_000),
            ["é", "ü"][rng.usize(..2)]
        )
    };
    let table: String = (0..20_000).map(row).collect();
    let whole = json_stdin(&["--breakdown"], table.as_bytes());
    let columns = parts(&parts(&whole)[0]);
    assert_eq!(
        [&columns[0]["number"], &columns[1]["number"], &columns[1]["values"]],
        [3, 4, 20_000]
    );
    assert!((19.9..21.0).contains(&columns[0]["bits_per_value"].as_f64().unwrap()));
    assert!(columns[1]["sample"].as_str().unwrap().starts_with("\x1b[2J\u{202e}"));
    for format in ["text", "json"] {
        let report = explain_stdin(&["--breakdown", "--format", format], table.as_bytes());
        assert!(report.contains("[2J") && !report.contains(['\x1b', '\u{202e}']), "{report}");
    }
}

#[test]
fn the_slots_of_many_blocks_are_summed_by_the_text_before_them() {
    let mut archive = Vec::new();
    Compressor::new(&Options::new().block_size(1 << 20))
        .compress(&samples::log(3 << 20), &mut archive);
    let whole = json_stdin(&["--breakdown"], &archive);
    let has_id =
        |part: &&Value| part["context"].as_str().is_some_and(|context| context.ends_with("id="));
    let ids = Vec::from_iter(parts(&parts(&whole)[0]).iter().filter(has_id).cloned());
    assert!(sum(&ids, "values") > 10_000 && ids[0]["number"].is_u64(), "{whole:#}");
}

#[test]
fn damage_a_base_and_a_picture_are_refused() {
    let (mut archive, text) = (Vec::new(), samples::text(1000));
    Compressor::new(&Options::new().base(huf::Base::new(text.clone())))
        .compress(&text, &mut archive);
    assert_fails(&["--breakdown"], &archive, 1, "needs a base");
    assert_fails(&["--breakdown"], &huf::compress(&text)[..100], 1, "truncated");
    assert_fails(&["--breakdown", "--format", "svg"], b"", 2, "text or json");
}

#[test]
fn the_report_on_a_file_ends_with_the_way_to_the_breakdown() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("file");
    std::fs::write(&path, "text").unwrap();
    let report = explain(&[path.to_str().unwrap()]);
    assert!(report.lines().last().unwrap().contains("huff explain --breakdown "));
}

#[test]
fn characters_are_counted_whole_across_reads_and_stray_bytes_alone() {
    let letters = json(&["--chars", "--text", "привет мир"]);
    assert_eq!(
        column(&letters["symbols"], "symbol"),
        json!(["и", "р", " ", "в", "е", "м", "п", "т"])
    );
    let input = ["€".repeat(100_000).as_bytes(), b"\xe2\x82a\xe2"].concat();
    let symbols = &json_stdin(&["--chars"], &input)["symbols"];
    assert_eq!(column(symbols, "symbol"), json!(["€", r"\xE2", "a", r"\x82"]));
    assert_eq!(column(symbols, "weight"), json!([100_000, 2, 1, 1]));
}

#[test]
fn characters_cost_all_their_bytes_and_are_not_called_bytes() {
    assert_eq!(json(&["--chars", "--text", "привет мир"])["total_bits"]["bytes"], 152);
    let many = String::from_iter('一'..'倀');
    assert_eq!(json(&["--chars", "--text", &many])["total_bits"]["bytes"], 8 * many.len());
    assert_eq!(json(&["--weights", "привет=9,мир=1"])["total_bits"]["bytes"], 80);
    let report = explain_stdin(&["--chars"], b"a\xff");
    assert!(!report.contains("Symbols are bytes") && report.contains("not UTF-8"), "{report}");
}

#[test]
fn a_shortened_sample_keeps_its_escapes_whole() {
    let rng = &mut fastrand::Rng::with_seed(1);
    let row = |_| format!("{},{}{}\n", rng.u8(..), "\x1b".repeat(12), ["a", "b"][rng.usize(..2)]);
    let table: String = (0..20_000).map(row).collect();
    let report = explain_stdin(&["--breakdown"], table.as_bytes());
    assert!(report.contains(r"…\x1b"), "{report}");
}

#[test]
fn the_table_that_an_archive_needs_is_taken_as_advised_and_as_the_help_says() {
    let (folder, message) = (TempDir::new().unwrap(), br#"{"user":21,"action":"logout"}"#);
    let path = folder.path().join("events.huft");
    let table = path.to_str().unwrap();
    assert!(huff(&["train", "-", "-o", table], &message.repeat(100)).status.success());
    let archive = huff(&["--table", table], message).stdout;
    assert_fails(&["--breakdown"], &archive, 1, "name it with --table");
    assert_eq!(
        json_stdin(&["--breakdown", "--table", table], &archive)["original_size"],
        message.len()
    );
    assert!(explain(&["--help"]).contains("with --breakdown"));
}
