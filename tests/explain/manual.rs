//! The examples in `docs/explain.md` are real output.

use std::process::{Command, Stdio};

use tempfile::TempDir;

#[test]
fn every_example_prints_what_the_page_shows() {
    let folder = TempDir::new().unwrap();
    let blocks = include_str!("../../docs/explain.md").split("```console").skip(1);
    let sessions = blocks.map(|block| block.split("\n```").next().unwrap());
    let examples: Vec<&str> = sessions.flat_map(|session| session.split("\n$ ").skip(1)).collect();
    assert!(!examples.is_empty());
    for example in examples {
        let (line, shown) = example.split_once('\n').unwrap_or((example, ""));
        let output = Command::new("sh")
            .args(["-c", &format!("huff() {{ \"$HUFF\" \"$@\"; }}; exec 2>&1; {line}")])
            .env("HUFF", env!("CARGO_BIN_EXE_huff"))
            .current_dir(&folder)
            .stdin(Stdio::null())
            .output()
            .unwrap();
        // Some versions of `wc` indent their count.
        assert_eq!(String::from_utf8(output.stdout).unwrap().trim(), shown.trim(), "{line}");
    }
}
