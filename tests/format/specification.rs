//! Data read from the specification itself, so that the page cannot drift from the tests.

use std::sync::LazyLock;

const TEXT: &str = include_str!("../../docs/format.md");

/// The lengths of the built-in code.
pub static ENGLISH: LazyLock<[u8; 256]> = LazyLock::new(|| {
    let rows = after("### The English code").lines().filter(|line| line.starts_with("    "));
    let numbers = rows.take(16).flat_map(str::split_whitespace);
    let lengths: Vec<u8> = numbers.map(|number| number.parse().unwrap()).collect();
    lengths.try_into().unwrap()
});

/// The polynomials whose sums are the elements of the erasure code's field.
pub static BASIS: LazyLock<Vec<u16>> = LazyLock::new(|| {
    let row = after("### The erasure code").lines().find(|line| line.starts_with("    ")).unwrap();
    row.split_whitespace().map(|digits| u16::from_str_radix(digits, 16).unwrap()).collect()
});

/// All of the page that follows `phrase`.
pub fn after(phrase: &str) -> &'static str {
    TEXT.split_once(phrase).unwrap_or_else(|| panic!("the specification lacks {phrase:?}")).1
}
