//! Running `huff explain`, and reading what it says.

use std::io::{Seek, Write};
use std::process::{Command, Output};

use serde_json::Value;

pub const TEXTBOOK: &str = "a=45,b=13,c=12,d=16,e=9,f=5";

pub fn huff(args: &[&str], stdin: &[u8]) -> Output {
    let mut input = tempfile::tempfile().unwrap();
    input.write_all(stdin).unwrap();
    input.rewind().unwrap();
    Command::new(env!("CARGO_BIN_EXE_huff")).args(args).stdin(input).output().unwrap()
}

/// The stdout of a run that must succeed.
#[track_caller]
pub fn explain_stdin(args: &[&str], stdin: &[u8]) -> String {
    let output = huff(&[&["explain"], args].concat(), stdin);
    assert!(output.status.success(), "{args:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[track_caller]
pub fn explain(args: &[&str]) -> String {
    explain_stdin(args, b"")
}

#[track_caller]
pub fn json_stdin(args: &[&str], stdin: &[u8]) -> Value {
    serde_json::from_str(&explain_stdin(&[args, &["--format", "json"]].concat(), stdin)).unwrap()
}

#[track_caller]
pub fn json(args: &[&str]) -> Value {
    json_stdin(args, b"")
}

/// The stderr of a run that must succeed.
#[track_caller]
pub fn notes(args: &[&str], stdin: &[u8]) -> String {
    let output = huff(&[&["explain"], args].concat(), stdin);
    assert!(output.status.success(), "{args:?}");
    String::from_utf8(output.stderr).unwrap()
}

/// One field of each object in an array.
pub fn column(rows: &Value, field: &str) -> Value {
    rows.as_array().unwrap().iter().map(|row| row[field].clone()).collect()
}

/// Asserts the status, an empty stdout, and one line on stderr that has `cause` in it.
#[track_caller]
pub fn assert_fails(args: &[&str], stdin: &[u8], status: i32, cause: &str) {
    let output = huff(&[&["explain"], args].concat(), stdin);
    let stderr = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(status), "{args:?}: {stderr}");
    assert!(stderr.contains(cause) && stderr.lines().count() == 1, "{args:?}: {stderr}");
    assert!(output.stdout.is_empty());
}

/// The weights that make the deepest tree.
pub fn fibonacci(count: usize) -> String {
    let pairs = std::iter::successors(Some((1u64, 1u64)), |&(a, b)| Some((b, a + b)));
    pairs.take(count).map(|(weight, _)| weight.to_string()).collect::<Vec<String>>().join(",")
}
