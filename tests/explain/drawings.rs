//! The tree as text, DOT and SVG.

use unicode_width::UnicodeWidthStr;

use crate::support::{TEXTBOOK, explain, explain_stdin, fibonacci, json};

const AWKWARD: &str =
    "<b>=1,&amp;=2,\"=3,\\\\=4,␣=5,\\x1B[2J=6,\u{202e}=7,\u{ffff}=8,\u{9b}=9,e\u{301}=10,\\xFF=11";

/// The words of a picture, having checked that none is cut off or covers another.
fn legible_words(svg: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(svg).unwrap();
    let number =
        |node: roxmltree::Node, name| node.attribute(name).unwrap().parse::<f64>().unwrap();
    let [width, height] = ["width", "height"].map(|side| number(document.root_element(), side));
    let mut placed: Vec<(&str, f64, f64, f64)> = Vec::new();
    for text in document.descendants().filter(|node| node.has_tag_name("text")) {
        let word = text.text().unwrap_or_default();
        // A character of a 13-pixel monospace font is 7.8 pixels wide.
        let (x, y, reach) = (number(text, "x"), number(text, "y"), word.width() as f64 * 3.9);
        assert!(x >= reach && x + reach <= width && y >= 13.0 && y <= height, "{word} is cut off");
        for (other, other_x, other_y, other_reach) in &placed {
            let is_apart =
                (x - other_x).abs() >= reach + other_reach || (y - other_y).abs() >= 13.0;
            assert!(is_apart, "{word} covers {other}");
        }
        placed.push((word, x, y, reach));
    }
    placed.into_iter().map(|(word, ..)| word.to_owned()).collect()
}

#[test]
fn the_readme_picture_is_what_huff_draws() {
    let drawn = explain(&["--weights", TEXTBOOK, "--format", "svg"]);
    assert_eq!(drawn, include_str!("../../docs/tree.svg").replace('\r', ""));
}

#[test]
fn pictures_of_any_size_are_legible_and_show_every_codeword() {
    let squares = |count: u64| (1..=count).map(|n| (n * n).to_string()).collect::<Vec<_>>();
    let lists = [1, 2, 6, 12, 26, 40, 70, 256].map(|count| squares(count).join(","));
    for weights in lists.into_iter().chain([fibonacci(88)]) {
        let words = legible_words(&explain(&["--weights", &weights, "--format", "svg"]));
        for symbol in json(&["--weights", &weights])["symbols"].as_array().unwrap() {
            for field in ["symbol", "code"] {
                assert!(words.iter().any(|word| symbol[field] == **word), "{symbol}");
            }
        }
    }
    assert_eq!(legible_words(&explain(&["--format", "svg"])), ["no symbols"]);
}

#[test]
fn the_edges_of_the_terminal_tree_spell_the_codewords() {
    let report = explain(&["--text", "Eerie eyes seen near lake.", "--tree"]);
    let (mut path, mut leaves) = (String::new(), 0);
    for line in report.lines().filter(|line| line.contains('─')) {
        let [rails, bit, caption] = line.split('─').collect::<Vec<&str>>()[..] else { panic!() };
        path.truncate(rails.chars().count() / 5);
        path += bit;
        if let Some((_, codeword)) = caption.split_once("  ") {
            assert_eq!(codeword, path);
            leaves += 1;
        }
    }
    assert_eq!(leaves, 12);
}

#[test]
fn labels_stay_text_in_svg_and_dot() {
    let words = legible_words(&explain(&["--weights", AWKWARD, "--format", "svg"]));
    for label in [
        "<b>",
        "&amp;",
        "\"",
        r"\\",
        "␣",
        r"\x1B[2J",
        r"\u{202e}",
        r"\u{ffff}",
        "e\u{301}",
        r"\xFF",
    ] {
        assert!(words.iter().any(|word| word == label), "{label}");
    }
    let dot = explain(&["--weights", AWKWARD, "--format", "dot"]);
    for label in [r#""\"\n3\n"#, r#""\\\\\n4\n"#, r#""&amp;amp;\n2\n"#] {
        assert!(dot.contains(label), "{label} in {dot}");
    }
}

#[test]
fn no_format_steers_a_terminal() {
    let every_byte: Vec<u8> = (0..=u8::MAX).collect();
    for format in ["text", "json", "dot", "svg"] {
        let of_labels = explain(&["--weights", AWKWARD, "--tree", "--format", format]);
        let of_bytes = explain_stdin(&["--tree", "--format", format], &every_byte);
        let steers = |mark: char| mark.is_control() && mark != '\n' || mark == '\u{202e}';
        assert!(!of_labels.contains(steers) && !of_bytes.contains(steers), "{format}");
    }
    assert_eq!(explain(&["--code", r"\x1B=0,\xFF=1", "--decode", "01"]), "\\x1b\\xFF\n");
}

#[test]
fn an_alphabet_stands_upright_and_all_bytes_lie_on_their_side() {
    let squares = |count: u64| (1..=count).map(|n| format!("{},", n * n)).collect::<String>();
    for (count, is_upright) in [(26, true), (256, false)] {
        let draw = |format: &str| explain(&["--weights", &squares(count), "--format", format]);
        let svg = draw("svg");
        let picture = roxmltree::Document::parse(&svg).unwrap();
        let side = |name| picture.root_element().attribute(name).unwrap().parse::<u32>().unwrap();
        assert!(side("width") <= 1600, "{count}");
        assert_eq!(side("width") > side("height"), is_upright);
        assert_eq!(draw("dot").contains("rankdir=LR"), !is_upright);
    }
}
