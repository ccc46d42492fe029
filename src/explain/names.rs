//! Labels such as `space`, which tables print in place of a character that is hard to see.

const NAMES: [(&[u8], &str); 5] =
    [(b" ", "space"), (b"\n", "newline"), (b"\t", "tab"), (b",", "comma"), (b".", "period")];
/// These stand among characters too, but for none of them.
const END_MARKS: [&str; 3] = ["eof", "eot", "end"];

/// The character that a label names, or else the label.
pub(super) fn meaning(label: &[u8]) -> &[u8] {
    NAMES.iter().find(|(_, name)| is_named(label, name)).map_or(label, |(meaning, _)| meaning)
}

/// Whether labels are characters, or names of them, and the space is one. Among words, `space` is a word.
pub(super) fn are_characters(labels: &[&[u8]]) -> bool {
    let fits = |label: &&[u8]| {
        is_character(meaning(label)) || END_MARKS.iter().any(|it| is_named(label, it))
    };
    let mut meanings: Vec<&[u8]> = labels.iter().copied().map(meaning).collect();
    meanings.sort_unstable();
    meanings.dedup();
    meanings.len() == labels.len()
        && meanings.contains(&&b" "[..])
        && labels.iter().all(fits)
        && labels.iter().any(|label| is_character(label))
}

pub(super) fn is_character(label: &[u8]) -> bool {
    String::from_utf8_lossy(label).chars().count() == 1
}

fn is_named(label: &[u8], name: &str) -> bool {
    label.eq_ignore_ascii_case(name.as_bytes())
}
